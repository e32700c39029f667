// Command ldpc generates the kernels that update one layer of a binary LDPC decoder.
// internal/simd/ldpc_portable.go says what each computes.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gr-undertone/undertone/tools/simdgen/isa"
)

func main() {
	for _, set := range isa.Sets {
		sumProduct(set)
		minSum(set)
		unsatisfied(set)
	}
	build.Generate()
}

// The fields of ldpcEdge, and its size.
const (
	readField = 4 * iota
	restField
	writeField
	edgeBytes
)

// layer holds the arguments that the kernels share.
type layer struct {
	isa.Set
	beliefs, edges, degree, size reg.Register
	// checks is the offset of the present vector of checks, in bytes like size.
	checks reg.Register
}

func newLayer(s isa.Set, name, moreSignature string) layer {
	s.Func(name, "func(beliefs *float32, edges *uint32, degree, size int, "+moreSignature)
	l := layer{s, isa.Argument("beliefs"), isa.Argument("edges"), isa.Argument("degree"), isa.Argument("size"), build.GP64()}
	build.SHLQ(operand.U8(2), l.size)
	return l
}

func (l layer) eachVector(label string, body func()) {
	build.XORQ(l.checks, l.checks)
	build.Label(label)
	body()
	isa.Advance(l.Bytes, l.checks)
	build.CMPQ(l.checks, l.size)
	build.JLT(operand.LabelRef(label))
}

// eachEdge gives body the address in the beliefs that one field of each edge names.
func (l layer) eachEdge(label string, field int, body func(column reg.Register)) {
	edge := isa.Copy(l.edges)
	isa.Repeat(label, isa.Copy(l.degree), func() {
		column := build.GP64()
		build.MOVL(isa.At(edge, field), column.As32())
		build.ADDQ(l.beliefs, column)
		body(column)
		isa.Advance(edgeBytes, edge)
	})
}

func (l layer) inColumn(column reg.Register) operand.Mem {
	return operand.Mem{Base: column, Index: l.checks, Scale: 1}
}

// gather stores and returns what a bit tells a check, and moves on to the next edge.
func (l layer) gather(column, replies, told reg.Register) reg.VecVirtual {
	llr := l.Load(l.inColumn(column))
	build.VSUBPS(isa.At(replies, 0), llr, llr)
	build.VMOVUPS(llr, isa.At(told, 0))
	isa.Advance(l.Bytes, replies, told)
	return llr
}

// replyBackwards steps back through the edges just gathered. It gives each
// magnitude the sign of the other bits, and turns what was told into the new belief.
func (l layer) replyBackwards(replies, told reg.Register, signs, signBit reg.VecVirtual, magnitude func(llr reg.VecVirtual) reg.VecVirtual) {
	replies, told = isa.Copy(replies), isa.Copy(told)
	isa.Repeat("reply", isa.Copy(l.degree), func() {
		isa.Advance(-l.Bytes, replies, told)
		llr := l.Load(isa.At(told, 0))
		reply := l.apply(build.VXORPS, magnitude(llr), l.apply(build.VANDPS, signBit, l.apply(build.VXORPS, signs, llr)))
		build.VMOVUPS(reply, isa.At(replies, 0))
		build.VMOVUPS(l.apply(build.VADDPS, reply, llr), isa.At(told, 0))
	})
}

// scatter writes each column twice. The second copy covers the spare lanes of the first.
func (l layer) scatter() {
	told, stride := isa.Argument("told"), build.GP64()
	build.IMUL3Q(operand.U8(l.Bytes), l.degree, stride)
	l.eachEdge("scatter", writeField, func(column reg.Register) {
		for _, label := range []string{"first", "second"} {
			from := isa.Copy(told)
			l.eachVector(label, func() {
				build.VMOVUPS(l.Load(isa.At(from, 0)), l.inColumn(column))
				build.ADDQ(stride, from)
			})
			build.ADDQ(l.size, column)
		}
		isa.Advance(l.Bytes, told)
	})
}

// apply returns a new register with the result of an instruction.
func (l layer) apply(instruction func(...operand.Op), operands ...operand.Op) reg.VecVirtual {
	result := l.Vector()
	instruction(append(operands, result)...)
	return result
}

func unsatisfied(s isa.Set) {
	l := newLayer(s, "ldpcUnsatisfied", "valid *uint32) int")
	valid, count := isa.Argument("valid"), build.GP64()
	build.XORQ(count, count)
	l.eachVector("checks", func() {
		signs, failed := s.Zero(), build.GP64()
		l.eachEdge("edges", restField, func(column reg.Register) { build.VXORPS(l.inColumn(column), signs, signs) })
		build.VANDPS(l.inColumn(valid), signs, signs)
		if s.Wide() {
			mask := build.K()
			build.VPMOVD2M(signs, mask)
			build.KMOVW(mask, failed.As32())
		} else {
			build.VMOVMSKPS(signs, failed.As32())
		}
		build.POPCNTL(failed.As32(), failed.As32())
		build.ADDQ(failed, count)
	})
	build.Store(count, build.ReturnIndex(0))
	s.Return()
}
