package nonlinear

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/simd"
)

// leastSpread is the deviation of the amplitude, in units of its RMS, below which no curve can be drawn.
const leastSpread = 0.02

var errFlatEnvelope = errors.New("the calibration signal's amplitude hardly varies, so it shows no curve: send OFDM packets or noise")

// peakShares are the parts of the largest amplitude that are tried as a model's Peak. A saturating amplifier
// is fitted better if the polynomial need not bend to a few rare samples; a polynomial one is not.
var peakShares = []float64{1, 0.85, 0.7, 0.6}

// curvePoints are the samples of a calibration, in units of the RMS and without the phase that was sent.
type curvePoints struct {
	amplitudes []float64
	looped     []complex128
}

// fitPowers returns the least-squares coefficients of r·min(r, peak)^(step·i), for count values of i. It solves by QR.
func (c curvePoints) fitPowers(peak float64, step, count int, target func(r float64, looped complex128) float64) []float64 {
	basis, targets := mat.NewDense(len(c.amplitudes), count, nil), mat.NewDense(len(c.amplitudes), 1, nil)
	for n, amplitude := range c.amplitudes {
		power, factor := amplitude, math.Pow(min(amplitude, peak), float64(step))
		for i := range count {
			basis.Set(n, i, power)
			power *= factor
		}
		targets.Set(n, 0, target(amplitude, c.looped[n]))
	}
	work := make([]float64, 2*count)
	lapack64.Gels(blas.NoTrans, basis.RawMatrix(), targets.RawMatrix(), work, len(work))
	return slices.Clone(targets.RawMatrix().Data[:count])
}

// fit is equation 4.1 or 4.5.
func (c curvePoints) fit(m *Model, order int) {
	odd := (order + 1) / 2
	if m.Method == Polar {
		m.Amplitude = c.fitPowers(m.Peak, 2, odd, func(_ float64, y complex128) float64 { return cmplx.Abs(y) })
		// Both sides are weighted by the amplitude, since the phase of a small sample is mostly noise.
		m.Phase = c.fitPowers(m.Peak, 1, order+1, func(r float64, y complex128) float64 { return r * cmplx.Phase(y) })
		return
	}
	imaginary := c.fitPowers(m.Peak, 2, odd, func(_ float64, y complex128) float64 { return imag(y) })
	for i, re := range c.fitPowers(m.Peak, 2, odd, func(_ float64, y complex128) float64 { return real(y) }) {
		m.Terms = append(m.Terms, []float64{re, imaginary[i]})
	}
}

// fitPolynomial takes a model whose Peak is the largest amplitude sent.
func (m *Model) fitPolynomial(pair alignedPair, order int) error {
	var points curvePoints
	for n, sample := range pair.sent {
		if amplitude := cmplx.Abs(complex128(sample)); amplitude > 0 {
			points.amplitudes = append(points.amplitudes, amplitude/m.RMS)
			points.looped = append(points.looped, linalg.Scale(complex128(pair.looped[n])*cmplx.Conj(complex128(sample)), 1/(amplitude*m.RMS)))
		}
	}
	if stat.StdDev(points.amplitudes, nil) < leastSpread {
		return errFlatEnvelope
	}
	blank, least := *m, math.Inf(1)
	for _, share := range peakShares {
		tried := blank
		tried.Peak *= share
		if points.fit(&tried, order); tried.check() != nil {
			continue
		}
		if left := pair.errorOf(tried.NewShaper(ofdm.Format{}).Process(pair.sent)); left < least {
			*m, least = tried, left
		}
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
