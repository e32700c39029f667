// Package correlate holds what the detector and the synchroniser share: the
// scale of their correlations, and interpolation between samples.
package correlate

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/gr-undertone/undertone/internal/simd"
)

// sharpness k weighs a correlation by exp(k m), where m is its power over that
// of noise. Around 1.2 the soft score and phasor separate frames from noise
// best, at the SNR where a link runs out.
const sharpness = 1.2

// ScoreUnit is the step in a soft score when the largest m grows by 1.
const ScoreUnit = sharpness * math.Log2E

// NoiseAmplitude is the deviation of a correlation of noise, for chips scaled by [ChipScale].
var NoiseAmplitude = math.Sqrt(ScoreUnit * simd.Doubling)

// ChipScale is the gain that chips of unit power get before they are correlated.
func ChipScale(q int) float64 { return NoiseAmplitude / math.Sqrt(float64(q)) }

// Weights approximate a symbol's log-likelihood ratio, up to a constant, from
// its soft score and its phasor g, turned so that the expected phase is 0:
//
//	Score*score + Phasor*Re(g) + Square*Re(g*g)
//
// They maximise the Bhattacharyya distance between frames and noise at Es/N0 = 3.7, q = 64.
type Weights struct{ Score, Phasor, Square float64 }

var (
	// Linear (distance 0.089 a symbol) lets a Fourier transform search the frequency.
	Linear = Weights{Score: 0.25 / ScoreUnit, Phasor: 0.72 / NoiseAmplitude}
	// Quadratic (0.100) comes nearer to the exact likelihood (0.120). The score alone gives 0.035.
	Quadratic = Weights{Score: 0.168 / ScoreUnit, Phasor: 0.59 / NoiseAmplitude, Square: 0.164 / (NoiseAmplitude * NoiseAmplitude)}
)

// RaisedCosine is the pulse after its matched filter; t is in chips.
func RaisedCosine(t, rollOff float64) float64 {
	t += 1e-7 // steps over the removable singularities
	return math.Sin(math.Pi*t) / (math.Pi * t) * math.Cos(math.Pi*rollOff*t) / (1 - 4*rollOff*rollOff*t*t)
}

// Interpolator returns the least-squares weights of count consecutive samples
// for the value at a position, counted in samples from the first. At 1 sample
// per chip there is nothing between samples, and it picks the nearest.
func Interpolator(count, rate int, position, rollOff float64) []float64 {
	weights := mat.NewVecDense(count, nil)
	if rate == 1 {
		weights.SetVec(int(math.Round(position)), 1)
		return weights.RawVector().Data
	}
	covariance, target := mat.NewSymDense(count, nil), mat.NewVecDense(count, nil)
	for i := range count {
		target.SetVec(i, RaisedCosine((float64(i)-position)/float64(rate), rollOff))
		for j := range i {
			covariance.SetSym(i, j, RaisedCosine(float64(i-j)/float64(rate), rollOff))
		}
		covariance.SetSym(i, i, 1+1e-5) // the band does not fill the rate
	}
	var factor mat.Cholesky
	factor.Factorize(covariance)
	factor.SolveVecTo(weights, target)
	return weights.RawVector().Data
}
