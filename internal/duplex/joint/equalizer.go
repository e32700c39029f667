package joint

import (
	"math"
	"math/cmplx"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

// equalizer subtracts what is believed of the other symbols, and filters what is left for the
// least mean square error. One filter serves a frame. Beliefs come back to it by expectation
// propagation: as the Gaussian prior that would turn its own estimates into those beliefs.
type equalizer struct {
	*model
	// priors are the means that it assumes for the model's symbols, and doubt is their variance.
	priors []complex128
	doubt  float64
	// estimates are unbiased, and each owes nothing to its own prior. Those of the frame are frameEstimates.
	estimates, frameEstimates []complex128
	errorVariance             float64

	// reach is how far the filter looks past the channel, on each side.
	reach               int
	covariance          linalg.Matrix
	solver              *linalg.Cholesky
	filter, lags        []complex128
	padded, unexplained []complex128
}

func newEqualizer(m *model) *equalizer {
	margin := len(m.channel) - 1
	reach := min(margin+1, 6)
	length := len(m.channel) + 2*reach
	e := &equalizer{
		model: m, reach: reach, priors: make([]complex128, len(m.symbols)), estimates: make([]complex128, len(m.symbols)),
		padded: make([]complex128, len(m.symbols)+length-1), covariance: linalg.New(length, length), solver: linalg.NewCholesky(length),
		filter: make([]complex128, length), lags: make([]complex128, length),
	}
	e.frameEstimates, e.unexplained = e.estimates[margin:][:len(m.frame)], e.padded[margin+reach:][:len(m.heard)]
	return e
}

// equalize renews the estimates from clean.
func (e *equalizer) equalize() {
	gain := e.design()
	e.subtractWanted(e.unexplained, e.clean, e.priors)
	copy(e.estimates, e.priors)
	for i, tap := range e.filter {
		simd.AddScaled128(e.estimates, linalg.Scale(cmplx.Conj(tap), 1/gain), e.padded[i:][:len(e.estimates)])
	}
	e.errorVariance = max(1/gain-e.doubt, leastNoise)
}

// design makes the filter, and returns its gain on the wanted symbol.
func (e *equalizer) design() float64 {
	for lag := range e.channel {
		e.lags[lag] = linalg.Scale(correlate(e.channel, lag), e.doubt)
	}
	e.lags[0] += complex(e.noise, 0)
	for i := range e.filter {
		row := e.covariance.Row(i)
		for j := range i + 1 {
			row[j] = e.lags[i-j]
		}
	}
	clear(e.filter)
	if e.solver.Factor(e.covariance, nil) {
		copy(e.filter[e.reach:], e.channel)
		e.solver.Solve(e.filter)
	}
	return max(real(e.response(0)), leastNoise)
}

// response is the filter's gain on the symbol that comes so many before the wanted one.
func (e *equalizer) response(lag int) complex128 {
	return simd.DotConj128(e.channel[max(lag-e.reach, 0):], e.filter[max(e.reach-lag, 0):])
}

// believeNothing leaves only the known symbols.
func (e *equalizer) believeNothing() {
	clear(e.symbols)
	clear(e.coupling)
	copy(e.frame, e.format.Known)
	copy(e.priors, e.symbols)
	e.doubt, e.neighbourDoubt = 1, 1
}

// believeEstimates sets the symbols' means from the estimates alone.
func (e *equalizer) believeEstimates() {
	toLLR := 2 * math.Sqrt2 / e.errorVariance
	for i := copy(e.frame, e.format.Known); i < len(e.frame); i++ {
		llr := linalg.Scale(e.frameEstimates[i], toLLR)
		e.frame[i] = point(softSign(float32(real(llr))), softSign(float32(imag(llr))))
	}
	e.believeNeighbours()
}

// believeDecoder sets the frame's means from the decoder's LLRs.
func (e *equalizer) believeDecoder(llr []float32) {
	e.format.expect(e.frame, llr)
	e.believeNeighbours()
}

// believeNeighbours takes them as Gaussian, since they may be other frames or silence.
func (e *equalizer) believeNeighbours() {
	shrink := 1 / (1 + e.errorVariance)
	for i := range len(e.channel) - 1 {
		e.symbols[i] = linalg.Scale(e.estimates[i], shrink)
		e.symbols[len(e.heard)+i] = linalg.Scale(e.estimates[len(e.heard)+i], shrink)
	}
	e.neighbourDoubt = 1 - shrink
	e.propagate()
}

// propagate derives the coupling and the next priors from the symbols' means.
func (e *equalizer) propagate() {
	known := len(e.format.Known)
	variance := max(1-meanPower(e.frame[known:]), 0)
	variance = min(variance, e.errorVariance/(1+e.errorVariance))
	ratio := variance * (1 + e.doubt/e.errorVariance)
	for lag := 1; lag < len(e.coupling); lag++ {
		e.coupling[lag] = linalg.Scale(cmplx.Conj(e.response(lag)), -ratio*ratio*float64(len(e.heard)-known)/float64(len(e.heard)))
	}
	push := variance / (e.errorVariance - variance)
	e.doubt = push * e.errorVariance
	clear(e.priors)
	simd.AddScaled128(e.priors, complex(1+push, 0), e.symbols)
	simd.AddScaled128(e.priors, complex(-push, 0), e.estimates)
	copy(e.priors[len(e.channel)-1:], e.format.Known)
}
