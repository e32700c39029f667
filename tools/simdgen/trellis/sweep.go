package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gr-undertone/undertone/tools/simdgen/isa"
)

// The layout of simd.Trellis's groups and shuffles, in rows of one vector.
const (
	arrivingRow, leavingRow, maskRow, groupRows = 0, 2, 4, 16
	doubleRow, evenRow, oddRow, bitRow, signRow = 0, 1, 2, 3, 5
)

func indexed(base, index reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: 1}
}

func half(s isa.Set, vector reg.VecVirtual) reg.Register {
	if s.Wide() {
		return vector.AsY()
	}
	return vector.AsX()
}

// stepWeights returns a step's four branch weights, in every group of four lanes.
func stepWeights(s isa.Set, pointer reg.Register) reg.VecVirtual {
	vector := s.Vector()
	if s.Wide() {
		build.VBROADCASTF32X4(isa.At(pointer, 0), vector)
	} else {
		build.VBROADCASTF128(isa.At(pointer, 0), vector)
	}
	return vector
}

// eachGroup loops over the vectors of a row of states, giving each one's offset in bytes and its tables.
func eachGroup(s isa.Set, label string, rowBytes, groups reg.Register, body func(offset, group reg.Register)) {
	offset, group := build.GP64(), isa.Copy(groups)
	build.XORQ(offset, offset)
	build.Label(label)
	body(offset, group)
	isa.Advance(s.Bytes, offset)
	isa.Advance(groupRows*s.Bytes, group)
	build.CMPQ(offset, rowBytes)
	build.JB(operand.LabelRef(label))
}

// arriving returns what the two branches into each state carry.
func arriving(s isa.Set, row, rowBytes, offset, group reg.Register, weights, double reg.VecVirtual) (branches [2]reg.VecVirtual) {
	for branch := range branches {
		from, states, weight := isa.Copy(offset), s.Vector(), s.Vector()
		if branch == 1 {
			build.ADDQ(rowBytes, from)
		}
		build.SHRQ(operand.U8(1), from)
		build.VMOVUPS(indexed(row, from), half(s, states))
		build.VPERMPS(states, double, states)
		build.VPERMILPS(isa.At(group, (arrivingRow+branch)*s.Bytes), weights, weight)
		build.VMULPS(weight, states, states)
		branches[branch] = states
	}
	return branches
}

// leaving returns what the two branches out of each state lead to.
func leaving(s isa.Set, row, rowBytes, offset, group, shuffles reg.Register, weights reg.VecVirtual) (branches [2]reg.VecVirtual) {
	to, wrap := isa.Copy(offset), isa.Copy(rowBytes)
	build.DECQ(wrap)
	build.ADDQ(to, to)
	build.ANDQ(wrap, to)
	first := s.Load(indexed(row, to))
	isa.Advance(s.Bytes, to)
	build.ANDQ(wrap, to)
	second := s.Load(indexed(row, to))
	for branch := range branches {
		var states reg.VecVirtual
		if s.Wide() {
			states = s.Load(isa.At(shuffles, []int{evenRow, oddRow}[branch]*s.Bytes))
			build.VPERMI2PS(second, first, states)
		} else {
			states = s.Vector()
			build.VSHUFPS([]operand.U8{0x88, 0xdd}[branch], second, first, states)
			build.VPERMPD(operand.U8(0xd8), states, states)
		}
		weight := s.Vector()
		build.VPERMILPS(isa.At(group, (leavingRow+branch)*s.Bytes), weights, weight)
		build.VMULPS(weight, states, states)
		branches[branch] = states
	}
	return branches
}

// metrics limits the LLRs in place, and makes four branch metrics of each two.
func metrics(s isa.Set) {
	s.Func("trellisMetrics", "func(dst, llr *float32, shuffles *uint32, vectors int, limit float32)")
	dst, llr, shuffles := isa.Argument("dst"), isa.Argument("llr"), isa.Argument("shuffles")
	highest, lowest, zero := s.Broadcast(isa.Address("limit")), s.Zero(), s.Zero()
	build.VSUBPS(highest, lowest, lowest)
	isa.Repeat("vectors", isa.Argument("vectors"), func() {
		positive, negative := s.Vector(), s.Vector()
		build.VMOVUPS(isa.At(llr, 0), half(s, negative))
		// With NaN, these two give their first operand here, which is 0.
		build.VMAXPS(zero, negative, positive)
		build.VMINPS(zero, negative, negative)
		build.VMINPS(highest, positive, positive)
		build.VMAXPS(lowest, negative, negative)
		build.VADDPS(negative, positive, positive)
		build.VMOVUPS(half(s, positive), isa.At(llr, 0))
		costs := [2]reg.VecVirtual{s.Load(isa.At(shuffles, bitRow*s.Bytes)), s.Load(isa.At(shuffles, (bitRow+1)*s.Bytes))}
		for bit, cost := range costs {
			build.VPERMPS(positive, cost, cost)
			build.VXORPS(isa.At(shuffles, (signRow+bit)*s.Bytes), cost, cost)
			build.VMINPS(zero, cost, cost)
		}
		build.VADDPS(costs[1], costs[0], costs[0])
		build.VMOVUPS(costs[0], isa.At(dst, 0))
		isa.Advance(s.Bytes, dst)
		isa.Advance(s.Bytes/2, llr)
	})
	s.Return()
}

// sweep runs both recursions in one loop: each waits on its own last step, so together they cost no more than one.
func sweep(s isa.Set) {
	s.Func("trellisSweep", "func(forward, backward, firstWeights, lastWeights *float32, groups, shuffles *uint32, rowBytes, steps int, total, floor float32)")
	forward, backward := isa.Argument("forward"), isa.Argument("backward")
	early, late := isa.Argument("firstWeights"), isa.Argument("lastWeights")
	groups, shuffles, rowBytes := isa.Argument("groups"), isa.Argument("shuffles"), isa.Argument("rowBytes")
	double, floor := s.Load(isa.At(shuffles, doubleRow*s.Bytes)), s.Broadcast(isa.Address("floor"))
	total := s.Broadcast(isa.Address("total"))
	scales := [2]reg.VecVirtual{constant(s, 1), constant(s, 1)}
	// What would have brought the row before the last to the total.
	shortfalls := [2]reg.VecVirtual{constant(s, 1), constant(s, 1)}
	isa.Repeat("steps", isa.Argument("steps"), func() {
		weights := [2]reg.VecVirtual{stepWeights(s, early), stepWeights(s, late)}
		sums := [2]reg.VecVirtual{s.Zero(), s.Zero()}
		eachGroup(s, "groups", rowBytes, groups, func(offset, group reg.Register) {
			finish := func(way int, branches [2]reg.VecVirtual, row reg.Register, move func(from, to operand.Op)) {
				place := isa.Copy(offset)
				move(rowBytes, place)
				build.VADDPS(branches[1], branches[0], branches[0])
				build.VFMADD213PS(floor, scales[way], branches[0])
				build.VMOVUPS(branches[0], indexed(row, place))
				build.VADDPS(branches[0], sums[way], sums[way])
			}
			finish(0, arriving(s, forward, rowBytes, offset, group, weights[0], double), forward, build.ADDQ)
			finish(1, leaving(s, backward, rowBytes, offset, group, shuffles, weights[1]), backward, build.SUBQ)
		})
		for way, sum := range sums {
			build.VDIVPS(scales[way], shortfalls[way], scales[way])
			shortfall := s.Reduce(build.VADDPS, sum, 1)
			build.VRCPPS(shortfall, shortfall)
			build.VMULPS(total.AsX(), shortfall, shortfall)
			build.VBROADCASTSS(shortfall, shortfalls[way])
		}
		build.ADDQ(rowBytes, forward)
		build.SUBQ(rowBytes, backward)
		isa.Advance(16, early)
		isa.Advance(-16, late)
	})
	s.Return()
}

func weigh(s isa.Set) {
	s.Func("trellisWeigh", "func(zeros, ones, forward, backward, weights *float32, groups, shuffles *uint32, rowBytes, steps int)")
	results := []reg.Register{isa.Argument("zeros"), isa.Argument("ones")}
	forward, backward, weights := isa.Argument("forward"), isa.Argument("backward"), isa.Argument("weights")
	groups, rowBytes := isa.Argument("groups"), isa.Argument("rowBytes")
	double := s.Load(isa.At(isa.Argument("shuffles"), doubleRow*s.Bytes))
	isa.Repeat("steps", isa.Argument("steps"), func() {
		var sums []reg.VecVirtual
		for range 6 {
			sums = append(sums, s.Zero())
		}
		step := stepWeights(s, weights)
		eachGroup(s, "groups", rowBytes, groups, func(offset, group reg.Register) {
			for branch, paths := range arriving(s, forward, rowBytes, offset, group, step, double) {
				build.VMULPS(indexed(backward, offset), paths, paths)
				for i, sum := range sums {
					build.VFMADD231PS(isa.At(group, (maskRow+6*branch+i)*s.Bytes), paths, sum)
				}
			}
		})
		for value, result := range results {
			build.VMOVUPS(totals(s, sums[3*value:]), isa.At(result, 0))
		}
		isa.Advance(16, weights, results[0], results[1])
		build.ADDQ(rowBytes, forward)
		build.ADDQ(rowBytes, backward)
	})
	s.Return()
}

// totals sums each of three vectors, into the lanes 0, 1 and 2 (and 3).
func totals(s isa.Set, vectors []reg.VecVirtual) reg.Register {
	fold := func(a, b reg.VecVirtual, low, high operand.U8) reg.VecVirtual {
		sum, other := s.Vector(), s.Vector()
		build.VSHUFPS(low, b, a, sum)
		build.VSHUFPS(high, b, a, other)
		build.VADDPS(other, sum, sum)
		return sum
	}
	sum := fold(fold(vectors[0], vectors[1], 0x44, 0xee), fold(vectors[2], vectors[2], 0x44, 0xee), 0x88, 0xdd)
	upper := s.Vector()
	if s.Wide() {
		build.VEXTRACTF64X4(operand.U8(1), sum, upper.AsY())
		build.VADDPS(upper.AsY(), sum.AsY(), sum.AsY())
	}
	build.VEXTRACTF128(operand.U8(1), sum.AsY(), upper.AsX())
	build.VADDPS(upper.AsX(), sum.AsX(), sum.AsX())
	return sum.AsX()
}
