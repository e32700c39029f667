// Command trellis generates the kernels of the BCJR algorithm.
// internal/simd/trellis.go and trellis_math.go say what each computes.
package main

import (
	"github.com/mmcloughlin/avo/build"

	"github.com/gr-undertone/undertone/tools/simdgen/isa"
)

func main() {
	for _, set := range isa.Sets {
		metrics(set)
		sweep(set)
		weigh(set)
		exponentials(set)
		logRatios(set)
	}
	build.Generate()
}
