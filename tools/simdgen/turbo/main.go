// Command turbo generates the max-log-MAP kernel of LTE's turbo code.
// internal/simd/turbo.go says what it computes.
//
// A lane is a state. The eight fill an AVX2 vector, and each step waits for the
// one before, so wider vectors would gain nothing: AVX-512 runs this kernel too.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gr-undertone/undertone/tools/simdgen/isa"
)

const (
	states = 8
	// metricBytes is the size of StateMetrics, and of the LLRs of one group of steps.
	metricBytes = 4 * states
	// branchesBytes is the size of turboBranches.
	branchesBytes = 3 * metricBytes
)

var set = isa.Sets[0]

func main() {
	recursions()
	extrinsics()
	build.Generate()
}

// branches is a turboBranches in registers.
type branches struct{ byZero, byOne, paritySign reg.VecVirtual }

func loadBranches(table reg.Register, direction int) branches {
	load := func(row int) reg.VecVirtual { return set.Load(isa.At(table, direction*branchesBytes+row*metricBytes)) }
	return branches{load(0), load(1), load(2)}
}

// follow returns the metrics at the other ends of each state's two branches, with the gain added for input 0 and taken for 1.
func (b branches) follow(metrics operand.Op, gain reg.VecVirtual) (zero, one reg.VecVirtual) {
	zero, one = set.Vector(), set.Vector()
	build.VPERMPS(metrics, b.byZero, zero)
	build.VPERMPS(metrics, b.byOne, one)
	build.VADDPS(gain, zero, zero)
	build.VSUBPS(gain, one, one)
	return zero, one
}

// recursions runs forward and backward at once, so that each fills the other's waits.
func recursions() {
	set.Func("turboRecursions", "func(inputs, parities *float32, forward, backward *float32, steps int, table *uint32)")
	steps, table := isa.Argument("steps"), isa.Argument("table")
	type sweep struct {
		branches
		inputs, parities, stored reg.Register
		metrics                  reg.VecVirtual
	}
	var sweeps []sweep
	for direction, name := range []string{"forward", "backward"} {
		s := sweep{branches: loadBranches(table, direction), inputs: isa.Argument("inputs"), parities: isa.Argument("parities"), stored: isa.Argument(name)}
		if direction == 1 {
			for _, pointer := range []reg.Register{s.inputs, s.parities} {
				build.LEAQ(operand.Mem{Base: pointer, Index: steps, Scale: 4, Disp: -4}, pointer)
			}
			length := build.GP64()
			build.IMUL3Q(operand.U8(metricBytes), steps, length)
			build.ADDQ(length, s.stored)
		}
		s.metrics = set.Load(isa.At(s.stored, 0))
		sweeps = append(sweeps, s)
	}
	build.SHRQ(operand.U8(3), steps)
	isa.Repeat("groups", steps, func() {
		for step := range states {
			for direction, s := range sweeps {
				sign := 1 - 2*direction
				gain := set.Broadcast(isa.At(s.inputs, 4*sign*step))
				build.VFMADD231PS(s.paritySign, set.Broadcast(isa.At(s.parities, 4*sign*step)), gain)
				zero, one := s.follow(s.metrics, gain)
				build.VMAXPS(zero, one, s.metrics)
				if step == states-1 {
					build.VBROADCASTSS(s.metrics.AsX(), zero)
					build.VSUBPS(zero, s.metrics, s.metrics)
				}
				build.VMOVUPS(s.metrics, isa.At(s.stored, metricBytes*sign*(step+1)))
			}
		}
		for direction, s := range sweeps {
			isa.Advance((1-2*direction)*metricBytes, s.inputs, s.parities)
			isa.Advance((1-2*direction)*states*metricBytes, s.stored)
		}
	})
	set.Return()
}

func extrinsics() {
	set.Func("turboExtrinsics", "func(extrinsic, parities *float32, forward, backward *float32, steps int, table *uint32, half float32)")
	extrinsic, parities, forward, backward := isa.Argument("extrinsic"), isa.Argument("parities"), isa.Argument("forward"), isa.Argument("backward")
	steps, onward, half := isa.Argument("steps"), loadBranches(isa.Argument("table"), 1), set.Broadcast(isa.Address("half"))
	// best returns, for inputs 0 and 1, the metrics of count steps, with as many lanes for each as fit.
	var best func(first, count int) (zero, one reg.VecVirtual)
	best = func(first, count int) (zero, one reg.VecVirtual) {
		if count > 1 {
			earlyZero, earlyOne := best(first, count/2)
			lateZero, lateOne := best(first+count/2, count/2)
			return fold(earlyZero, lateZero, count), fold(earlyOne, lateOne, count)
		}
		gain := set.Broadcast(isa.At(parities, 4*first))
		build.VMULPS(onward.paritySign, gain, gain)
		zero, one = onward.follow(set.Load(isa.At(backward, metricBytes*(first+1))), gain)
		before := set.Load(isa.At(forward, metricBytes*first))
		build.VADDPS(before, zero, zero)
		build.VADDPS(before, one, one)
		return zero, one
	}
	build.SHRQ(operand.U8(3), steps)
	isa.Repeat("groups", steps, func() {
		zero, one := best(0, states)
		build.VSUBPS(one, zero, zero)
		build.VMULPS(half, zero, zero)
		build.VMOVUPS(zero, isa.At(extrinsic, 0))
		isa.Advance(metricBytes, extrinsic, parities)
		isa.Advance(states*metricBytes, forward, backward)
	})
	set.Return()
}

// fold packs the larger of each pair of lanes from two vectors into one, which then covers count steps.
func fold(early, late reg.VecVirtual, count int) reg.VecVirtual {
	a, b := set.Vector(), set.Vector()
	if count == states {
		build.VPERM2F128(operand.U8(0x20), late, early, a)
		build.VPERM2F128(operand.U8(0x31), late, early, b)
	} else {
		build.VSHUFPS(operand.U8(0x88), late, early, a)
		build.VSHUFPS(operand.U8(0xdd), late, early, b)
	}
	build.VMAXPS(b, a, a)
	return a
}
