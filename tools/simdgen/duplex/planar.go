package main

import (
	"github.com/gr-undertone/undertone/tools/simdgen/isa"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// unroll complex sums make eight chains of multiply-adds, which hides their latency.
const unroll = 4

// filterPlanar adds sum_k taps[k]*x[n+k] to dst[n], for groups of unroll vectors.
func filterPlanar(set isa.Set) {
	set.Func("filterPlanar", "func(dstRe, dstIm, xRe, xIm *float32, taps *complex64, tapCount, groups int)")
	dstRe, dstIm := isa.Argument("dstRe"), isa.Argument("dstIm")
	xRe, xIm := isa.Argument("xRe"), isa.Argument("xIm")
	isa.Repeat("group", isa.Argument("groups"), func() {
		var sumRe, sumIm [unroll]reg.VecVirtual
		for i := range unroll {
			sumRe[i], sumIm[i] = set.Load(isa.At(dstRe, i*set.Bytes)), set.Load(isa.At(dstIm, i*set.Bytes))
		}
		tap, re, im := isa.Argument("taps"), isa.Copy(xRe), isa.Copy(xIm)
		isa.Repeat("tap", isa.Argument("tapCount"), func() {
			tapRe, tapIm := set.Broadcast(isa.At(tap, 0)), set.Broadcast(isa.At(tap, 4))
			for i := range unroll {
				a, b := set.Load(isa.At(re, i*set.Bytes)), set.Load(isa.At(im, i*set.Bytes))
				build.VFMADD231PS(a, tapRe, sumRe[i])
				build.VFMADD231PS(a, tapIm, sumIm[i])
				build.VFNMADD231PS(b, tapIm, sumRe[i])
				build.VFMADD231PS(b, tapRe, sumIm[i])
			}
			isa.Advance(8, tap)
			isa.Advance(4, re, im)
		})
		for i := range unroll {
			build.VMOVUPS(sumRe[i], isa.At(dstRe, i*set.Bytes))
			build.VMOVUPS(sumIm[i], isa.At(dstIm, i*set.Bytes))
		}
		isa.Advance(unroll*set.Bytes, dstRe, dstIm, xRe, xIm)
	})
	set.Return()
}

// correlatePlanar sets dst[k] to sum_n conj(a[n])*b[n+k], for groups of unroll lags.
func correlatePlanar(set isa.Set) {
	set.Func("correlatePlanar", "func(dst *complex64, aRe, aIm, bRe, bIm *float32, vectors, groups int)")
	dst, bRe, bIm := isa.Argument("dst"), isa.Argument("bRe"), isa.Argument("bIm")
	isa.Repeat("group", isa.Argument("groups"), func() {
		var sumRe, sumIm [unroll]reg.VecVirtual
		for i := range unroll {
			sumRe[i], sumIm[i] = set.Zero(), set.Zero()
		}
		aRe, aIm, re, im := isa.Argument("aRe"), isa.Argument("aIm"), isa.Copy(bRe), isa.Copy(bIm)
		isa.Repeat("vector", isa.Argument("vectors"), func() {
			p, q := set.Load(isa.At(aRe, 0)), set.Load(isa.At(aIm, 0))
			for i := range unroll {
				r, s := set.Load(isa.At(re, 4*i)), set.Load(isa.At(im, 4*i))
				build.VFMADD231PS(p, r, sumRe[i])
				build.VFMADD231PS(p, s, sumIm[i])
				build.VFMADD231PS(q, s, sumRe[i])
				build.VFNMADD231PS(q, r, sumIm[i])
			}
			isa.Advance(set.Bytes, aRe, aIm, re, im)
		})
		for i := 0; i < unroll; i += 2 {
			storeTotals(set, isa.At(dst, 8*i), sumRe[i], sumIm[i], sumRe[i+1], sumIm[i+1])
		}
		isa.Advance(8*unroll, dst)
		isa.Advance(4*unroll, bRe, bIm)
	})
	set.Return()
}

// addNeighbours is VHADDPS, which AVX-512 lacks.
func addNeighbours(set isa.Set, a, b reg.VecVirtual) reg.VecVirtual {
	even, odd := set.Vector(), set.Vector()
	build.VSHUFPS(operand.U8(0x88), b, a, even)
	build.VSHUFPS(operand.U8(0xdd), b, a, odd)
	build.VADDPS(odd, even, even)
	return even
}

// addQuarters adds the 128-bit parts of a vector, as float32.
func addQuarters(set isa.Set, vector reg.VecVirtual) reg.Register {
	return foldTo128(set, vector, build.VADDPS)
}

func foldTo128(set isa.Set, vector reg.VecVirtual, add func(...operand.Op)) reg.Register {
	upper := set.Vector()
	if set.Wide() {
		build.VEXTRACTF64X4(operand.U8(1), vector, upper.AsY())
		add(upper.AsY(), vector.AsY(), vector.AsY())
		build.VEXTRACTF32X4(operand.U8(1), vector.AsY(), upper.AsX())
	} else {
		build.VEXTRACTF128(operand.U8(1), vector, upper.AsX())
	}
	add(upper.AsX(), vector.AsX(), vector.AsX())
	return vector.AsX()
}
