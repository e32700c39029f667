//go:build !amd64

package simd

// The level is always Portable here, so these stand-ins are never called.

func addRowsAVX2(dst *float32, src *float32, weights *float32, rows int, strideBytes int, groups int) {
	panic(level)
}
func butterfliesAVX2(re *float32, im *float32, steps *uint32, count int)   { panic(level) }
func dotConjAVX2(sums *[4]float32, a *complex64, b *complex64, groups int) { panic(level) }
func oddPolynomialAVX2(dst *complex64, src *complex64, highest *complex64, terms int, vectors int, scale float32, limit float32) {
	panic(level)
}
func addRowsAVX512(dst *float32, src *float32, weights *float32, rows int, strideBytes int, groups int) {
	panic(level)
}
func butterfliesAVX512(re *float32, im *float32, steps *uint32, count int)   { panic(level) }
func dotConjAVX512(sums *[4]float32, a *complex64, b *complex64, groups int) { panic(level) }
func oddPolynomialAVX512(dst *complex64, src *complex64, highest *complex64, terms int, vectors int, scale float32, limit float32) {
	panic(level)
}
