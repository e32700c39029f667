package channel

import (
	"math"

	"github.com/gr-undertone/undertone/internal/linalg"
)

// Tap is a coefficient in either precision.
type Tap interface{ complex64 | complex128 }

// Gaussian returns a circular Gaussian number of unit variance.
func (r *Random) Gaussian() complex128 {
	var draw [1]complex64
	r.AddNoise(draw[:], 1)
	return complex128(draw[0])
}

// Draw fills taps with independent Rayleigh fading. The profile repeats, so
// len(profile) taps are one response, and a matrixfile.Matrix's Values are one
// for each pair of antennas. A nil profile is flat: use it on a linalg.Matrix's Data.
func Draw[T Tap](taps []T, random *Random, profile Profile) {
	for i := range taps {
		taps[i] = 0
		if power := profile.at(i); power > 0 {
			taps[i] = T(scaledWide(random.Gaussian(), math.Sqrt(power)))
		}
	}
}

// Normalise scales a draw so that its energy is exactly its mean: 1 for one
// response, and the number of pairs of antennas for a matrix.
func Normalise[T Tap](taps []T, profile Profile) {
	factor := normaliser(taps, profile)
	for i, tap := range taps {
		taps[i] = T(scaledWide(complex128(tap), factor))
	}
}

func normaliser[T Tap](taps []T, profile Profile) float64 {
	energy := 0.0
	for _, tap := range taps {
		energy += linalg.Power(complex128(tap))
	}
	if energy == 0 {
		return 1
	}
	return math.Sqrt(float64(len(taps)/max(len(profile), 1)) / energy)
}

// EstimateTag is the key of the stream tag that carries an estimate from its item
// on. The value is a []complex64, laid out as a matrixfile.Matrix's Values.
const EstimateTag = "channel_estimate"

// Estimate fills dst with an erroneous estimate of taps that were drawn from the
// profile. The two have the same mean power and that correlation, so
// truth = correlation*estimate + error, where the error is independent of the
// estimate and has 1 - correlation² of the power. A correlation of 1 is a copy.
func Estimate[T Tap](dst, truth []T, random *Random, profile Profile, correlation float64) {
	for i, tap := range truth {
		estimate := scaledWide(complex128(tap), correlation)
		if power := profile.at(i) * (1 - correlation*correlation); power > 0 {
			estimate += scaledWide(random.Gaussian(), math.Sqrt(power))
		}
		dst[i] = T(estimate)
	}
}

// AddConvolved adds src, filtered by the taps, to dst, as far as dst goes.
func AddConvolved[T Tap](dst, src []complex64, taps []T) {
	for lag, tap := range taps[:min(len(taps), len(dst))] {
		if tap == 0 {
			continue
		}
		gain, sums := complex64(tap), dst[lag:]
		for i, sample := range src[:min(len(src), len(sums))] {
			sums[i] += times(sample, gain)
		}
	}
}

func (p Profile) at(index int) float64 {
	if len(p) == 0 {
		return 1
	}
	return p[index%len(p)]
}

func scaledWide(a complex128, by float64) complex128 { return complex(real(a)*by, imag(a)*by) }
