//go:build !amd64

package simd

// The level is always Portable here, so these stand-ins are never called.

func trellisMetricsAVX2(dst *float32, llr *float32, shuffles *uint32, vectors int, limit float32) {
	panic(level)
}
func trellisSweepAVX2(forward *float32, backward *float32, firstWeights *float32, lastWeights *float32, groups *uint32, shuffles *uint32, rowBytes int, steps int, total float32, floor float32) {
	panic(level)
}
func trellisWeighAVX2(zeros *float32, ones *float32, forward *float32, backward *float32, weights *float32, groups *uint32, shuffles *uint32, rowBytes int, steps int) {
	panic(level)
}
func exponentialsAVX2(dst *float32, src *float32, vectors int, limit float32) { panic(level) }
func logRatiosAVX2(dst *float32, above *float32, below *float32, vectors int) { panic(level) }
func trellisMetricsAVX512(dst *float32, llr *float32, shuffles *uint32, vectors int, limit float32) {
	panic(level)
}
func trellisSweepAVX512(forward *float32, backward *float32, firstWeights *float32, lastWeights *float32, groups *uint32, shuffles *uint32, rowBytes int, steps int, total float32, floor float32) {
	panic(level)
}
func trellisWeighAVX512(zeros *float32, ones *float32, forward *float32, backward *float32, weights *float32, groups *uint32, shuffles *uint32, rowBytes int, steps int) {
	panic(level)
}
func exponentialsAVX512(dst *float32, src *float32, vectors int, limit float32) { panic(level) }
func logRatiosAVX512(dst *float32, above *float32, below *float32, vectors int) { panic(level) }
