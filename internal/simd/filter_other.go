//go:build !amd64

package simd

// The level is always Portable here, so these stand-ins are never called.

func polyphaseAVX2(dst *complex64, count int, src *complex64, position uint64, step uint64, taps *float32, groups int, phases int) {
	panic(level)
}
func powersAVX2(src *complex64, groups int) (sum float32, peak float32)         { panic(level) }
func scaleSamplesAVX2(dst *complex64, src *complex64, groups int, gain float32) { panic(level) }
func polyphaseAVX512(dst *complex64, count int, src *complex64, position uint64, step uint64, taps *float32, groups int, phases int) {
	panic(level)
}
func powersAVX512(src *complex64, groups int) (sum float32, peak float32)         { panic(level) }
func scaleSamplesAVX512(dst *complex64, src *complex64, groups int, gain float32) { panic(level) }
