package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gr-undertone/undertone/tools/simdgen/isa"
)

// The rows of ldpcConstants.
const (
	signBitRow = iota
	oneRow
	fractionMaskRow
	sumProductLimitRow
	minSumLimitRow
	toFixedRow
	ln2Row
	exp2Rows
	log2Rows = exp2Rows + 3
)

type constants struct{ reg.Register }

func (c constants) row(index int) operand.Mem { return isa.At(c.Register, 64*index) }

func minSum(s isa.Set) {
	l := newLayer(s, "ldpcMinSum", "replies, told *float32, constants *float32, scale, offset float32)")
	replies, told, c := isa.Argument("replies"), isa.Argument("told"), constants{isa.Argument("constants")}
	signBit, limit, scale := s.Load(c.row(signBitRow)), s.Load(c.row(minSumLimitRow)), s.Broadcast(isa.Address("scale"))
	offset, zero := s.Broadcast(isa.Address("offset")), s.Zero()
	l.eachVector("checks", func() {
		signs, least, second := s.Zero(), l.apply(build.VMOVUPS, limit), l.apply(build.VMOVUPS, limit)
		l.eachEdge("gather", readField, func(column reg.Register) {
			llr := l.gather(column, replies, told)
			build.VXORPS(llr, signs, signs)
			magnitude := l.apply(build.VANDNPS, llr, signBit)
			build.VMINPS(l.apply(build.VMAXPS, magnitude, least), second, second)
			build.VMINPS(magnitude, least, least)
		})
		both := l.apply(build.VXORPS, least, second)
		l.replyBackwards(replies, told, signs, signBit, func(llr reg.VecVirtual) reg.VecVirtual {
			own := l.apply(build.VMINPS, second, l.apply(build.VANDNPS, llr, signBit))
			others := l.apply(build.VXORPS, own, both)
			build.VFMSUB213PS(offset, scale, others)
			return l.apply(build.VMAXPS, zero, others)
		})
	})
	l.scatter()
	s.Return()
}

func sumProduct(s isa.Set) {
	l := newLayer(s, "ldpcSumProduct", "replies, told, work *float32, constants *float32)")
	replies, told, work, c := isa.Argument("replies"), isa.Argument("told"), isa.Argument("work"), constants{isa.Argument("constants")}
	signBit := s.Load(c.row(signBitRow))
	against, evenBefore, oddBefore := isa.At(work, 0), isa.At(work, s.Bytes), isa.At(work, 2*s.Bytes)
	include := func(odds operand.Op, even, odd reg.VecVirtual) {
		before := l.apply(build.VMOVUPS, even)
		build.VFMADD231PS(odds, odd, even)
		build.VFMADD231PS(odds, before, odd)
	}
	l.eachVector("checks", func() {
		signs, even, odd := s.Zero(), s.Load(c.row(oneRow)), s.Zero()
		l.eachEdge("gather", readField, func(column reg.Register) {
			llr := l.gather(column, replies, told)
			build.VXORPS(llr, signs, signs)
			odds := l.oddsAgainst(c, l.apply(build.VANDNPS, llr, signBit))
			build.VMOVUPS(odds, against)
			build.VMOVUPS(even, evenBefore)
			build.VMOVUPS(odd, oddBefore)
			include(odds, even, odd)
			isa.Advance(3*s.Bytes, work)
		})
		even, odd = s.Load(c.row(oneRow)), s.Zero()
		l.replyBackwards(replies, told, signs, signBit, func(reg.VecVirtual) reg.VecVirtual {
			isa.Advance(-3*s.Bytes, work)
			sum := func(withEven, withOdd operand.Mem) reg.VecVirtual {
				return l.apply(build.VADDPS, l.apply(build.VMULPS, withEven, even), l.apply(build.VMULPS, withOdd, odd))
			}
			ratio := l.apply(build.VDIVPS, sum(oddBefore, evenBefore), sum(evenBefore, oddBefore))
			include(against, even, odd)
			return l.logOdds(c, ratio)
		})
	})
	l.scatter()
	s.Return()
}

// polynomial returns constant + f*(c0 + f*(c1 + ...)), where f is the low 23 bits of fixed as a fraction.
func (l layer) polynomial(c constants, firstRow, terms int, fixed reg.VecVirtual, constant operand.Op) reg.VecVirtual {
	f := l.apply(build.VORPS, c.row(oneRow), l.apply(build.VANDPS, c.row(fractionMaskRow), fixed))
	build.VSUBPS(c.row(oneRow), f, f)
	sum := l.Load(c.row(firstRow + terms - 1))
	for term := terms - 2; term >= 0; term-- {
		build.VFMADD213PS(c.row(firstRow+term), f, sum)
	}
	build.VFMADD213PS(constant, f, sum)
	return sum
}

func (l layer) oddsAgainst(c constants, magnitude reg.VecVirtual) reg.VecVirtual {
	build.VMINPS(c.row(sumProductLimitRow), magnitude, magnitude)
	fixed := l.apply(build.VCVTTPS2DQ, l.apply(build.VMULPS, c.row(toFixedRow), magnitude))
	whole := l.apply(build.VANDNPS, fixed, l.Load(c.row(fractionMaskRow)))
	return l.apply(build.VPADDD, whole, l.polynomial(c, exp2Rows, 3, fixed, c.row(oneRow)))
}

func (l layer) logOdds(c constants, odds reg.VecVirtual) reg.VecVirtual {
	fixed := l.apply(build.VPSUBD, c.row(oneRow), odds)
	whole := l.apply(build.VCVTDQ2PS, l.apply(build.VPSRAD, operand.U8(23), fixed))
	return l.apply(build.VMULPS, c.row(ln2Row), l.polynomial(c, log2Rows, 4, fixed, whole))
}
