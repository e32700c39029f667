package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gr-undertone/undertone/tools/simdgen/isa"
)

// These kernels are the steps of belief propagation, as loops over a message in
// memory. Their argument q may be any power of two from 16 to 256.

// eachVector emits a loop over a message. Its body gets the index of a vector's first value.
func (k kernel) eachVector(label string, body func(first reg.Register)) {
	first, end := GP64(), isa.Argument("q")
	XORQ(first, first)
	Label(label)
	body(first)
	ADDQ(operand.U8(k.Floats()), first)
	CMPQ(first, end)
	JLT(operand.LabelRef(label))
}

func (k kernel) likelihoodsLoop() {
	k.Func("likelihoodsLoop", "func(dst, llr *float32, q int)")
	dst, llr, tops := argument("dst"), argument("llr"), k.Load(splatFloat("MinusLimit", -llrLimit))
	k.eachVector("largest", func(first reg.Register) { VMAXPS(k.limited(llr.Idx(first, 4), k.Bytes)[0], tops, tops) })
	top := k.largest(message{tops})
	k.eachVector("convert", func(first reg.Register) {
		VMOVUPS(k.exp(under(top, k.limited(llr.Idx(first, 4), k.Bytes))[0]), dst.Idx(first, 4))
	})
	k.Return()
}

// hadamardLoop transforms each vector, and then joins pairs that lie ever further apart.
func (k kernel) hadamardLoop() {
	k.Func("hadamardLoop", "func(dst, src *float32, q int)")
	dst, src := argument("dst"), argument("src")
	k.eachVector("within", func(first reg.Register) {
		m := k.load(src.Idx(first, 4), k.Bytes)
		k.hadamard(m)
		k.store(m, dst.Idx(first, 4))
	})
	distance, end, low, high := GP64(), isa.Argument("q"), GP64(), GP64()
	MOVQ(operand.U32(k.Floats()), distance)
	JMP(operand.LabelRef("more"))
	Label("stage")
	XORQ(low, low)
	Label("pair")
	LEAQ(isa.At(low, 0).Idx(distance, 1), high)
	a, b, sum := k.Load(dst.Idx(low, 4)), k.Load(dst.Idx(high, 4)), k.Vector()
	VADDPS(b, a, sum)
	VSUBPS(b, a, b)
	VMOVUPS(sum, dst.Idx(low, 4))
	VMOVUPS(b, dst.Idx(high, 4))
	// Counting on from high carries over the bit of the distance.
	ADDQ(operand.U8(k.Floats()), high)
	MOVQ(distance, low)
	NOTQ(low)
	ANDQ(high, low)
	CMPQ(low, end)
	JLT(operand.LabelRef("pair"))
	ADDQ(distance, distance)
	Label("more")
	CMPQ(distance, end)
	JLT(operand.LabelRef("stage"))
	k.Return()
}

func (k kernel) scaleLoop() {
	k.Func("scaleLoop", "func(x *float32, q int, scale float32)")
	x := argument("x")
	scale := k.Broadcast(isa.Address("scale"))
	k.eachVector("scale", func(first reg.Register) {
		product := k.Vector()
		VMULPS(x.Idx(first, 4), scale, product)
		VMOVUPS(product, x.Idx(first, 4))
	})
	k.Return()
}

func (k kernel) multiplyLoop() {
	k.Func("multiplyLoop", "func(dst, a, b *float32, q int)")
	dst, a, b := argument("dst"), argument("a"), argument("b")
	k.eachVector("multiply", func(first reg.Register) {
		m := k.load(a.Idx(first, 4), k.Bytes)
		k.apply(VMULPS, b.Idx(first, 4), m)
		k.store(m, dst.Idx(first, 4))
	})
	k.Return()
}

// deliverLoop raises a reply to the floor, and multiplies it by the prior. It returns
// the largest product of the reply and in, with its index in place of the bits that highBits lacks.
func (k kernel) deliverLoop() {
	k.Func("deliverLoop", "func(reply, in, prior *float32, q int, floor float32, highBits uint32) uint32")
	reply, in, prior := argument("reply"), argument("in"), argument("prior")
	floor, highBits := k.Broadcast(isa.Address("floor")), k.Broadcast(isa.Address("highBits"))
	indexes, best := k.Load(table("Indexes", q, func(i int) uint32 { return uint32(i) })), k.Zero()
	k.eachVector("deliver", func(first reg.Register) {
		likelihood, belief := k.Vector(), k.Vector()
		VMAXPS(reply.Idx(first, 4), floor, likelihood)
		VMULPS(in.Idx(first, 4), likelihood, belief)
		VANDPS(highBits, belief, belief)
		VORPS(indexes, belief, belief)
		VPMAXSD(belief, best, best)
		VPADDD(splat("Lanes"+k.Name, uint32(k.Floats())), indexes, indexes)
		VMULPS(prior.Idx(first, 4), likelihood, likelihood)
		VMOVUPS(likelihood, reply.Idx(first, 4))
	})
	result := GP32()
	VMOVD(k.foldWords(VPMAXSD, message{best}), result)
	Store(result, ReturnIndex(0))
	k.Return()
}

// gatherLoop sets dst[v] to src[sources[v]].
func (k kernel) gatherLoop() {
	k.Func("gatherLoop", "func(dst, src *float32, sources *uint8, q int)")
	dst, src, sources := argument("dst"), argument("src"), argument("sources")
	k.eachVector("gather", func(first reg.Register) {
		indexes := k.Vector()
		VPMOVZXBD(sources.Idx(first, 1), indexes)
		values := k.Zero()
		if k.Wide() {
			all := K()
			KXNORW(all, all, all)
			VGATHERDPS(src.Idx(indexes, 4), all, values)
		} else {
			all := k.Load(splat("AllBits", ^uint32(0)))
			VGATHERDPS(all, src.Idx(indexes, 4), values)
		}
		VMOVUPS(values, dst.Idx(first, 4))
	})
	k.Return()
}
