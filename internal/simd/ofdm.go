package simd

import "unsafe"

// AddRowsStep divides the length that AddRows takes.
const AddRowsStep = 128

// Parts returns the samples' I and Q in turn, without copying.
func Parts(samples []complex64) []float32 {
	return unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(samples))), 2*len(samples))
}

// AddRows adds the sum over k of weights[k]*src[k*stride+n] to each dst[n]. On
// [Parts] with a stride of 2 it is a real filter; with a longer one, a matrix product.
func AddRows(dst, src, weights []float32, stride int) {
	if len(dst) == 0 || len(weights) == 0 {
		return
	}
	if len(dst)%AddRowsStep != 0 || stride < 0 || len(src) < (len(weights)-1)*stride+len(dst) {
		panic("simd: the rows have the wrong length")
	}
	switch level {
	case AVX512:
		addRowsAVX512(&dst[0], &src[0], &weights[0], len(weights), 4*stride, len(dst)/128)
	case AVX2:
		addRowsAVX2(&dst[0], &src[0], &weights[0], len(weights), 4*stride, len(dst)/64)
	default:
		for n := 0; n < len(dst); n += 8 {
			sums := (*[8]float32)(dst[n:])
			a, b, c, d, e, f, g, h := sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6], sums[7]
			for k, weight := range weights {
				row := (*[8]float32)(src[k*stride+n:])
				a, b, c, d = a+weight*row[0], b+weight*row[1], c+weight*row[2], d+weight*row[3]
				e, f, g, h = e+weight*row[4], f+weight*row[5], g+weight*row[6], h+weight*row[7]
			}
			*sums = [8]float32{a, b, c, d, e, f, g, h}
		}
	}
}

// DotConj returns the sum of conj(a[n])*b[n] over the length of a, which is whole sample groups.
func DotConj(a, b []complex64) complex128 {
	b = b[:len(a):len(b)]
	var sums [4]float32
	switch groups := wholeGroups(a); level {
	case AVX512:
		dotConjAVX512(&sums, &a[0], &b[0], groups)
	case AVX2:
		dotConjAVX2(&sums, &a[0], &b[0], groups)
	default:
		var re, im float32
		for n, first := range a {
			re += real(first)*real(b[n]) + imag(first)*imag(b[n])
			im += real(first)*imag(b[n]) - imag(first)*real(b[n])
		}
		sums[0], sums[2] = re, im
	}
	return complex(float64(sums[0])+float64(sums[1]), float64(sums[2])-float64(sums[3]))
}

// OddPolynomial sets dst[n] to src[n] times the sum over i of terms[i]*p^i, where p is
// scale*|src[n]|², or limit if that is less. The slices may be the same, and of
// any length; a sample's result does not depend on its place.
func OddPolynomial(dst, src, terms []complex64, scale, limit float32) {
	dst = dst[:len(src)]
	if level == Portable {
		for n, x := range src {
			power := min(scale*(real(x)*real(x)+imag(x)*imag(x)), limit)
			var re, im float32
			for i := len(terms) - 1; i >= 0; i-- {
				re, im = re*power+real(terms[i]), im*power+imag(terms[i])
			}
			dst[n] = complex(re*real(x)-im*imag(x), re*imag(x)+im*real(x))
		}
		return
	}
	whole, highest := len(src)&^7, &terms[len(terms)-1]
	switch {
	case whole == 0:
	case level == AVX512:
		oddPolynomialAVX512(&dst[0], &src[0], highest, len(terms), whole/8, scale, limit)
	default:
		oddPolynomialAVX2(&dst[0], &src[0], highest, len(terms), whole/4, scale, limit)
	}
	if whole < len(src) {
		var rest [8]complex64
		copy(rest[:], src[whole:])
		oddPolynomialAVX2(&rest[0], &rest[0], highest, len(terms), 2, scale, limit)
		copy(dst[whole:], rest[:])
	}
}
