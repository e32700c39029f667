package joint

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/gr-undertone/undertone/internal/linalg"
)

const (
	// evidenceWeight sets a start's evidence against the logarithm of the misfit that it ends with.
	evidenceWeight = 0.05
	// credibleMargin is how many bits better than by chance a codeword must fit, to end the search without a CRC.
	credibleMargin = 50
	// While the symbols are in doubt, expectation maximisation takes short steps and overrates the noise.
	overstep, noiseDiscount = 0.9, 0.87
)

// improved feeds soft symbols back into one fit of both channels, and into the equaliser.
// It tries one start after another, until one decodes.
type improved struct {
	*Demodulator
	decoding
	jointFit *fitter
	// first is the state from which every attempt begins, and best that of the attempt whose message is kept.
	first, best state
	// opening is the weights before an attempt's first pass, and previous those before its latest.
	opening, previous []complex128
}

// state is what a model has been fitted to.
type state struct {
	weights          []complex128
	noise, frequency float64
}

func newImproved(config Config) *improved {
	r := &improved{Demodulator: NewDemodulator(config), decoding: newDecoding(config.Code)}
	r.jointFit = newFitter(r.model, 0, len(r.weights))
	return r
}

func (r *improved) save(s *state) {
	s.weights, s.noise, s.frequency = append(s.weights[:0], r.weights...), r.noise, r.frequency
}

func (r *improved) restore(s state) {
	copy(r.weights, s.weights)
	r.noise = s.noise
	r.tune(s.frequency)
	r.cancel()
}

// Receive implements [Receiver].
func (r *improved) Receive(observation Observation) Result {
	r.reset()
	r.begin(observation)
	r.promote()
	r.save(&r.first)
	bestCost, bestDecoded := 0.0, false
	for i, from := range r.starts[:min(r.config.Attempts, len(r.starts))] {
		r.restore(r.first)
		r.attempt(from)
		misfit := r.misfit()
		// Among 2^K codewords, one explains K bits' worth of any input.
		surplus := float64(len(r.clean))*math.Log2(meanPower(r.clean)/misfit) - float64(len(r.result.Message))
		certain := r.result.OK && (surplus > credibleMargin || r.config.Code.Config().CRC != nil)
		decoded := certain || r.result.OK && surplus > credibleMargin/2
		cost := math.Log(misfit) - evidenceWeight*from.evidence
		if i == 0 || certain || decoded && !bestDecoded || decoded == bestDecoded && cost < bestCost {
			bestCost, bestDecoded = cost, decoded
			r.save(&r.best)
			r.decoder.Message(r.result.Message)
		}
		if certain {
			break
		}
	}
	r.restore(r.best)
	r.result.OK = bestDecoded
	return r.describe(r.result)
}

// attempt runs the passes from one start.
func (r *improved) attempt(from start) {
	if r.open(from); r.config.Passes == 1 || r.config.Kind == Partial {
		r.settle() // no later pass will fit the whole frame
	}
	r.opening, r.result.OK = append(r.opening[:0], r.weights...), false
	for pass := 1; pass <= r.config.Passes && (!r.result.OK || r.config.EveryPass); pass++ {
		r.decodePass(pass)
		if r.config.Passes > 1 {
			r.refit() // after the last pass, for the report and the ranking
		}
	}
	if r.result.OK && r.config.Passes > 1 {
		r.fitKnowing(r.refit)
	}
}

// misfit is the power that the model leaves unexplained, with the doubt in its symbols.
func (r *improved) misfit() float64 {
	r.subtractWanted(r.scratch, r.clean, r.symbols)
	return meanPower(r.scratch) + linalg.Energy(r.channel)*max(1-meanPower(r.symbols), 0)
}

// promote spares whole attempts where the signal is good: it tries the starts briefly, and puts first one that decodes.
func (r *improved) promote() {
	if len(r.starts) == 1 {
		return
	}
	var equalized start
	for i, s := range r.starts {
		if i == 0 || &s.shape[0] != &equalized.shape[0] {
			equalized = s
			r.equalizeBlindly(s)
		}
		r.format.demap(r.llr, r.frameEstimates, equalized.turn/s.turn, r.errorVariance)
		if r.try(); r.result.OK {
			copy(r.starts[1:], r.starts[:i])
			r.starts[0] = s
			return
		}
	}
}

// decodePass equalises and decodes, and believes the outcome.
func (r *improved) decodePass(pass int) {
	r.equalize()
	r.format.demap(r.llr, r.frameEstimates, 1, r.errorVariance)
	if pass == 1 {
		r.decoder.Start(r.llr)
	} else {
		r.decoder.Update(r.llr)
	}
	r.iterate(r.config.Iterations)
	r.result.Passes++
	r.decoder.Posterior(r.soft)
	if r.result.OK {
		for i := range r.soft {
			r.soft[i] *= 1e6 // a codeword is as good as certain
		}
	}
	r.believeDecoder(r.soft)
}

func (r *improved) refit() {
	if r.config.TrackCarrier {
		r.fitCarrier(r.scratch)
	}
	if samples := r.config.refitted(); samples < len(r.heard) {
		// The first pass speaks for the rest of the frame, with less weight as it had no feedback.
		r.jointFit.fit(r.heard[:samples], r.opening, float64(len(r.heard)-samples)/2)
	} else {
		r.previous = append(r.previous[:0], r.weights...)
		r.jointFit.fit(r.heard, nil, 0)
		if !r.result.OK {
			cmplxs.ScaleReal(1+overstep, r.weights)
			cmplxs.AddScaled(r.weights, complex(-overstep, 0), r.previous)
			r.noise *= noiseDiscount
		}
	}
	r.cancel()
}

// fitKnowing fits on a frame whose symbols are certain. Its neighbours are not, and would
// count as noise, so it estimates them and fits again.
func (r *improved) fitKnowing(fit func()) {
	for range 2 {
		r.equalize()
		r.believeNeighbours()
		fit()
	}
}

func (r *improved) receiveKnowing(observation Observation, sent []complex128) Result {
	r.reset()
	r.load(observation)
	r.believeNothing()
	copy(r.frame, sent)
	fit := func() {
		r.jointFit.fit(r.heard, nil, 0)
		r.cancel()
	}
	fit()
	r.fitKnowing(fit)
	r.believeNothing()
	for pass := 1; pass <= r.config.Passes && !r.result.OK; pass++ {
		r.decodePass(pass)
	}
	r.decoder.Message(r.result.Message)
	return r.describe(r.result)
}
