package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// The offsets of the fields of routes, in internal/simd/fec_permutation.go.
const (
	routeSources  = 0
	routeHalves   = 68
	routeEntry    = 84
	routeExit     = 148
	routeCrossing = 212
	routeTargets  = 308
	routeShuffles = 320
)

// laneIndexes addresses the i-th of some interleaved vectors of lane numbers. A
// permute reads only a word's low bits, so four vectors share each word.
func (k kernel) laneIndexes(at operand.Mem, i int) operand.Mem { return at.Offset(i/4*k.Bytes + i%4) }

// storePermuted uses up a message of floats.
func (k kernel) storePermuted(m message, routes, to operand.Mem) {
	if k.Wide() {
		for i := range m {
			// A lane holds its index until the half that has its value overwrites it.
			vector := k.Load(k.laneIndexes(routes.Offset(routeSources), i))
			for half := range 2 {
				mask := K()
				KMOVW(routes.Offset(routeHalves+4*i+2*half), mask)
				VPERMI2PS(m[2*half+1], m[2*half], mask, vector)
			}
			VMOVUPS(vector, to.Offset(i*k.Bytes))
		}
		return
	}
	for i, vector := range m {
		VPERMPS(vector, k.Load(k.laneIndexes(routes.Offset(routeEntry), i)), vector)
	}
	for stage := range 3 {
		crossing := k.Load(routes.Offset(routeCrossing + stage*k.Bytes))
		butterflies(m, 1<<stage, func(low, high int) {
			crossed := k.Vector()
			VBLENDVPS(crossing, m[high], m[low], crossed)
			VBLENDVPS(crossing, m[low], m[high], m[high])
			m[low] = crossed

		})
	}
	for i, vector := range m {
		target := GP64()
		MOVBQZX(routes.Offset(routeTargets+i), target)
		VPERMPS(vector, k.Load(k.laneIndexes(routes.Offset(routeExit), i)), vector)
		VMOVUPS(vector, to.Idx(target, 1))
	}
}

// butterflies visits the pairs of registers whose numbers differ in one bit.
func butterflies(m message, bit int, visit func(low, high int)) {
	for low := range m {
		if low&bit == 0 {
			visit(low, low|bit)
		}
	}
}

func (k kernel) permuteFloats() {
	k.Func("permuteFloats", "func(dst, src *float32, routes *byte)")
	k.storePermuted(k.load(argument("src"), 4*q), argument("routes"), argument("dst"))
	k.Return()
}

// quarter returns a register with the same 16 bytes of a message in each lane.
func (k kernel) quarter(from operand.Mem, i int) operand.Op {
	vector := k.Vector()
	if k.Wide() {
		VBROADCASTI32X4(from.Offset(16*i), vector)
	} else {
		VBROADCASTI128(from.Offset(16*i), vector)
	}
	return vector
}

// loadPermuted returns a message of bytes in its new order.
func (k kernel) loadPermuted(from, routes operand.Mem) message {
	m := make(message, q/k.Bytes)
	for quarter := range 4 {
		source := k.quarter(from, quarter)
		for i := range m {
			part := k.Vector()
			VPSHUFB(routes.Offset(routeShuffles+quarter*q+i*k.Bytes), source, part)
			if quarter > 0 {
				VORPS(m[i], part, part)
			}
			m[i] = part
		}
	}
	return m
}

func (k kernel) permuteBytes() {
	k.Func("permuteBytes", "func(dst, src, routes *byte)")
	k.store(k.loadPermuted(argument("src"), argument("routes")), argument("dst"))
	k.Return()
}
