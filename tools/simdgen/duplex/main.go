// Command duplex generates the kernels of the cancellers and the spatial filters.
package main

import (
	"github.com/gr-undertone/undertone/tools/simdgen/isa"
	"github.com/mmcloughlin/avo/build"
)

func main() {
	for _, set := range isa.Sets {
		filterPlanar(set)
		correlatePlanar(set)
		multiplyPlanar(set)
		recurPlanar(set)
		subtractPlanar(set)
		momentsPlanar(set)
		addScaled128(set)
		dotConj128(set)
		mixItems(set)
	}
	splitPlanar(isa.Sets[0])
	build.Generate()
}
