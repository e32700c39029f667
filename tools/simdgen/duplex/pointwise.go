package main

import (
	"github.com/gr-undertone/undertone/tools/simdgen/isa"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// storeTotals stores the sum of the lanes of each of four vectors.
func storeTotals(set isa.Set, address operand.Mem, a, b, c, d reg.VecVirtual) {
	build.VMOVUPS(addQuarters(set, addNeighbours(set, addNeighbours(set, a, b), addNeighbours(set, c, d))), address)
}

// recurPlanar sets dst to (u-centre)*current - norm*previous, for one of the two parts.
func recurPlanar(set isa.Set) {
	set.Func("recurPlanar", "func(dst, current, previous, u *float32, centre, norm float32, vectors int)")
	dst, current, previous, u := isa.Argument("dst"), isa.Argument("current"), isa.Argument("previous"), isa.Argument("u")
	centre, norm := set.Broadcast(isa.Address("centre")), set.Broadcast(isa.Address("norm"))
	isa.Repeat("vector", isa.Argument("vectors"), func() {
		value := set.Load(isa.At(u, 0))
		build.VSUBPS(centre, value, value)
		build.VMULPS(isa.At(current, 0), value, value)
		build.VFNMADD231PS(isa.At(previous, 0), norm, value)
		build.VMOVUPS(value, isa.At(dst, 0))
		isa.Advance(set.Bytes, dst, current, previous, u)
	})
	set.Return()
}

// subtractPlanar sets dst to y - gain*echo - dc, and sums dst*conj(echo), |echo|² and |dst|².
func subtractPlanar(set isa.Set) {
	set.Func("subtractPlanar", "func(sums *[4]float32, dstRe, dstIm, yRe, yIm, echoRe, echoIm *float32, gainRe, gainIm, dcRe, dcIm float32, vectors int)")
	dstRe, dstIm, yRe, yIm := isa.Argument("dstRe"), isa.Argument("dstIm"), isa.Argument("yRe"), isa.Argument("yIm")
	echoRe, echoIm := isa.Argument("echoRe"), isa.Argument("echoIm")
	gainRe, gainIm := set.Broadcast(isa.Address("gainRe")), set.Broadcast(isa.Address("gainIm"))
	dcRe, dcIm := set.Broadcast(isa.Address("dcRe")), set.Broadcast(isa.Address("dcIm"))
	crossRe, crossIm, echoEnergy, energy := set.Zero(), set.Zero(), set.Zero(), set.Zero()
	isa.Repeat("vector", isa.Argument("vectors"), func() {
		re, im := set.Load(isa.At(yRe, 0)), set.Load(isa.At(yIm, 0))
		p, q := set.Load(isa.At(echoRe, 0)), set.Load(isa.At(echoIm, 0))
		build.VSUBPS(dcRe, re, re)
		build.VSUBPS(dcIm, im, im)
		build.VFNMADD231PS(gainRe, p, re)
		build.VFNMADD231PS(gainRe, q, im)
		build.VFMADD231PS(gainIm, q, re)
		build.VFNMADD231PS(gainIm, p, im)
		build.VMOVUPS(re, isa.At(dstRe, 0))
		build.VMOVUPS(im, isa.At(dstIm, 0))
		build.VFMADD231PS(re, p, crossRe)
		build.VFMADD231PS(im, q, crossRe)
		build.VFMADD231PS(im, p, crossIm)
		build.VFNMADD231PS(re, q, crossIm)
		build.VFMADD231PS(p, p, echoEnergy)
		build.VFMADD231PS(q, q, echoEnergy)
		build.VFMADD231PS(re, re, energy)
		build.VFMADD231PS(im, im, energy)
		isa.Advance(set.Bytes, dstRe, dstIm, yRe, yIm, echoRe, echoIm)
	})
	storeTotals(set, isa.At(isa.Argument("sums"), 0), crossRe, crossIm, echoEnergy, energy)
	set.Return()
}

// momentsPlanar sums the two parts, and their squares.
func momentsPlanar(set isa.Set) {
	set.Func("momentsPlanar", "func(sums *[4]float32, re, im *float32, vectors int)")
	parts := [2]reg.Register{isa.Argument("re"), isa.Argument("im")}
	sums, squares := [2]reg.VecVirtual{set.Zero(), set.Zero()}, [2]reg.VecVirtual{set.Zero(), set.Zero()}
	isa.Repeat("vector", isa.Argument("vectors"), func() {
		for i, part := range parts {
			value := set.Load(isa.At(part, 0))
			build.VADDPS(value, sums[i], sums[i])
			build.VFMADD231PS(value, value, squares[i])
		}
		isa.Advance(set.Bytes, parts[:]...)
	})
	storeTotals(set, isa.At(isa.Argument("sums"), 0), sums[0], sums[1], squares[0], squares[1])
	set.Return()
}

// splitPlanar parts and scales interleaved samples, eight at a time. It is bound
// by memory, so AVX2 serves both levels.
func splitPlanar(set isa.Set) {
	set.Func("splitPlanar", "func(re, im *float32, src *complex64, scale float32, vectors int)")
	parts, src := [2]reg.Register{isa.Argument("re"), isa.Argument("im")}, isa.Argument("src")
	scale := set.Broadcast(isa.Address("scale"))
	isa.Repeat("vector", isa.Argument("vectors"), func() {
		low, high := set.Load(isa.At(src, 0)), set.Load(isa.At(src, set.Bytes))
		for i, pick := range []operand.U8{0x88, 0xdd} {
			part := set.Vector()
			build.VSHUFPS(pick, high, low, part)
			build.VPERMPD(operand.U8(0xd8), part, part)
			build.VMULPS(scale, part, part)
			build.VMOVUPS(part, isa.At(parts[i], 0))
		}
		isa.Advance(set.Bytes, parts[:]...)
		isa.Advance(2*set.Bytes, src)
	})
	set.Return()
}

// multiplyPlanar sets dst to a*b, or to a*conj(b) where sign is -1.
func multiplyPlanar(set isa.Set) {
	set.Func("multiplyPlanar", "func(dstRe, dstIm, aRe, aIm, bRe, bIm *float32, sign float32, vectors int)")
	dstRe, dstIm := isa.Argument("dstRe"), isa.Argument("dstIm")
	aRe, aIm, bRe, bIm := isa.Argument("aRe"), isa.Argument("aIm"), isa.Argument("bRe"), isa.Argument("bIm")
	sign := set.Broadcast(isa.Address("sign"))
	isa.Repeat("vector", isa.Argument("vectors"), func() {
		p, q := set.Load(isa.At(aRe, 0)), set.Load(isa.At(aIm, 0))
		r, s := set.Load(isa.At(bRe, 0)), set.Load(isa.At(bIm, 0))
		re, im := set.Vector(), set.Vector()
		build.VMULPS(sign, s, s)
		build.VMULPS(p, r, re)
		build.VMULPS(p, s, im)
		build.VFNMADD231PS(q, s, re)
		build.VFMADD231PS(q, r, im)
		build.VMOVUPS(re, isa.At(dstRe, 0))
		build.VMOVUPS(im, isa.At(dstIm, 0))
		isa.Advance(set.Bytes, dstRe, dstIm, aRe, aIm, bRe, bIm)
	})
	set.Return()
}
