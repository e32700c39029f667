//go:build !amd64

package simd

// The level is always Portable here, so these stand-ins are never called.

func spreadAVX2(dst *float32, count int, rotor *float32, src *complex64, strideBytes int, taps *float32, tapPairs int) {
	panic(level)
}
func gatherAVX2(dst *float32, count int, rotor *float32, re *float32, im *float32, starts *int32, strideBytes int, taps *float32, tapCount int) {
	panic(level)
}
func slideOnlyAVX2(sums *float32, q int, enter *float32, leave *float32, steps int, patterns *uint32, position int, table *float32, out *float32) {
	panic(level)
}
func slidePeakAVX2(sums *float32, q int, enter *float32, leave *float32, steps int, patterns *uint32, position int, table *float32, out *float32) {
	panic(level)
}
func slideSoftAVX2(sums *float32, q int, enter *float32, leave *float32, steps int, patterns *uint32, position int, table *float32, out *float32) {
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
func slideOnlyAVX512(sums *float32, q int, enter *float32, leave *float32, steps int, patterns *uint32, position int, table *float32, out *float32) {
	panic(level)
}
func slidePeakAVX512(sums *float32, q int, enter *float32, leave *float32, steps int, patterns *uint32, position int, table *float32, out *float32) {
	panic(level)
}
func slideSoftAVX512(sums *float32, q int, enter *float32, leave *float32, steps int, patterns *uint32, position int, table *float32, out *float32) {
	panic(level)
}
func accumulateAVX512(totals *float32, count int, enter *float32, leave *float32, largest *float32) {
	panic(level)
}
func spectrumAVX512(power *float32, twiddles *float32, count int, ring *float32, offset int, strideBytes int, ringBytes int) float32 {
	panic(level)
}
func posteriorAVX512(out *float32, sums *float32, q int, axis *float32) { panic(level) }
