package simd

import "unsafe"

// MultiplyPlanar sets dst to a*b, or with conjugate to a*conj(b). They may be the same signals.
func MultiplyPlanar(dst, a, b Planar, conjugate bool) {
	count, sign := len(dst.Re), float32(1)
	if count == 0 {
		return
	}
	if conjugate {
		sign = -1
	}
	dst.need(count, PlanarStep)
	a.need(count, 1)
	b.need(count, 1)
	switch level {
	case AVX512:
		multiplyPlanarAVX512(&dst.Re[0], &dst.Im[0], &a.Re[0], &a.Im[0], &b.Re[0], &b.Im[0], sign, count/16)
	case AVX2:
		multiplyPlanarAVX2(&dst.Re[0], &dst.Im[0], &a.Re[0], &a.Im[0], &b.Re[0], &b.Im[0], sign, count/8)
	default:
		for n := range count {
			p, q, r, s := a.Re[n], a.Im[n], b.Re[n], sign*b.Im[n]
			dst.Re[n], dst.Im[n] = p*r-q*s, p*s+q*r
		}
	}
}

// RecurPlanar sets dst to (u-centre)*current - norm*previous: a step of the
// recurrence of orthogonal polynomials in a real u. u may be dst.Re.
func RecurPlanar(dst, current, previous Planar, u []float32, centre, norm float32) {
	count := len(dst.Re)
	dst.need(count, PlanarStep)
	recur(dst.Im[:count], current.Im[:count], previous.Im[:count], u[:count], centre, norm)
	recur(dst.Re, current.Re[:count], previous.Re[:count], u[:count], centre, norm)
}

func recur(dst, current, previous, u []float32, centre, norm float32) {
	switch {
	case len(dst) == 0:
	case level == AVX512:
		recurPlanarAVX512(&dst[0], &current[0], &previous[0], &u[0], centre, norm, len(dst)/16)
	case level == AVX2:
		recurPlanarAVX2(&dst[0], &current[0], &previous[0], &u[0], centre, norm, len(dst)/8)
	default:
		for n := range dst {
			dst[n] = (u[n]-centre)*current[n] - norm*previous[n]
		}
	}
}

// Sums are the energies of an echo and of a residual, and the sum of residual*conj(echo).
type Sums struct {
	Cross          complex128
	Echo, Residual float64
}

// SubtractPlanar sets the residual to heard - gain*echo - dc.
func SubtractPlanar(residual, heard, echo Planar, gain, dc complex64) Sums {
	count := len(residual.Re)
	residual.need(count, PlanarStep)
	heard.need(count, 1)
	echo.need(count, 1)
	var sums [4]float32
	switch {
	case count == 0:
	case level == AVX512:
		subtractPlanarAVX512(&sums, &residual.Re[0], &residual.Im[0], &heard.Re[0], &heard.Im[0], &echo.Re[0], &echo.Im[0],
			real(gain), imag(gain), real(dc), imag(dc), count/16)
	case level == AVX2:
		subtractPlanarAVX2(&sums, &residual.Re[0], &residual.Im[0], &heard.Re[0], &heard.Im[0], &echo.Re[0], &echo.Im[0],
			real(gain), imag(gain), real(dc), imag(dc), count/8)
	default:
		for n := range count {
			p, q := echo.Re[n], echo.Im[n]
			re := heard.Re[n] - real(dc) - real(gain)*p + imag(gain)*q
			im := heard.Im[n] - imag(dc) - real(gain)*q - imag(gain)*p
			residual.Re[n], residual.Im[n] = re, im
			sums[0] += re*p + im*q
			sums[1] += im*p - re*q
			sums[2] += p*p + q*q
			sums[3] += re*re + im*im
		}
	}
	return Sums{complex(float64(sums[0]), float64(sums[1])), float64(sums[2]), float64(sums[3])}
}

// MomentsPlanar returns the sum and the energy of a short signal of any length.
func MomentsPlanar(x Planar) (sum complex128, energy float64) {
	count, done := len(x.Re), 0
	x.need(count, 1)
	var sums [4]float32
	switch {
	case level == AVX512 && count >= 16:
		done = count &^ 15
		momentsPlanarAVX512(&sums, &x.Re[0], &x.Im[0], done/16)
	case level == AVX2 && count >= 8:
		done = count &^ 7
		momentsPlanarAVX2(&sums, &x.Re[0], &x.Im[0], done/8)
	}
	sum, energy = complex(float64(sums[0]), float64(sums[1])), float64(sums[2])+float64(sums[3])
	for n := done; n < count; n++ {
		sample := x.At(n)
		sum += sample
		energy += real(sample)*real(sample) + imag(sample)*imag(sample)
	}
	return sum, energy
}

// SumSquares returns the energy of interleaved samples, to the precision of float32.
func SumSquares(samples []complex64) float64 {
	parts := unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(samples))), 2*len(samples))
	_, energy := MomentsPlanar(Planar{parts[:len(samples)], parts[len(samples):]})
	return energy
}

// SplitPlanar writes scale*src to the start of dst.
func SplitPlanar(dst Planar, src []complex64, scale float32) {
	dst.need(len(src), 1)
	done := 0
	if level >= AVX2 && len(src) >= 8 {
		done = len(src) &^ 7
		splitPlanarAVX2(&dst.Re[0], &dst.Im[0], &src[0], scale, done/8)
	}
	for n := done; n < len(src); n++ {
		dst.Re[n], dst.Im[n] = scale*real(src[n]), scale*imag(src[n])
	}
}

// JoinPlanar fills dst from the start of src.
func JoinPlanar(dst []complex64, src Planar) {
	re, im := src.Re[:len(dst)], src.Im[:len(dst)]
	for n := range dst {
		dst[n] = complex(re[n], im[n])
	}
}
