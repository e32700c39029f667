package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gr-undertone/undertone/tools/simdgen/isa"
)

// These match the constants of the same names in internal/simd.
const (
	llrLimit   = 1e30
	llrRange   = 15
	costPerNat = 8
)

// limited loads log-likelihoods, with stand-ins for infinity and NaN.
func (k kernel) limited(llr operand.Mem, bytes int) message {
	m := k.load(llr, bytes)
	for _, vector := range m {
		// Where either operand is NaN, the result is the first one written here.
		VMAXPS(splatFloat("MinusLimit", -llrLimit), vector, vector)
		VMINPS(splatFloat("Limit", llrLimit), vector, vector)
	}
	return m
}

// largest returns a register with m's largest float everywhere.
func (k kernel) largest(m message) reg.VecVirtual {
	top := k.Vector()
	VBROADCASTSS(k.foldWords(VMAXPS, m), top)
	return top
}

// under turns m into how far each value is under top, down to -llrRange.
func under(top reg.VecVirtual, m message) message {
	for _, vector := range m {
		VSUBPS(top, vector, vector)
		VMAXPS(splatFloat("MinusRange", -llrRange), vector, vector)
	}
	return m
}

// relative loads log-likelihoods and returns how far each is under the largest.
func (k kernel) relative(llr operand.Mem) message {
	m := k.limited(llr, 4*q)
	return under(k.largest(m), m)
}

// exp uses up x.
func (k kernel) exp(x reg.VecVirtual) reg.VecVirtual {
	// exp(x) = 2^n exp(x - n ln 2). Adding 1.5 * 2^23 rounds, and leaves n in the low bits.
	rounder := splatFloat("Rounder", 3<<22)
	biased, n := k.Load(rounder), k.Vector()
	VFMADD231PS(splatFloat("Log2E", math.Log2E), x, biased)
	VSUBPS(rounder, biased, n)
	VFNMADD231PS(splatFloat("Ln2", math.Ln2), n, x)
	series := k.Load(splatFloat("Term5", 1.0/120))
	for _, term := range []operand.Mem{
		splatFloat("Term4", 1.0/24), splatFloat("Term3", 1.0/6), splatFloat("Term2", 0.5), splatFloat("One", 1), splatFloat("One", 1),
	} {
		VFMADD213PS(term, x, series)
	}
	VPSLLD(operand.U8(23), biased, biased)
	VPADDD(biased, series, series)
	return series
}

func (k kernel) likelihoods() {
	k.Func("likelihoods", "func(dst, llr *float32, count int)")
	dst, llr := argument("dst"), argument("llr")
	isa.Repeat("message", isa.Argument("count"), func() {
		for i, x := range k.relative(llr) {
			VMOVUPS(k.exp(x), dst.Offset(i*k.Bytes))
		}
		isa.Advance(4*q, dst.Base, llr.Base)
	})
	k.Return()
}

func (k kernel) costs() {
	k.Func("costs", "func(dst *uint8, llr *float32, count int)")
	dst, llr := argument("dst"), argument("llr")
	isa.Repeat("message", isa.Argument("count"), func() {
		m := k.relative(llr)
		for _, vector := range m {
			VMULPS(splatFloat("CostScale", -costPerNat), vector, vector)
			VCVTPS2DQ(vector, vector)
		}
		// Packing works within 16-byte lanes, so the words are put back in order after it.
		lanes := k.Bytes / 16
		order := k.Load(table("PackOrder"+k.Name, 16, func(i int) uint32 { return uint32(i%lanes*4 + i/lanes) }))
		for i := 0; i < len(m); i += 4 {
			VPACKSSDW(m[i+1], m[i], m[i])
			VPACKSSDW(m[i+3], m[i+2], m[i+2])
			VPACKUSWB(m[i+2], m[i], m[i])
			VPERMD(m[i], order, m[i])
			VMOVUPS(m[i], dst.Offset(i/4*k.Bytes))
		}
		isa.Advance(q, dst.Base)
		isa.Advance(4*q, llr.Base)
	})
	k.Return()
}
