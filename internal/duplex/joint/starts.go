package joint

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

const (
	// signalShare is the part of the power that a start takes for signal.
	signalShare = 0.7
	// mostCorrelation keeps a start's second tap well below its first.
	mostCorrelation = 0.45
	// matchSteps of matchRate each fit a start's other taps.
	matchSteps, matchRate = 10, 0.25
	// tapPenalty is how much less likely, in nats, a shape is for each step that its energy lies from the lead.
	tapPenalty = 2
	// shapeWeight discounts the constellation's evidence, since a start is only near the channel.
	shapeWeight = 0.5
)

// start is a first guess at the channel.
type start struct {
	// shape is the channel but for its phase, which is turn.
	shape []complex128
	turn  complex128
	// evidence is its log-likelihood without the code, but for a constant.
	evidence float64
}

// listStarts ranks every place of the strongest tap, with the second strongest on either side, at eight phases.
func (d *Demodulator) listStarts() {
	power, taps := signalShare*meanPower(d.clean), len(d.channel)
	for lag := range d.correlation {
		d.correlation[lag] = linalg.Scale(correlate(d.clean, lag), 1/(power*float64(len(d.clean))))
	}
	d.correlation[0], d.starts = 1, d.starts[:0]
	for i := range d.shapes.Rows {
		shape := d.shapes.Row(i)
		clear(shape)
		if shape[0] = 1; taps > 1 {
			// Two taps of these sizes have the input's correlation at one symbol.
			size := min(cmplx.Abs(d.correlation[1]), mostCorrelation)
			first := math.Sqrt(0.5 + math.Sqrt(0.25-size*size))
			second := size / first
			if i%2 == 1 {
				first, second = second, first
			}
			shape[0] = 0
			shape[i/2], shape[i/2+1] = complex(first, 0), cmplx.Rect(second, cmplx.Phase(d.correlation[1]))
			d.matchCorrelation(shape)
		}
		cmplxs.ScaleReal(math.Sqrt(power), shape)
		d.addPhases(start{shape: shape, turn: 1, evidence: -tapPenalty * math.Abs(float64(i-2*d.config.Lead))})
	}
	slices.SortStableFunc(d.starts, func(a, b start) int { return cmp.Compare(b.evidence, a.evidence) })
}

// correlate sums each value times the conjugate of the one so many before it.
func correlate(values []complex128, lag int) complex128 {
	return simd.DotConj128(values[:len(values)-lag], values[lag:])
}

// matchCorrelation moves a shape part of the way to the input's correlation at every lag. All the way would fit its noise.
func (d *Demodulator) matchCorrelation(shape []complex128) {
	step := d.scratch[:len(shape)]
	for range matchSteps {
		clear(step)
		for lag := 1; lag < len(shape); lag++ {
			miss := d.correlation[lag] - correlate(shape, lag)
			simd.AddScaled128(step[lag:], miss, shape[:len(shape)-lag])
			simd.AddScaled128(step, cmplx.Conj(miss), shape[lag:])
		}
		simd.AddScaled128(shape, complex(matchRate, 0), step)
		cmplxs.ScaleReal(1/math.Sqrt(linalg.Energy(shape)), shape)
	}
}

// assume puts a start in the model.
func (d *Demodulator) assume(s start) {
	cmplxs.ScaleTo(d.channel, s.turn, s.shape)
	d.noise = (1 - signalShare) * meanPower(d.clean)
}

// equalizeBlindly does without the known symbols, so that its estimates can be turned to suit any phase.
func (d *Demodulator) equalizeBlindly(s start) {
	d.assume(s)
	d.believeNothing()
	clear(d.priors)
	d.equalize()
}

func (d *Demodulator) addPhases(shape start) {
	d.equalizeBlindly(shape)
	known := len(d.format.Known)
	match := simd.DotConj128(d.format.Known, d.frameEstimates)
	power := linalg.Energy(d.frameEstimates[:known])
	// This is the known symbols' likelihood over a Gaussian signal's, without the part that the phase changes.
	shape.evidence += float64(known)*math.Log(1+1/d.errorVariance) + power/(1+d.errorVariance) - (power+float64(known))/d.errorVariance
	phase := quarterPhase(d.frameEstimates)
	for _, phase := range [2]complex128{phase, phase * cmplx.Rect(1, math.Pi/4)} {
		data := cmplxs.ScaleTo(d.scratch[:len(d.frame)-known], cmplx.Conj(phase), d.frameEstimates[known:])
		evidence := shape.evidence + shapeWeight*constellationEvidence(data, d.errorVariance)
		for _, turn := range quarterTurns {
			turn *= phase
			d.starts = append(d.starts, start{shape.shape, turn, evidence + 2*real(match*cmplx.Conj(turn))/d.errorVariance})
		}
	}
}

// constellationEvidence is the log-likelihood of estimates as QPSK in noise, over that as a Gaussian signal in noise.
func constellationEvidence(estimates []complex128, variance float64) float64 {
	count, power := float64(len(estimates)), linalg.Energy(estimates)
	total := count*math.Log(1+1/variance) + power/(1+variance) - (power+count)/variance
	// log cosh x is |x| - log(1 + tanh|x|), and one logarithm serves many.
	product, gain := 1.0, math.Sqrt2/variance
	for _, estimate := range estimates {
		x, y := gain*math.Abs(real(estimate)), gain*math.Abs(imag(estimate))
		total += x + y
		if product *= float64((1 + softSign(float32(2*x))) * (1 + softSign(float32(2*y)))); product > 1e300 {
			total, product = total-math.Log(product), 1
		}
	}
	return total - math.Log(product)
}
