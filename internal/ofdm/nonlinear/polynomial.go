package nonlinear

import (
	"errors"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

// leastSpread is the deviation of the amplitude, in units of its RMS, below which no curve can be drawn.
const leastSpread = 0.02

var errFlatEnvelope = errors.New("the calibration signal's amplitude hardly varies, so it shows no curve: send OFDM packets or noise")

// fitPowers returns the coefficients of count powers of the amplitudes, from r^1
// on in that step, with the least squared error from the targets. It solves by QR.
func fitPowers(amplitudes []float64, step, count int, target func(n int) float64) []float64 {
	basis, targets := mat.NewDense(len(amplitudes), count, nil), mat.NewDense(len(amplitudes), 1, nil)
	for n, amplitude := range amplitudes {
		power, factor := amplitude, math.Pow(amplitude, float64(step))
		for i := range count {
			basis.Set(n, i, power)
			power *= factor
		}
		targets.Set(n, 0, target(n))
	}
	work := make([]float64, 2*count)
	lapack64.Gels(blas.NoTrans, basis.RawMatrix(), targets.RawMatrix(), work, len(work))
	return mat.Col(nil, 0, targets)[:count:count]
}

// fitPolynomial is equation 4.1 or 4.5.
func (m *Model) fitPolynomial(pair alignedPair, order int) error {
	var amplitudes []float64
	var turned []complex128 // the loop-back without the phase that was sent
	for n, sample := range pair.sent {
		if amplitude := cmplx.Abs(complex128(sample)); amplitude > 0 {
			amplitudes = append(amplitudes, amplitude/m.RMS)
			turned = append(turned, linalg.Scale(complex128(pair.looped[n])*cmplx.Conj(complex128(sample)), 1/(amplitude*m.RMS)))
		}
	}
	if stat.StdDev(amplitudes, nil) < leastSpread {
		return errFlatEnvelope
	}
	fitOdd := func(part func(complex128) float64) []float64 {
		return fitPowers(amplitudes, 2, (order+1)/2, func(n int) float64 { return part(turned[n]) })
	}
	if m.Method == Polar {
		m.Amplitude = fitOdd(cmplx.Abs)
		// Both sides are weighted by the amplitude, since the phase of a small sample is mostly noise.
		m.Phase = fitPowers(amplitudes, 1, order+1, func(n int) float64 { return amplitudes[n] * cmplx.Phase(turned[n]) })
		return nil
	}
	imaginary := fitOdd(func(z complex128) float64 { return imag(z) })
	for i, re := range fitOdd(func(z complex128) float64 { return real(z) }) {
		m.Terms = append(m.Terms, []float64{re, imaginary[i]})
	}
	return nil
}

func (m *Model) complexApplier() func([]complex64) {
	var terms []complex64
	for _, term := range m.Terms {
		terms = append(terms, complex(float32(term[0]), float32(term[1])))
	}
	return func(samples []complex64) {
		simd.OddPolynomial(samples, samples, terms, float32(1/(m.RMS*m.RMS)), float32(m.Peak*m.Peak))
	}
}

func horner(coefficients []float64, x float64) (sum float64) {
	for i := len(coefficients) - 1; i >= 0; i-- {
		sum = sum*x + coefficients[i]
	}
	return sum
}

// applyPolar is equation 4.6, with the j that it lacks.
func (m *Model) applyPolar(samples []complex64) {
	for n, sample := range samples {
		r := min(math.Sqrt(linalg.Power(complex128(sample)))/m.RMS, m.Peak)
		samples[n] = complex64(complex128(sample) * cmplx.Rect(horner(m.Amplitude, r*r), horner(m.Phase, r)))
	}
}
