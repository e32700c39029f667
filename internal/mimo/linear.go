package mimo

import (
	"math/cmplx"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

// Detector estimates the symbols of unit power in vector items.
type Detector interface {
	// Detect returns a symbol for each stream of each item, and if soft is set the
	// LLRs of their bits. Both are valid until the next call. The items must be finite.
	Detect(items []complex64, soft bool) (symbols []complex64, llr []float32)
}

// Covariance returns that of white noise, and of interferers of unit power behind those channels.
func Covariance(antennas int, noiseVariance float64, interferers ...linalg.Matrix) linalg.Matrix {
	covariance := linalg.Identity(antennas).Scaled(noiseVariance)
	for _, channel := range interferers {
		covariance = covariance.Plus(1, channel.MulAdjoint(channel))
	}
	return covariance
}

// Rank returns how many streams a channel can carry.
func Rank(channel linalg.Matrix) int {
	_, values, _ := linalg.SVD(channel)
	return rankOf(values)
}

func rankOf(values []float64) (rank int) {
	for rank < len(values) && values[rank] > equalValues*values[0] {
		rank++
	}
	return rank
}

// ZeroForcing returns the channel's pseudo-inverse (Ahmed's equation 2.16).
func ZeroForcing(channel linalg.Matrix) linalg.Matrix {
	u, values, v := linalg.SVD(channel)
	kept := indices(0, rankOf(values))
	u, v = u.Columns(kept), v.Columns(kept)
	for i, value := range v.Data {
		v.Data[i] = linalg.Scale(value, 1/values[i%v.Cols])
	}
	return v.MulAdjoint(u)
}

// MMSE returns the filter of least mean square error, (Hᴴ·R⁻¹·H + I)⁻¹·Hᴴ·R⁻¹ (equations 2.14 and 2.50).
func MMSE(channel, covariance linalg.Matrix) linalg.Matrix {
	matched := MatchedFilter(channel, covariance)
	return matched.Adjoint().Divide(matched.Mul(channel).Plus(1, linalg.Identity(channel.Cols))).Adjoint()
}

// Unbiased scales a filter's rows so that each passes its own stream with a gain of 1,
// and returns each one's SINR. A stream that the filter does not pass gets zeros.
func Unbiased(filter, channel, covariance linalg.Matrix) (unbiased linalg.Matrix, sinr []float64) {
	response, noise := filter.Mul(channel), filter.Mul(covariance).MulAdjoint(filter)
	unbiased, sinr = linalg.New(filter.Rows, filter.Cols), make([]float64, filter.Rows)
	for stream := range sinr {
		gain := response.At(stream, stream)
		response.Set(stream, stream, 0)
		// Below this the estimate is all noise, and only overflows.
		const weakest = 1e-12
		if rest := linalg.Energy(response.Row(stream)) + real(noise.At(stream, stream)); rest > 0 && linalg.Power(gain) > weakest*rest {
			sinr[stream] = linalg.Power(gain) / rest
			simd.AddScaled128(unbiased.Row(stream), 1/gain, filter.Row(stream))
		}
	}
	return unbiased, sinr
}

// Linear is a Detector that multiplies by a matrix.
type Linear struct {
	// SINR is each stream's, after the filter.
	SINR     []float64
	mixer    *simd.Mixer
	demapper Demapper
	evidence Evidence
	llr      []float32
}

// NewLinear takes any filter, and the true channel and covariance, which set the size of the LLRs.
func NewLinear(filter, channel, covariance linalg.Matrix, modulation Modulation) *Linear {
	unbiased, sinr := Unbiased(filter, channel, covariance)
	return &Linear{SINR: sinr, mixer: NewMixer(unbiased), demapper: Demapper{Modulation: modulation}}
}

// Detect returns unbiased estimates.
func (l *Linear) Detect(items []complex64, soft bool) ([]complex64, []float32) {
	symbols := l.mixer.Apply(items)
	ZeroBroken(symbols)
	if !soft {
		return symbols, nil
	}
	e := &l.evidence
	e.Matched, e.SINR, l.llr = resized(e.Matched, len(symbols)), resized(e.SINR, len(symbols)), resized(l.llr, len(symbols)*l.demapper.Bits())
	for first := 0; first < len(symbols); first += len(l.SINR) {
		for stream, sinr := range l.SINR {
			e.Matched[first+stream], e.SINR[first+stream] = linalg.Scale(complex128(symbols[first+stream]), sinr), sinr
		}
	}
	l.demapper.LLRs(l.llr, *e)
	return symbols, l.llr
}

// ZeroBroken replaces the samples that are NaN or infinite by 0, and counts them.
func ZeroBroken(samples []complex64) (count int) {
	if linalg.IsFinite(simd.SumSquares(samples)) {
		return 0
	}
	for i, sample := range samples {
		if wide := complex128(sample); cmplx.IsNaN(wide) || cmplx.IsInf(wide) {
			samples[i] = 0
			count++
		}
	}
	return count
}
