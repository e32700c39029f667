package nonlinear

import (
	"math"
	"math/cmplx"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/simd"
)

const (
	// sincReach is how many samples the interpolator takes on each side.
	sincReach = 24
	// searchSamples is how much of the signal the search for the delay correlates.
	searchSamples = 8192
)

// alignedPair is what was sent and what the loop-back made of it, at the same instants and level.
type alignedPair struct {
	sent, looped []complex64
	delay        float64
}

// sincTaps returns the weights of the samples from -sincReach to sincReach for the instant `fraction`.
func sincTaps(fraction float64) []float32 {
	taps := make([]float32, 2*sincReach+1)
	for k := range taps {
		t := math.Pi * (float64(k-sincReach) - fraction)
		sinc, angle := 1.0, t/(sincReach+1)
		if t != 0 {
			sinc = math.Sin(t) / t
		}
		taps[k] = float32(sinc * (0.42 + 0.5*math.Cos(angle) + 0.08*math.Cos(2*angle))) // Blackman's window
	}
	return taps
}

// peakFraction returns how far after its middle lag the correlation of the signals peaks.
func peakFraction(sent, looped []complex64) float64 {
	var correlation [2*sincReach + 1]complex128
	for lag := range correlation {
		correlation[lag] = simd.DotConj(sent[:len(sent)-len(sent)%simd.SampleGroup], looped[lag:])
	}
	height := func(fraction float64) float64 {
		var sum complex128
		for lag, tap := range sincTaps(fraction) {
			sum += linalg.Scale(correlation[lag], float64(tap))
		}
		return cmplx.Abs(sum)
	}
	// Bisection on the slope, which a wide difference keeps clear of rounding.
	low, high := -1.0, 1.0
	for high-low > 1e-5 {
		if middle := (low + high) / 2; height(middle+0.05) > height(middle-0.05) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// align resamples the loop-back, whose sample for sent[0] is at about that index.
func align(sent []complex64, loopback *ofdm.Tape, index int64) alignedPair {
	const step = simd.AddRowsStep / 2
	looped := make([]complex64, (len(sent)+step-1)/step*step)
	raw := make([]complex64, len(looped)+2*sincReach)
	loopback.Read(raw, index-sincReach)
	fraction := peakFraction(sent, raw)
	simd.AddRows(simd.Parts(looped), simd.Parts(raw), sincTaps(fraction), 2)
	return alignedPair{sent, looped[:len(sent)], fraction}
}

// level takes the loop-back's gain and its receiver's DC offset out.
func (p alignedPair) level() {
	var sentSum, loopedSum, cross complex128
	for n, sample := range p.sent {
		sentSum, loopedSum = sentSum+complex128(sample), loopedSum+complex128(p.looped[n])
		cross += complex128(p.looped[n]) * cmplx.Conj(complex128(sample))
	}
	count := complex(float64(len(p.sent)), 0)
	gain := (cross - loopedSum*cmplx.Conj(sentSum)/count) / (complex(simd.SumSquares(p.sent), 0) - sentSum*cmplx.Conj(sentSum)/count)
	offset := (loopedSum - gain*sentSum) / count
	for n, sample := range p.looped {
		p.looped[n] = complex64((complex128(sample) - offset) / gain)
	}
}

// errorOf returns the energy by which a reference misses the loop-back, in dB relative to what was sent.
func (p alignedPair) errorOf(reference []complex64) float64 {
	energy := 0.0
	for n, sample := range p.looped {
		energy += linalg.Power(complex128(sample - reference[n]))
	}
	return ofdm.Decibels(energy, simd.SumSquares(p.sent))
}
