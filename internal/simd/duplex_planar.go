package simd

// Planar is a complex signal with its real and imaginary parts held apart.
type Planar struct{ Re, Im []float32 }

// NewPlanar returns that many zeros.
func NewPlanar(length int) Planar { return Planar{make([]float32, length), make([]float32, length)} }

// Slice returns the samples from start up to end, without copying.
func (p Planar) Slice(start, end int) Planar { return Planar{p.Re[start:end], p.Im[start:end]} }

// From returns the samples from start on, without copying.
func (p Planar) From(start int) Planar { return Planar{p.Re[start:], p.Im[start:]} }

// At returns one sample.
func (p Planar) At(i int) complex128 { return complex(float64(p.Re[i]), float64(p.Im[i])) }

// Clear sets every sample to zero.
func (p Planar) Clear() { clear(p.Re); clear(p.Im) }

// Copy takes as many samples from source as both have.
func (p Planar) Copy(source Planar) { copy(p.Re, source.Re); copy(p.Im, source.Im) }

const (
	// PlanarStep divides the lengths of the signals that the kernels correlate, multiply and subtract.
	PlanarStep = 16
	// FilterStep divides the length that FilterPlanar takes.
	FilterStep = 64
	// LagStep divides the number of lags that CorrelatePlanar takes.
	LagStep = 4
)

func (p *Planar) need(length, step int) {
	if length%step != 0 || len(p.Re) < length || len(p.Im) < length {
		panic("simd: a planar signal has the wrong length")
	}
}

// FilterPlanar adds the sum over k of taps[k]*x[n+k] to each dst[n].
func FilterPlanar(dst, x Planar, taps []complex64) {
	count := len(dst.Re)
	if count == 0 || len(taps) == 0 {
		return
	}
	dst.need(count, FilterStep)
	x.need(count+len(taps)-1, 1)
	switch level {
	case AVX512:
		filterPlanarAVX512(&dst.Re[0], &dst.Im[0], &x.Re[0], &x.Im[0], &taps[0], len(taps), count/64)
	case AVX2:
		filterPlanarAVX2(&dst.Re[0], &dst.Im[0], &x.Re[0], &x.Im[0], &taps[0], len(taps), count/32)
	default:
		dstRe, dstIm := dst.Re, dst.Im[:count]
		for k, tap := range taps {
			re, im := x.Re[k:][:count], x.Im[k:][:count]
			for n := range dstRe {
				dstRe[n] += real(tap)*re[n] - imag(tap)*im[n]
				dstIm[n] += real(tap)*im[n] + imag(tap)*re[n]
			}
		}
	}
}

// CorrelatePlanar sets each dst[k] to the sum over n of conj(a[n])*b[n+k].
func CorrelatePlanar(dst []complex64, a, b Planar) {
	count := len(a.Re)
	if count == 0 || len(dst) == 0 {
		clear(dst)
		return
	}
	a.need(count, PlanarStep)
	b.need(count+len(dst)-1, 1)
	if len(dst)%LagStep != 0 {
		panic("simd: the number of lags is not a multiple of LagStep")
	}
	switch level {
	case AVX512:
		correlatePlanarAVX512(&dst[0], &a.Re[0], &a.Im[0], &b.Re[0], &b.Im[0], count/16, len(dst)/LagStep)
	case AVX2:
		correlatePlanarAVX2(&dst[0], &a.Re[0], &a.Im[0], &b.Re[0], &b.Im[0], count/8, len(dst)/LagStep)
	default:
		for k := range dst {
			var sum complex128
			for n := range count {
				sum += complex(float64(a.Re[n]), -float64(a.Im[n])) * b.At(n+k)
			}
			dst[k] = complex64(sum)
		}
	}
}
