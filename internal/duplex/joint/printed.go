package joint

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/gr-undertone/undertone/internal/duplex"
	"github.com/gr-undertone/undertone/internal/fec/nrldpc"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

// The thesis gives λ, and says that δ is small where the SNR is high, as the echo's is.
const (
	forgetting              = 0.999
	channelRegularization   = 0.01
	equalizerRegularization = 1
)

// printed is algorithms 3.2, 3.3 and 4.1 of the thesis: RLS filters, and feedback of re-encoded hard decisions.
// Each filter adapts over its samples, and its last weights then serve the whole frame.
type printed struct {
	*model
	decoding
	config  Config
	encoder *nrldpc.Encoder
	coded   []uint8

	canceller, estimator, equalizer *duplex.RLS
	// padded is clean at unit power, after zeros. The equaliser's output n estimates symbol n-delay.
	padded, outputs []complex128
	delay           int
	regressor, rest []complex128
}

func newPrinted(config Config) *printed {
	m := newModel(config)
	filter := func(taps int, regularization float64) *duplex.RLS {
		return duplex.NewRLS(make([]complex128, taps), forgetting, regularization)
	}
	return &printed{
		model: m, decoding: newDecoding(config.Code), config: config, encoder: config.Code.NewEncoder(), coded: make([]uint8, config.Code.CodedBits()),
		canceller: filter(config.EchoTaps, channelRegularization), estimator: filter(config.Taps, channelRegularization),
		equalizer: filter(config.Taps, equalizerRegularization),
		padded:    make([]complex128, len(m.symbols)), outputs: make([]complex128, len(m.heard)),
		regressor: make([]complex128, len(m.weights)), rest: make([]complex128, len(m.heard)),
	}
}

// Receive implements [Receiver].
func (p *printed) Receive(observation Observation) Result { return p.receiveKnowing(observation, nil) }

func (p *printed) receiveKnowing(observation Observation, sent []complex128) Result {
	p.reset()
	p.load(observation)
	p.firstPass()
	// The semi-blind receiver feeds back its pilots alone, so it decodes only at the end.
	pilotsOnly := p.config.Kind.UsesPilots() && sent == nil
	p.decoder.Start(p.llr)
	for p.result.Passes = 1; p.result.Passes < p.config.Passes; p.result.Passes++ {
		switch {
		case pilotsOnly:
			copy(p.frame, p.format.Known)
			p.laterPass(len(p.format.Known))
		case sent != nil:
			p.iterate(p.config.Iterations)
			copy(p.frame, sent)
			p.laterPass(len(p.heard))
		default:
			p.iterate(p.config.Iterations)
			p.decoder.Message(p.result.Message)
			p.encoder.Encode(p.coded, p.result.Message)
			p.format.Modulate(p.frame, p.coded)
			p.laterPass(p.config.refitted())
		}
		p.decoder.Update(p.llr)
	}
	p.iterate(p.config.Iterations)
	p.decoder.Message(p.result.Message)
	p.subtractWanted(p.rest, p.clean, p.symbols)
	p.noise = meanPower(p.rest)
	return p.describe(p.result)
}

func (p *printed) firstPass() {
	forget(p.canceller, p.estimator, p.equalizer)
	p.fitEcho(p.heard)
	if p.config.Kind.UsesPilots() {
		p.delay = p.pilotDelay()
		p.train(p.format.Known, len(p.frame))
	} else {
		p.constantModulus()
		p.resolve()
	}
	p.demap()
	for i := range p.frame {
		p.frame[i] = nearest(p.outputs[i+p.delay])
	}
	copy(p.frame, p.format.Known)
	p.fitChannel(len(p.heard))
}

// laterPass refits on the first samples, given the frame's symbols. A part of a frame is
// too little to start afresh on, so the filters then go on from where they were.
func (p *printed) laterPass(samples int) {
	if samples == len(p.heard) {
		forget(p.canceller, p.estimator, p.equalizer)
	}
	p.subtractWanted(p.rest, p.heard, p.symbols)
	p.fitEcho(p.rest[:samples])
	p.fitChannel(samples)
	if samples == len(p.heard) {
		p.delay = cmplxs.MaxAbsIdx(p.channel)
	}
	symbols := min(samples, len(p.frame))
	p.train(p.frame[:symbols], symbols)
	p.demap()
}

func forget(filters ...*duplex.RLS) {
	for _, filter := range filters {
		clear(filter.Weights)
		filter.Restart()
	}
}

// adapt runs a filter on the target, and stores the channel that its weights stand for.
func (p *printed) adapt(filter *duplex.RLS, taps, target []complex128, row func(tap int) []complex128) {
	regressor := p.regressor[:len(taps)]
	for n := 0; n < len(target) && len(taps) > 0; n++ {
		for tap := range regressor {
			regressor[tap] = row(tap)[n]
		}
		filter.Update(regressor, target[n])
	}
	for tap, weight := range filter.Weights {
		taps[tap] = cmplx.Conj(weight)
	}
}

func (p *printed) fitEcho(target []complex128) {
	p.adapt(p.canceller, p.echo, target, func(tap int) []complex128 { return p.rows[tap] })
	p.cancel()
	cmplxs.ScaleRealTo(p.padded[len(p.channel)-1:], 1/math.Sqrt(meanPower(p.clean)), p.clean)
}

func (p *printed) fitChannel(samples int) {
	p.adapt(p.estimator, p.channel, p.clean[:samples], p.delayed)
}

// window returns what the equaliser sees at sample n, the oldest first.
func (p *printed) window(n int) []complex128 { return p.padded[n:][:len(p.channel)] }

// constantModulus is RLS-CMA, equations 3.2 to 3.7. Weights of zero would never move, so it starts from one tap.
func (p *printed) constantModulus() {
	weights := p.equalizer.Weights
	weights[len(weights)-1] = 1
	for n := range p.heard {
		output := simd.DotConj128(weights, p.window(n))
		p.equalizer.Update(cmplxs.ScaleTo(p.regressor[:len(weights)], cmplx.Conj(output), p.window(n)), 1)
	}
}

// train adapts the equaliser over the frame's first symbols: to those given, and then to its own decisions.
func (p *printed) train(given []complex128, symbols int) {
	for i := range symbols {
		window := p.window(i + p.delay)
		if i < len(given) {
			p.equalizer.Update(window, given[i])
		} else {
			p.equalizer.Update(window, nearest(simd.DotConj128(p.equalizer.Weights, window)))
		}
	}
}

// pilotDelay keeps to the likeliest tap, unless the pilots show another with twice its power.
func (p *printed) pilotDelay() int {
	match := func(tap int) float64 { return linalg.Power(simd.DotConj128(p.format.Known, p.clean[tap:])) }
	delay, best := p.config.Lead, 2*match(p.config.Lead)
	for tap := range p.channel {
		if power := match(tap); power > best {
			delay, best = tap, power
		}
	}
	return delay
}

// resolve gives the blind equaliser the phase and the delay that suit the code best. The thesis leaves that out.
func (p *printed) resolve() {
	variance := p.equalize()
	phase := cmplx.Conj(quarterPhase(p.outputs))
	bestTurn, least := phase, math.MaxInt
	p.delay = 0
	for delay := range p.channel {
		for i := 0; i < len(quarterTurns) && least > 0; i++ {
			turn := phase * quarterTurns[i]
			p.format.demap(p.llr, p.outputs[delay:], turn, variance)
			if failed := p.try(); failed < least {
				p.delay, bestTurn, least = delay, turn, failed
			}
		}
	}
	cmplxs.Scale(cmplx.Conj(bestTurn), p.equalizer.Weights)
}

// equalize renews the outputs, and returns the variance of their error. Both the
// signal's power and the error's come from the second and fourth moments.
func (p *printed) equalize() float64 {
	clear(p.outputs)
	for i, weight := range p.equalizer.Weights {
		simd.AddScaled128(p.outputs, cmplx.Conj(weight), p.padded[i:][:len(p.outputs)])
	}
	total, fourth := meanPower(p.outputs), 0.0
	for _, output := range p.outputs {
		relative := linalg.Power(output) / total
		fourth += relative * relative / float64(len(p.outputs))
	}
	share := math.Sqrt(min(max(2-fourth, 0.1), 0.999))
	cmplxs.ScaleReal(1/math.Sqrt(share*total), p.outputs)
	return 1/share - 1
}

func (p *printed) demap() {
	variance := p.equalize()
	p.format.demap(p.llr, p.outputs[p.delay:], 1, variance)
}
