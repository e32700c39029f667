package main

import (
	"github.com/gr-undertone/undertone/tools/simdgen/isa"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// swap128 returns the vector with the two parts of each complex128 exchanged.
func swap128(set isa.Set, vector reg.VecVirtual) reg.VecVirtual {
	swapped := set.Vector()
	build.VPERMILPD(operand.U8(0x55), vector, swapped)
	return swapped
}

// addScaled128 adds scales[i] times row i of x to row i of dst. A stride of 0 repeats one row.
func addScaled128(set isa.Set) {
	set.Func("addScaled128", "func(dst, x, scales *complex128, dstStride, xStride, rows, vectors int)")
	dstRow, xRow, scale := isa.Argument("dst"), isa.Argument("x"), isa.Argument("scales")
	dstStride, xStride := isa.Argument("dstStride"), isa.Argument("xStride")
	isa.Repeat("row", isa.Argument("rows"), func() {
		dst, x, re, im := isa.Copy(dstRow), isa.Copy(xRow), set.Vector(), set.Vector()
		build.VBROADCASTSD(isa.At(scale, 0), re)
		build.VBROADCASTSD(isa.At(scale, 8), im)
		isa.Repeat("vector", isa.Argument("vectors"), func() {
			value := set.Load(isa.At(x, 0))
			cross := swap128(set, value)
			build.VFMADDSUB213PD(isa.At(dst, 0), im, cross)
			build.VFMADDSUB231PD(value, re, cross)
			build.VMOVUPS(cross, isa.At(dst, 0))
			isa.Advance(set.Bytes, dst, x)
		})
		build.ADDQ(dstStride, dstRow)
		build.ADDQ(xStride, xRow)
		isa.Advance(16, scale)
	})
	set.Return()
}

// dotConj128 stores the sums of re(a)re(b), im(a)im(b), re(a)im(b) and im(a)re(b), over pairs of vectors.
func dotConj128(set isa.Set) {
	set.Func("dotConj128", "func(sums *[4]float64, a, b *complex128, pairs int)")
	a, b := isa.Argument("a"), isa.Argument("b")
	straight, crossed := [2]reg.VecVirtual{set.Zero(), set.Zero()}, [2]reg.VecVirtual{set.Zero(), set.Zero()}
	isa.Repeat("pair", isa.Argument("pairs"), func() {
		for i := range 2 {
			p, q := set.Load(isa.At(a, i*set.Bytes)), set.Load(isa.At(b, i*set.Bytes))
			build.VFMADD231PD(p, q, straight[i])
			build.VFMADD231PD(p, swap128(set, q), crossed[i])
		}
		isa.Advance(2*set.Bytes, a, b)
	})
	sums := isa.Argument("sums")
	for i, halves := range [][2]reg.VecVirtual{straight, crossed} {
		build.VADDPD(halves[1], halves[0], halves[0])
		build.VMOVUPS(foldTo128(set, halves[0], build.VADDPD), isa.At(sums, 16*i))
	}
	set.Return()
}

// mixItems multiplies items by a matrix. Each column is two padded vectors: its
// entries, and its entries times i. A whole vector is stored for each item.
func mixItems(set isa.Set) {
	set.Func("mixItems", "func(dst, src, columns *complex64, inputs, dstStride, items int)")
	dst, src, stride := isa.Argument("dst"), isa.Argument("src"), isa.Argument("dstStride")
	isa.Repeat("item", isa.Argument("items"), func() {
		fromRe, fromIm, column := set.Zero(), set.Zero(), isa.Argument("columns")
		isa.Repeat("input", isa.Argument("inputs"), func() {
			build.VFMADD231PS(isa.At(column, 0), set.Broadcast(isa.At(src, 0)), fromRe)
			build.VFMADD231PS(isa.At(column, set.Bytes), set.Broadcast(isa.At(src, 4)), fromIm)
			isa.Advance(2*set.Bytes, column)
			isa.Advance(8, src)
		})
		build.VADDPS(fromIm, fromRe, fromRe)
		build.VMOVUPS(fromRe, isa.At(dst, 0))
		build.ADDQ(stride, dst)
	})
	set.Return()
}
