package simd

import "math"

// ExponentLimit bounds the arguments of Exponentials, so that every result is a normal float32.
const ExponentLimit = 80

// Exponentials replaces each x by e^x. Arguments are limited to ±ExponentLimit,
// and NaN counts as the lowest. A result does not depend on its place in the call.
func Exponentials(x []float32) {
	if level == Portable {
		for i, value := range x {
			if !(value > -ExponentLimit) {
				value = -ExponentLimit
			}
			x[i] = float32(math.Exp(float64(min(value, ExponentLimit))))
		}
		return
	}
	whole := len(x) / Lanes * Lanes
	exponentialRows(x[:whole])
	if whole < len(x) {
		var rest Row
		copy(rest[:], x[whole:])
		exponentialRows(rest[:])
		copy(x[whole:], rest[:])
	}
}

func exponentialRows(x []float32) {
	switch {
	case len(x) == 0:
	case level == AVX512:
		exponentialsAVX512(&x[0], &x[0], len(x)/16, ExponentLimit)
	default:
		exponentialsAVX2(&x[0], &x[0], len(x)/8, ExponentLimit)
	}
}

// LogRatios stores ln(above/below), over the length of dst, which may be either
// of the two. Both must be positive. A result does not depend on its place in the call.
func LogRatios(dst, above, below []float32) {
	above, below = above[:len(dst):len(above)], below[:len(dst):len(below)]
	if level == Portable {
		for i := range dst {
			dst[i] = float32(math.Log(float64(above[i]) / float64(below[i])))
		}
		return
	}
	whole := len(dst) / Lanes * Lanes
	logRatioRows(dst[:whole], above, below)
	if whole < len(dst) {
		var rest, divisors Row
		copy(rest[:], above[whole:])
		copy(divisors[:], below[whole:])
		logRatioRows(rest[:], rest[:], divisors[:])
		copy(dst[whole:], rest[:])
	}
}

func logRatioRows(dst, above, below []float32) {
	switch {
	case len(dst) == 0:
	case level == AVX512:
		logRatiosAVX512(&dst[0], &above[0], &below[0], len(dst)/16)
	default:
		logRatiosAVX2(&dst[0], &above[0], &below[0], len(dst)/8)
	}
}
