package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gr-undertone/undertone/tools/simdgen/isa"
)

const mantissaBits = operand.U8(23)

// constant returns a register with that number in every lane.
func constant(s isa.Set, value float32) reg.VecVirtual {
	bits, vector := build.GP32(), s.Vector()
	build.MOVL(operand.U32(math.Float32bits(value)), bits)
	build.VMOVD(bits, vector.AsX())
	build.VBROADCASTSS(vector.AsX(), vector)
	return vector
}

// polynomial loads coefficients, highest first, and returns what evaluates them.
func polynomial(s isa.Set, coefficients ...float32) func(x reg.VecVirtual) reg.VecVirtual {
	var loaded []reg.VecVirtual
	for _, coefficient := range coefficients {
		loaded = append(loaded, constant(s, coefficient))
	}
	return func(x reg.VecVirtual) reg.VecVirtual {
		sum := s.Vector()
		build.VMOVAPS(loaded[0], sum)
		for _, coefficient := range loaded[1:] {
			build.VFMADD213PS(coefficient, x, sum)
		}
		return sum
	}
}

func exponentials(s isa.Set) {
	s.Func("exponentials", "func(dst, src *float32, vectors int, limit float32)")
	dst, src := isa.Argument("dst"), isa.Argument("src")
	highest, lowest := s.Broadcast(isa.Address("limit")), s.Zero()
	build.VSUBPS(highest, lowest, lowest)
	log2E, ln2 := constant(s, math.Log2E), constant(s, math.Ln2)
	series := polynomial(s, 1./720, 1./120, 1./24, 1./6, 1./2, 1, 1)
	isa.Repeat("vectors", isa.Argument("vectors"), func() {
		x, octaves, rounded := s.Load(isa.At(src, 0)), s.Vector(), s.Vector()
		build.VMAXPS(lowest, x, x)
		build.VMINPS(highest, x, x)
		build.VMULPS(log2E, x, octaves)
		build.VCVTPS2DQ(octaves, octaves)
		build.VCVTDQ2PS(octaves, rounded)
		build.VFNMADD231PS(ln2, rounded, x)
		build.VPSLLD(mantissaBits, octaves, octaves)
		build.VPADDD(series(x), octaves, octaves)
		build.VMOVUPS(octaves, isa.At(dst, 0))
		isa.Advance(s.Bytes, dst, src)
	})
	s.Return()
}

// logRatios splits off the exponents, and takes ln(a/b) = 2·artanh((a-b)/(a+b)) of the mantissas.
func logRatios(s isa.Set) {
	s.Func("logRatios", "func(dst, above, below *float32, vectors int)")
	dst, above, below := isa.Argument("dst"), isa.Argument("above"), isa.Argument("below")
	one, ln2 := constant(s, 1), constant(s, math.Ln2)
	series := polynomial(s, 2./11, 2./9, 2./7, 2./5, 2./3, 2)
	split := func(pointer reg.Register) (mantissa, exponent reg.VecVirtual) {
		mantissa, exponent = s.Load(isa.At(pointer, 0)), s.Vector()
		shifted := s.Vector()
		build.VPSUBD(one, mantissa, exponent)
		build.VPSRAD(mantissaBits, exponent, exponent)
		build.VPSLLD(mantissaBits, exponent, shifted)
		build.VPSUBD(shifted, mantissa, mantissa)
		return mantissa, exponent
	}
	isa.Repeat("vectors", isa.Argument("vectors"), func() {
		a, octaves := split(above)
		b, lower := split(below)
		ratio := s.Vector()
		build.VPSUBD(lower, octaves, octaves)
		build.VCVTDQ2PS(octaves, octaves)
		build.VSUBPS(b, a, ratio)
		build.VADDPS(b, a, a)
		build.VDIVPS(a, ratio, ratio)
		build.VMULPS(ratio, ratio, a)
		build.VMULPS(series(a), ratio, ratio)
		build.VFMADD231PS(ln2, octaves, ratio)
		build.VMOVUPS(ratio, isa.At(dst, 0))
		isa.Advance(s.Bytes, dst, above, below)
	})
	s.Return()
}
