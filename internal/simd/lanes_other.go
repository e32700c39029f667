//go:build !amd64

package simd

// The level is always Portable here, so these stand-ins are never called.

func spreadAVX2(dst *float32, count int, rotor *float32, src *complex64, strideBytes int, taps *float32, tapPairs int) {
	panic(level)
}
func gatherAVX2(dst *float32, count int, rotor *float32, re *float32, im *float32, starts *int32, strideBytes int, taps *float32, tapCount int) {
	panic(level)
}
func slideOnly1AVX2(sums *float32, q int, enter *float32, leave *float32, passes int, patterns *uint32, position int, tables *float32, out *float32) {
	panic(level)
}
func slidePeak1AVX2(sums *float32, q int, enter *float32, leave *float32, passes int, patterns *uint32, position int, tables *float32, out *float32) {
	panic(level)
}
func slideSoft1AVX2(sums *float32, q int, enter *float32, leave *float32, passes int, patterns *uint32, position int, tables *float32, out *float32) {
	panic(level)
}
func slideOnly4AVX2(sums *float32, q int, enter *float32, leave *float32, passes int, patterns *uint32, position int, tables *float32, out *float32) {
	panic(level)
}
func slidePeak4AVX2(sums *float32, q int, enter *float32, leave *float32, passes int, patterns *uint32, position int, tables *float32, out *float32) {
	panic(level)
}
func slideSoft4AVX2(sums *float32, q int, enter *float32, leave *float32, passes int, patterns *uint32, position int, tables *float32, out *float32) {
	panic(level)
}
func accumulateAVX2(totals *float32, count int, enter *float32, leave *float32, largest *float32) {
	panic(level)
}
func spectrumAVX2(power *float32, twiddles *float32, count int, ring *float32, offset int, strideBytes int, ringBytes int) float32 {
	panic(level)
}
func posteriorAVX2(out *float32, sums *float32, q int, axis *float32) { panic(level) }
func spreadAVX512(dst *float32, count int, rotor *float32, src *complex64, strideBytes int, taps *float32, tapPairs int) {
	panic(level)
}
func gatherAVX512(dst *float32, count int, rotor *float32, re *float32, im *float32, starts *int32, strideBytes int, taps *float32, tapCount int) {
	panic(level)
}
func slideOnly1AVX512(sums *float32, q int, enter *float32, leave *float32, passes int, patterns *uint32, position int, tables *float32, out *float32) {
	panic(level)
}
func slidePeak1AVX512(sums *float32, q int, enter *float32, leave *float32, passes int, patterns *uint32, position int, tables *float32, out *float32) {
	panic(level)
}
func slideSoft1AVX512(sums *float32, q int, enter *float32, leave *float32, passes int, patterns *uint32, position int, tables *float32, out *float32) {
	panic(level)
}
func slideOnly4AVX512(sums *float32, q int, enter *float32, leave *float32, passes int, patterns *uint32, position int, tables *float32, out *float32) {
	panic(level)
}
func slidePeak4AVX512(sums *float32, q int, enter *float32, leave *float32, passes int, patterns *uint32, position int, tables *float32, out *float32) {
	panic(level)
}
func slideSoft4AVX512(sums *float32, q int, enter *float32, leave *float32, passes int, patterns *uint32, position int, tables *float32, out *float32) {
	panic(level)
}
func accumulateAVX512(totals *float32, count int, enter *float32, leave *float32, largest *float32) {
	panic(level)
}
func spectrumAVX512(power *float32, twiddles *float32, count int, ring *float32, offset int, strideBytes int, ringBytes int) float32 {
	panic(level)
}
func posteriorAVX512(out *float32, sums *float32, q int, axis *float32) { panic(level) }
