//go:build !amd64

package simd

// The level is always Portable here, so these stand-ins are never called.

func likelihoodsAVX2(dst *float32, llr *float32, count int)                      { panic(level) }
func costsAVX2(dst *uint8, llr *float32, count int)                              { panic(level) }
func permuteFloatsAVX2(dst *float32, src *float32, routes *byte)                 { panic(level) }
func sumProductAVX2(links *[5]*byte, degree int, scratch *float32)               { panic(level) }
func permuteBytesAVX2(dst *byte, src *byte, routes *byte)                        { panic(level) }
func minConvolveAVX2(dst *uint8, a *uint8, b *uint8)                             { panic(level) }
func minSumReplyAVX2(link *[5]*byte, reply *uint8, listSize int, offset uint8)   { panic(level) }
func likelihoodsAVX512(dst *float32, llr *float32, count int)                    { panic(level) }
func costsAVX512(dst *uint8, llr *float32, count int)                            { panic(level) }
func permuteFloatsAVX512(dst *float32, src *float32, routes *byte)               { panic(level) }
func sumProductAVX512(links *[5]*byte, degree int, scratch *float32)             { panic(level) }
func permuteBytesAVX512(dst *byte, src *byte, routes *byte)                      { panic(level) }
func minConvolveAVX512(dst *uint8, a *uint8, b *uint8)                           { panic(level) }
func minSumReplyAVX512(link *[5]*byte, reply *uint8, listSize int, offset uint8) { panic(level) }
func sumProductOf3AVX512(links *[5]*byte)                                        { panic(level) }
func sumProductOf4AVX512(links *[5]*byte)                                        { panic(level) }
func minMaxConvolveAVX2(dst, a, b *uint8)                                        { panic(level) }
func likelihoodsLoopAVX2(dst, llr *float32, q int)                               { panic(level) }
func hadamardLoopAVX2(dst, src *float32, q int)                                  { panic(level) }
func scaleLoopAVX2(x *float32, q int, scale float32)                             { panic(level) }
func multiplyLoopAVX2(dst, a, b *float32, q int)                                 { panic(level) }
func gatherLoopAVX2(dst, src *float32, sources *uint8, q int)                    { panic(level) }
func deliverLoopAVX2(_, _, _ *float32, _ int, _ float32, _ uint32) uint32        { panic(level) }
func minMaxConvolveAVX512(dst, a, b *uint8)                                      { panic(level) }
func likelihoodsLoopAVX512(dst, llr *float32, q int)                             { panic(level) }
func hadamardLoopAVX512(dst, src *float32, q int)                                { panic(level) }
func scaleLoopAVX512(x *float32, q int, scale float32)                           { panic(level) }
func multiplyLoopAVX512(dst, a, b *float32, q int)                               { panic(level) }
func gatherLoopAVX512(dst, src *float32, sources *uint8, q int)                  { panic(level) }
func deliverLoopAVX512(_, _, _ *float32, _ int, _ float32, _ uint32) uint32      { panic(level) }
