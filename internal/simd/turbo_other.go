//go:build !amd64

package simd

// The level is always Portable here, so these stand-ins are never called.

func turboRecursionsAVX2(inputs *float32, parities *float32, forward *float32, backward *float32, steps int, table *uint32) {
	panic(level)
}
func turboExtrinsicsAVX2(extrinsic *float32, parities *float32, forward *float32, backward *float32, steps int, table *uint32, half float32) {
	panic(level)
}
