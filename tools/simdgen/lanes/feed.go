package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gr-undertone/undertone/tools/simdgen/isa"
)

// rotated emits the loop that both feeding kernels share: filter, rotate, store.
func (g generator) rotated(filter func(sum pair)) {
	dst, count, rotor := isa.Argument("dst"), isa.Argument("count"), isa.Argument("rotor")
	phase, step := g.loadPair(isa.At(rotor, 0)), g.loadPair(isa.At(rotor, complexRow))
	isa.Repeat("rows", count, func() {
		sum := g.zeroPair()
		filter(sum)
		storePair(g.multiply(sum, phase), isa.At(dst, 0))
		next := g.multiply(phase, step)
		build.VMOVAPS(next[0], phase[0])
		build.VMOVAPS(next[1], phase[1])
		isa.Advance(complexRow, dst)
	})
	storePair(phase, isa.At(rotor, 0))
	g.Return()
}

func (g generator) spread() {
	g.Func("spread", "func(dst *float32, count int, rotor *float32, src *complex64, strideBytes int, taps *float32, tapPairs int)")
	src, stride, taps, tapPairs := isa.Argument("src"), isa.Argument("strideBytes"), isa.Argument("taps"), isa.Argument("tapPairs")
	g.rotated(func(sum pair) {
		sample, tap := isa.Copy(src), isa.Copy(taps)
		isa.Repeat("taps", isa.Copy(tapPairs), func() {
			for i := range 2 {
				weight := g.Load(isa.At(tap, i*row))
				for part := range sum {
					build.VFMADD231PS(g.Broadcast(isa.At(sample, 8*i+4*part)), weight, sum[part])
				}
			}
			isa.Advance(16, sample)
			isa.Advance(2*row, tap)
		})
		build.ADDQ(stride, src)
	})
}

func (g generator) gather() {
	g.Func("gather", "func(dst *float32, count int, rotor *float32, re, im *float32, starts *int32, strideBytes int, taps *float32, tapCount int)")
	planes := []reg.Register{isa.Argument("re"), isa.Argument("im")}
	starts, stride, taps, tapCount := isa.Argument("starts"), isa.Argument("strideBytes"), isa.Argument("taps"), isa.Argument("tapCount")
	g.rotated(func(sum pair) {
		index := isa.Copy(tapCount)
		isa.Repeat("taps", index, func() {
			start := build.GP64()
			build.MOVLQSX(operand.Mem{Base: starts, Index: index, Scale: 4, Disp: -4}, start)
			weight := g.Broadcast(operand.Mem{Base: taps, Index: index, Scale: 4, Disp: -4})
			for part, plane := range planes {
				build.VFMADD231PS(operand.Mem{Base: plane, Index: start, Scale: 4}, weight, sum[part])
			}
		})
		build.ADDQ(stride, starts)
	})
}
