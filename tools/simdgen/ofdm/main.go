// Command ofdm generates the kernels of the OFDM radio.
// internal/simd/ofdm.go says what each computes.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gr-undertone/undertone/tools/simdgen/isa"
)

func main() {
	for _, set := range isa.Sets {
		addRows(set)
		butterflies(set)
		dotConj(set)
		oddPolynomial(set)
	}
	build.Generate()
}

// swapParts is the VPERMILPS pattern that exchanges I and Q.
const swapParts = operand.U8(0xb1)

func addRows(s isa.Set) {
	const chains = 8 // hides the latency of a multiply-add
	s.Func("addRows", "func(dst, src, weights *float32, rows, strideBytes, groups int)")
	dst, src, stride := isa.Argument("dst"), isa.Argument("src"), isa.Argument("strideBytes")
	isa.Repeat("group", isa.Argument("groups"), func() {
		var sums [chains]reg.VecVirtual
		for i := range sums {
			sums[i] = s.Load(isa.At(dst, i*s.Bytes))
		}
		weights, row := isa.Argument("weights"), isa.Copy(src)
		isa.Repeat("row", isa.Argument("rows"), func() {
			weight := s.Broadcast(isa.At(weights, 0))
			for i, sum := range sums {
				build.VFMADD231PS(isa.At(row, i*s.Bytes), weight, sum)
			}
			isa.Advance(4, weights)
			build.ADDQ(stride, row)
		})
		for i, sum := range sums {
			build.VMOVUPS(sum, isa.At(dst, i*s.Bytes))
		}
		isa.Advance(chains*s.Bytes, dst, src)
	})
	s.Return()
}

func butterflies(s isa.Set) {
	const rowBytes, stepBytes = 64, 16
	s.Func("butterflies", "func(re, im *float32, steps *uint32, count int)")
	re, im, step := isa.Argument("re"), isa.Argument("im"), isa.Argument("steps")
	isa.Repeat("step", isa.Argument("count"), func() {
		upper, lower := build.GP64(), build.GP64()
		build.MOVLQZX(isa.At(step, 0), upper)
		build.MOVLQZX(isa.At(step, 4), lower)
		cos, sin := s.Broadcast(isa.At(step, 8)), s.Broadcast(isa.At(step, 12))
		for offset := 0; offset < rowBytes; offset += s.Bytes {
			at := func(part, row reg.Register) operand.Mem {
				return operand.Mem{Base: part, Index: row, Scale: 4, Disp: offset}
			}
			p, q, turnedRe, turnedIm := s.Load(at(re, lower)), s.Load(at(im, lower)), s.Vector(), s.Vector()
			build.VMULPS(cos, p, turnedRe)
			build.VMULPS(sin, p, turnedIm)
			build.VFNMADD231PS(sin, q, turnedRe)
			build.VFMADD231PS(cos, q, turnedIm)
			for i, turned := range []reg.VecVirtual{turnedRe, turnedIm} {
				part := []reg.Register{re, im}[i]
				kept, sum := s.Load(at(part, upper)), s.Vector()
				build.VADDPS(turned, kept, sum)
				build.VSUBPS(turned, kept, kept)
				build.VMOVUPS(sum, at(part, upper))
				build.VMOVUPS(kept, at(part, lower))
			}
		}
		isa.Advance(stepBytes, step)
	})
	s.Return()
}

// dotConj stores the sums of ar*br, ai*bi, ar*bi and ai*br.
func dotConj(s isa.Set) {
	const groupBytes = 128
	s.Func("dotConj", "func(sums *[4]float32, a, b *complex64, groups int)")
	a, b := isa.Argument("a"), isa.Argument("b")
	straight, crossed := s.Zero(), s.Zero()
	isa.Repeat("group", isa.Argument("groups"), func() {
		for offset := 0; offset < groupBytes; offset += s.Bytes {
			first, second := s.Load(isa.At(a, offset)), s.Load(isa.At(b, offset))
			build.VFMADD231PS(first, second, straight)
			build.VPERMILPS(swapParts, second, second)
			build.VFMADD231PS(first, second, crossed)
		}
		isa.Advance(groupBytes, a, b)
	})
	sums := isa.Argument("sums")
	build.VMOVSD(s.Reduce(build.VADDPS, straight, 2), isa.At(sums, 0))
	build.VMOVSD(s.Reduce(build.VADDPS, crossed, 2), isa.At(sums, 8))
	s.Return()
}

func oddPolynomial(s isa.Set) {
	s.Func("oddPolynomial", "func(dst, src, highest *complex64, terms, vectors int, scale, limit float32)")
	dst, src := isa.Argument("dst"), isa.Argument("src")
	scale, limit := s.Broadcast(isa.Address("scale")), s.Broadcast(isa.Address("limit"))
	isa.Repeat("vector", isa.Argument("vectors"), func() {
		x, swapped, power := s.Load(isa.At(src, 0)), s.Vector(), s.Vector()
		build.VPERMILPS(swapParts, x, swapped)
		build.VMULPS(x, x, power)
		build.VFMADD231PS(swapped, swapped, power)
		build.VMULPS(scale, power, power)
		build.VMINPS(limit, power, power)
		gainRe, gainIm, term := s.Zero(), s.Zero(), isa.Argument("highest")
		isa.Repeat("term", isa.Argument("terms"), func() {
			build.VFMADD213PS(s.Broadcast(isa.At(term, 0)), power, gainRe)
			build.VFMADD213PS(s.Broadcast(isa.At(term, 4)), power, gainIm)
			isa.Advance(-8, term)
		})
		build.VMULPS(gainIm, swapped, swapped)
		build.VFMADDSUB231PS(gainRe, x, swapped)
		build.VMOVUPS(swapped, isa.At(dst, 0))
		isa.Advance(s.Bytes, dst, src)
	})
	s.Return()
}
