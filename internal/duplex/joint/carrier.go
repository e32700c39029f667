package joint

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

const (
	// firstSpan is how many symbols the whole range of frequencies is tried on, and spanGrowth how fast it then grows.
	firstSpan, spanGrowth = 256, 4
	// stepsPerCycle is how many frequencies are tried for each cycle that they turn the span by.
	stepsPerCycle = 10
)

// Carrier is a candidate for the carrier offset.
type Carrier struct {
	// Frequency is in cycles a symbol.
	Frequency, evidence float64
}

// FindCarriers appends the likeliest offsets within reach of the observation's, the best first and
// that many at most. The known symbols must be enough to fit the channel on. They give the offset
// roughly, and the constellation over the whole frame gives it finely, but with rivals.
func (d *Demodulator) FindCarriers(dst []Carrier, observation Observation, reach float64, count int) []Carrier {
	d.begin(observation)
	d.open(d.starts[0])
	d.equalize()
	span := min(len(d.frame), len(d.format.Known)+firstSpan)
	dst = d.appendPeaks(dst[:0], span, 0, reach)
	dst = dst[:min(count, len(dst))]
	for span < len(d.frame) {
		reach, span = 1/(stepsPerCycle*float64(span)), min(span*spanGrowth, len(d.frame))
		for i, rough := range dst {
			dst[i] = d.appendPeaks(dst[len(dst):], span, rough.Frequency, reach)[0]
		}
	}
	for i := range dst {
		dst[i].Frequency += observation.Frequency
	}
	return dst
}

// appendPeaks gives the peaks of the evidence in the frame's first symbols, the highest first. There is always one.
func (d *Demodulator) appendPeaks(dst []Carrier, span int, centre, reach float64) []Carrier {
	step := 1 / (stepsPerCycle * float64(span))
	steps := int(math.Ceil(reach / step))
	before, here := math.Inf(-1), d.carrierEvidence(span, centre-float64(steps)*step)
	for i := -steps; i <= steps; i++ {
		frequency, after := centre+float64(i)*step, math.Inf(-1)
		if i < steps {
			after = d.carrierEvidence(span, frequency+step)
		}
		if !(here < before) && !(here < after) {
			if shift := (after - before) / (2 * (2*here - before - after)); math.Abs(shift) < 1 {
				frequency += shift * step // the top of the parabola through the three
			}
			dst = append(dst, Carrier{frequency, here})
		}
		before, here = here, after
	}
	slices.SortStableFunc(dst, func(a, b Carrier) int { return cmp.Compare(b.evidence, a.evidence) })
	return dst
}

// carrierEvidence turns the estimates about the middle of the known symbols, where the channel's phase was fitted.
func (d *Demodulator) carrierEvidence(span int, frequency float64) (evidence float64) {
	known, angle := len(d.format.Known), -2*math.Pi*frequency
	turned, phasor, step := d.scratch[:span], cmplx.Rect(1, -angle*float64(known-1)/2), cmplx.Rect(1, angle)
	for i := range turned {
		turned[i], phasor = d.frameEstimates[i]*phasor, phasor*step
	}
	for i, symbol := range d.format.Known {
		evidence += 2 * real(turned[i]*cmplx.Conj(symbol)) / d.errorVariance
	}
	return evidence + constellationEvidence(turned[known:], d.errorVariance)
}
