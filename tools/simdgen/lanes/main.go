// Command lanes generates the kernels that work on rows of 16 independent
// lanes. An AVX2 kernel does half of each row, and is called twice.
// internal/simd/lanes.go says what each computes.
package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gr-undertone/undertone/tools/simdgen/isa"
)

// Sizes in bytes.
const (
	row        = 64
	complexRow = 2 * row
	statistics = 3 * row
)

func main() {
	for _, set := range isa.Sets {
		g := generator{set}
		g.spread()
		g.gather()
		for _, steps := range []int{1, 4} {
			g.slide("slideOnly", steps, g.floats(), nil)
			g.slide("slidePeak", steps, g.packed(), func() statistic { return peak{g, g.Zero()} })
			g.slide("slideSoft", steps, g.floats(), func() statistic { return soft{g, g.Zero(), g.zeroPair()} })
		}
		g.accumulate()
		g.spectrum()
		g.posterior()
	}
	build.Generate()
}

type generator struct{ isa.Set }

type vector = reg.VecVirtual

// pair is the real and the imaginary part of a row.
type pair [2]vector

func (g generator) zeroPair() pair { return pair{g.Zero(), g.Zero()} }

func (g generator) loadPair(address operand.Mem) pair {
	return pair{g.Load(address), g.Load(address.Offset(row))}
}

func storePair(p pair, address operand.Mem) {
	build.VMOVUPS(p[0], address)
	build.VMOVUPS(p[1], address.Offset(row))
}

// apply returns a new register with op(b, a), which Go's assembler reads as a op b.
func (g generator) apply(op func(...operand.Op), a vector, b operand.Op) vector {
	result := g.Vector()
	op(b, a, result)
	return result
}

func (g generator) multiply(a, b pair) pair {
	re, im := g.apply(build.VMULPS, a[0], b[0]), g.apply(build.VMULPS, a[0], b[1])
	build.VFNMADD231PS(a[1], b[1], re)
	build.VFMADD231PS(a[1], b[0], im)
	return pair{re, im}
}

var constants = map[float32]operand.Mem{}

func (g generator) constant(value float32) vector {
	if _, made := constants[value]; !made {
		constants[value] = build.ConstData(fmt.Sprintf("lanes%08x", math.Float32bits(value)), operand.U32(math.Float32bits(value)))
	}
	return g.Broadcast(constants[value])
}
