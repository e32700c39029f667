package isa

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Reduce folds a vector with op until 1 or 2 floats remain, at the bottom of the result.
func (s Set) Reduce(op func(...operand.Op), vector reg.VecVirtual, remaining int) reg.VecVirtual {
	if s.Wide() {
		upper := build.YMM()
		build.VEXTRACTF64X4(operand.U8(1), vector, upper)
		op(upper, vector.AsY(), vector.AsY())
	}
	result, other := build.XMM(), build.XMM()
	build.VEXTRACTF128(operand.U8(1), vector.AsY(), result)
	op(vector.AsX(), result, result)
	build.VPERMILPS(operand.U8(0x4e), result, other)
	op(other, result, result)
	if remaining == 1 {
		build.VPERMILPS(operand.U8(0xb1), result, other)
		op(other, result, result)
	}
	return result
}
