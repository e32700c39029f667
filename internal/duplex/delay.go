package duplex

import (
	"math"
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/gr-undertone/undertone/internal/linalg"
)

const (
	// A peak counts if it stands ln(lags)+peakMargin times above the mean of all
	// lags, which noise does once in exp(peakMargin) searches.
	peakMargin = 14
	// It also counts if it explains this share of the input: a tone fits at every lag.
	sureShare = 0.5
)

// Peak is the best delay of one reference.
type Peak struct {
	Delay int
	// Share is the part of the input's energy that one tap there explains.
	Share float64
	Found bool
}

// FindPeak correlates what was heard, which starts at position heardAt, with what
// was sent, which starts at sentAt. Of delays that fit equally well, as with a
// periodic reference, it takes the one nearest to zero.
func FindPeak(heard []complex64, heardAt int, sent []complex64, sentAt, maxDelay int) Peak {
	// Lag k lays heard[n] on sent[n+k].
	lags := span{max(heardAt-sentAt-maxDelay, 1-len(heard)), min(heardAt-sentAt+maxDelay+1, len(sent))}
	size := 1 << bits.Len(uint(max(len(sent)-min(lags.start, 0), lags.end+len(heard), 2)-1))
	x, y := centred(sent, size), centred(heard, size)
	cumulative := make([]float64, len(sent)+1)
	for i, sample := range x[:len(sent)] {
		cumulative[i+1] = cumulative[i] + linalg.Power(sample)
	}
	heardEnergy, sentEnergy := linalg.Energy(y), cumulative[len(sent)]
	if sentEnergy == 0 || heardEnergy == 0 || lags.length() <= 0 {
		return Peak{}
	}
	fourier.CoefficientsRadix2(x)
	fourier.CoefficientsRadix2(y)
	for i := range x {
		x[i] *= cmplx.Conj(y[i])
	}
	fourier.SequenceRadix2(x)

	// Where little of the reference overlaps, a chance match with a few samples must not count for much.
	leastEnergy := 0.02 * sentEnergy * min(float64(len(heard))/float64(len(sent)), 1)
	shares := make([]float64, lags.length())
	var best, total, live float64
	for k := lags.start; k < lags.end; k++ {
		energy := cumulative[min(k+len(heard), len(sent))] - cumulative[max(k, 0)]
		share := linalg.Power(linalg.Scale(x[k&(size-1)], 1/float64(size))) / (heardEnergy * max(energy, leastEnergy))
		shares[k-lags.start], best, total = share, max(best, share), total+share
		live += min(energy/leastEnergy, 1)
	}
	p := Peak{Delay: math.MaxInt, Share: best, Found: best > sureShare || best > (math.Log(live+1)+peakMargin)*total/live}
	tie := best - 0.05*min(best, 1-best) - 1e-6*best
	for i, share := range shares {
		if delay := heardAt - sentAt - lags.start - i; share >= tie && max(delay, -delay) < max(p.Delay, -p.Delay) {
			p.Delay = delay
		}
	}
	// That may be the shoulder of a broad peak.
	at := heardAt - sentAt - lags.start - p.Delay
	for _, step := range []int{1, -1} {
		for at+step >= 0 && at+step < len(shares) && shares[at+step] > shares[at]*(1+1e-4) {
			at += step
		}
	}
	p.Delay = heardAt - sentAt - lags.start - at
	return p
}

// centred returns the samples less their mean, padded with zeros. DC says nothing
// about the delay, and a glitch would drown all else, so it is cut down first.
func centred(samples []complex64, size int) []complex128 {
	padded, limit := make([]complex128, size), glitchPower(samples)
	var sum complex128
	for i, sample := range samples {
		padded[i] = complex128(sample)
		if power := linalg.Power(padded[i]); power > limit {
			padded[i] = linalg.Scale(padded[i], math.Sqrt(limit/power))
		}
		sum += padded[i]
	}
	mean := linalg.Scale(sum, 1/float64(len(samples)))
	for i := range samples {
		padded[i] -= mean
	}
	return padded
}

// glitchPower is 9 to 12 dB above all but the loudest 1% of the samples that are not zero.
func glitchPower(samples []complex64) float64 {
	var octaves [2048]int // by the exponent of a float64
	for _, sample := range samples {
		octaves[math.Float64bits(linalg.Power(complex128(sample)))>>52&2047]++
	}
	octave := len(octaves) - 1
	for spare := (len(samples) - octaves[0]) / 100; octave > 0 && octaves[octave] <= spare; octave-- {
		spare -= octaves[octave]
	}
	return math.Ldexp(16, octave-1023)
}
