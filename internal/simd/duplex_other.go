//go:build !amd64

package simd

// The level is always Portable here, so none of these is called.

func filterPlanarAVX2(*float32, *float32, *float32, *float32, *complex64, int, int)               {}
func correlatePlanarAVX2(*complex64, *float32, *float32, *float32, *float32, int, int)            {}
func multiplyPlanarAVX2(*float32, *float32, *float32, *float32, *float32, *float32, float32, int) {}
func recurPlanarAVX2(*float32, *float32, *float32, *float32, float32, float32, int)               {}
func subtractPlanarAVX2(*[4]float32, *float32, *float32, *float32, *float32, *float32, *float32, float32, float32, float32, float32, int) {
}
func momentsPlanarAVX2(*[4]float32, *float32, *float32, int)                                        {}
func addScaled128AVX2(*complex128, *complex128, *complex128, int, int, int, int)                    {}
func dotConj128AVX2(*[4]float64, *complex128, *complex128, int)                                     {}
func mixItemsAVX2(*complex64, *complex64, *complex64, int, int, int)                                {}
func filterPlanarAVX512(*float32, *float32, *float32, *float32, *complex64, int, int)               {}
func correlatePlanarAVX512(*complex64, *float32, *float32, *float32, *float32, int, int)            {}
func multiplyPlanarAVX512(*float32, *float32, *float32, *float32, *float32, *float32, float32, int) {}
func recurPlanarAVX512(*float32, *float32, *float32, *float32, float32, float32, int)               {}
func subtractPlanarAVX512(*[4]float32, *float32, *float32, *float32, *float32, *float32, *float32, float32, float32, float32, float32, int) {
}
func momentsPlanarAVX512(*[4]float32, *float32, *float32, int)                     {}
func addScaled128AVX512(*complex128, *complex128, *complex128, int, int, int, int) {}
func dotConj128AVX512(*[4]float64, *complex128, *complex128, int)                  {}
func mixItemsAVX512(*complex64, *complex64, *complex64, int, int, int)             {}
func splitPlanarAVX2(*float32, *float32, *complex64, float32, int)                 {}
