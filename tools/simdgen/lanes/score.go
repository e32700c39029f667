package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"

	"github.com/gr-undertone/undertone/tools/simdgen/isa"
)

// spectrum does two vectors of frequencies, and their mirror images.
func (g generator) spectrum() {
	g.Func("spectrum", "func(power, twiddles *float32, count int, ring *float32, offset, strideBytes, ringBytes int) float32")
	twiddles, ring, offset := isa.Argument("twiddles"), isa.Argument("ring"), isa.Argument("offset")
	stride, ringBytes := isa.Argument("strideBytes"), isa.Argument("ringBytes")
	var byCosine, bySine [2]pair
	for i := range 2 {
		byCosine[i], bySine[i] = g.zeroPair(), g.zeroPair()
	}
	isa.Repeat("symbols", isa.Argument("count"), func() {
		address := operand.Mem{Base: ring, Index: offset, Scale: 1}
		phasor := pair{g.Broadcast(address), g.Broadcast(address.Offset(row))}
		for i := range 2 {
			cosine, sine := g.Load(isa.At(twiddles, i*g.Bytes)), g.Load(isa.At(twiddles, 2*row+i*g.Bytes))
			for part := range phasor {
				build.VFMADD231PS(phasor[part], cosine, byCosine[i][part])
				build.VFMADD231PS(phasor[part], sine, bySine[i][part])
			}
		}
		isa.Advance(4*row, twiddles)
		build.ADDQ(stride, offset)
		wrapped := isa.Copy(offset)
		build.SUBQ(ringBytes, wrapped)
		build.CMOVQGE(wrapped, offset)
	})
	power, largest := isa.Argument("power"), g.Zero()
	for i := range 2 {
		for mirror, ops := range [][2]func(...operand.Op){{build.VADDPS, build.VSUBPS}, {build.VSUBPS, build.VADDPS}} {
			re, im := g.apply(ops[0], byCosine[i][0], bySine[i][1]), g.apply(ops[1], byCosine[i][1], bySine[i][0])
			build.VMULPS(re, re, re)
			build.VFMADD231PS(im, im, re)
			build.VMOVUPS(re, isa.At(power, mirror*2*row+i*g.Bytes))
			build.VMAXPS(re, largest, largest)
		}
	}
	build.Store(g.Reduce(build.VMAXPS, largest, 1), build.ReturnIndex(0))
	g.Return()
}

func (g generator) posterior() {
	g.Func("posterior", "func(out, sums *float32, q int, axis *float32)")
	sums, q := isa.Argument("sums"), isa.Argument("q")
	axis := g.loadPair(isa.At(isa.Argument("axis"), 0))
	build.SHRQ(operand.U8(1), q)
	eachShift := func(label string, body func(set int, sum pair)) {
		sum := isa.Copy(sums)
		isa.Repeat(label, isa.Copy(q), func() {
			for set := range 2 {
				body(set, g.loadPair(isa.At(sum, set*complexRow)))
			}
			isa.Advance(2*complexRow, sum)
		})
	}
	largest := [2]vector{g.constant(-math.MaxFloat32), g.constant(-math.MaxFloat32)}
	eachShift("largest", func(set int, sum pair) {
		build.VMULPS(axis[0], sum[0], sum[0])
		build.VFMADD231PS(axis[1], sum[1], sum[0])
		build.VMAXPS(sum[0], largest[set], largest[set])
	})
	out, top := isa.Argument("out"), g.apply(build.VMAXPS, largest[0], largest[1])
	build.VMOVUPS(top, isa.At(out, 0))
	bias, floor := g.apply(build.VSUBPS, g.constant(127*mantissa), top), g.constant(64*mantissa)
	weights, means := [2]vector{g.Zero(), g.Zero()}, [2]pair{g.zeroPair(), g.zeroPair()}
	eachShift("weights", func(set int, sum pair) {
		weight := g.Vector()
		build.VMOVAPS(bias, weight)
		for part := range sum {
			build.VFMADD231PS(axis[part], sum[part], weight)
		}
		build.VMAXPS(floor, weight, weight)
		build.VCVTTPS2DQ(weight, weight)
		build.VADDPS(weight, weights[set], weights[set])
		for part := range sum {
			build.VFMADD231PS(weight, sum[part], means[set][part])
		}
	})
	total := g.apply(build.VADDPS, weights[0], weights[1])
	build.VMOVUPS(total, isa.At(out, row))
	for part := range 2 {
		mean := g.apply(build.VADDPS, means[0][part], means[1][part])
		build.VMOVUPS(g.apply(build.VDIVPS, mean, total), isa.At(out, (2+part)*row))
	}
	g.Return()
}
