//go:build !amd64

package simd

// The level is always Portable here, so these stand-ins are never called.

func ldpcSumProductAVX2(beliefs *float32, edges *uint32, degree int, size int, replies *float32, told *float32, work *float32, constants *float32) {
	panic(level)
}
func ldpcMinSumAVX2(beliefs *float32, edges *uint32, degree int, size int, replies *float32, told *float32, constants *float32, scale float32, offset float32) {
	panic(level)
}
func ldpcUnsatisfiedAVX2(beliefs *float32, edges *uint32, degree int, size int, valid *uint32) int {
	panic(level)
}
func ldpcSumProductAVX512(beliefs *float32, edges *uint32, degree int, size int, replies *float32, told *float32, work *float32, constants *float32) {
	panic(level)
}
func ldpcMinSumAVX512(beliefs *float32, edges *uint32, degree int, size int, replies *float32, told *float32, constants *float32, scale float32, offset float32) {
	panic(level)
}
func ldpcUnsatisfiedAVX512(beliefs *float32, edges *uint32, degree int, size int, valid *uint32) int {
	panic(level)
}
