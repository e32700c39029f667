package main

import (
	"fmt"
	"math"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gr-undertone/undertone/tools/simdgen/isa"
)

// The offsets in a link: see kernelLink in internal/simd.
const (
	linkIn = 8 * iota
	linkPrior
	linkOut
	linkRoutes
	linkDecision
	linkBytes
)

// replyFloor matches the function of that name in internal/simd.
const replyFloor = q * 0x1p-24

// signs holds, for each stage of the transform within a register, -1 in the lanes that subtract.
func signs(stage int) operand.Mem {
	return table(fmt.Sprint("Signs", stage), 16, func(lane int) uint32 { return math.Float32bits(float32(1 - 2*(lane>>stage&1))) })
}

// hadamard transforms messages in place, all of them stage by stage to hide each stage's latency.
func (k kernel) hadamard(messages ...message) {
	for stage := 0; 1<<stage < k.Floats(); stage++ {
		sign := k.Load(signs(stage))
		for _, vector := range slices.Concat(messages...) {
			partner := k.Vector()
			switch {
			case stage == 0:
				VPERMILPS(operand.U8(0b10110001), vector, partner)
			case stage == 1:
				VPERMILPS(operand.U8(0b01001110), vector, partner)
			case !k.Wide():
				VPERM2F128(operand.U8(1), vector, vector, partner)
			case stage == 2:
				VSHUFF32X4(operand.U8(0b10110001), vector, vector, partner)
			default:
				VSHUFF32X4(operand.U8(0b01001110), vector, vector, partner)
			}
			VFMADD213PS(partner, sign, vector)
		}
	}
	for bit := 1; bit < len(messages[0]); bit *= 2 {
		for _, m := range messages {
			butterflies(m, bit, func(low, high int) {
				sum := k.Vector()
				VADDPS(m[high], m[low], sum)
				VSUBPS(m[high], m[low], m[high])
				m[low] = sum
			})
		}
	}
}

// spectra returns the transforms of some links' messages, each scaled so that it starts with 1.
func (k kernel) spectra(links operand.Mem, count int) (messages []message) {
	for i := range count {
		messages = append(messages, k.load(loadPointer(links.Offset(i*linkBytes+linkIn)), 4*q))
	}
	k.hadamard(messages...)
	var scales []reg.VecVirtual
	for _, m := range messages {
		reciprocal, scale := XMM(), k.Vector()
		VMOVSS(splatFloat("One", 1), reciprocal)
		VDIVSS(m[0].AsX(), reciprocal, reciprocal)
		VBROADCASTSS(reciprocal, scale)
		scales = append(scales, scale)
	}
	for i, m := range messages {
		for _, vector := range m {
			VMULPS(scales[i], vector, vector)
		}
	}
	return messages
}

func (k kernel) spectrum(link operand.Mem) message { return k.spectra(link, 1)[0] }

// reply uses up the product of the other links' spectra to answer this one.
func (k kernel) reply(m message, link operand.Mem, name string) {
	k.hadamard(m)
	k.deliver(m, link, name)
}

// deliver uses up a link's reply. name is a label of its own.
func (k kernel) deliver(m message, link operand.Mem, name string) {
	floor := k.Load(splatFloat("Floor", replyFloor))
	for _, vector := range m {
		VMAXPS(floor, vector, vector)
	}
	decision := loadPointer(link.Offset(linkDecision))
	TESTQ(decision.Base, decision.Base)
	JZ(operand.LabelRef(name))
	k.decide(m, loadPointer(link.Offset(linkIn)), decision)
	Label(name)
	k.apply(VMULPS, loadPointer(link.Offset(linkPrior)), m)
	k.storePermuted(m, loadPointer(link.Offset(linkRoutes)), loadPointer(link.Offset(linkOut)))
}

// decide stores where m times in is largest. Positive floats order as integers
// do, so each carries its index in its lowest bits through the maximum.
func (k kernel) decide(m message, in, decision operand.Mem) {
	indexes, highBits := table("Indexes", q, func(i int) uint32 { return uint32(i) }), k.Load(splat("HighBits", ^uint32(q-1)))
	best := k.Vector()
	for i, vector := range m {
		belief := best
		if i > 0 {
			belief = k.Vector()
		}
		VMULPS(in.Offset(i*k.Bytes), vector, belief)
		if k.Wide() {
			VPTERNLOGD(operand.U8(0b11101010), indexes.Offset(i*k.Bytes), highBits, belief)
		} else {
			VANDPS(highBits, belief, belief)
			VORPS(indexes.Offset(i*k.Bytes), belief, belief)
		}
		if i > 0 {
			VPMAXSD(belief, best, best)
		}
	}
	index := GP32()
	VMOVD(k.foldWords(VPMAXSD, message{best}), index)
	ANDL(operand.U8(q-1), index)
	MOVB(index.As8(), decision)
}

// sumProduct takes any degree. For each link, scratch holds its spectrum and
// the product of those before it; the product of those after it replaces the spectrum.
func (k kernel) sumProduct() {
	k.Func("sumProduct", "func(links *[5]*byte, degree int, scratch *float32)")
	const spectrum, before, slot = 0, 4 * q, 8 * q
	link, scratch, count := argument("links"), argument("scratch"), isa.Argument("degree")
	advance := func(links int) {
		isa.Advance(links*linkBytes, link.Base)
		isa.Advance(links*slot, scratch.Base)
	}

	k.store(k.spectrum(link), scratch.Offset(slot+before))
	advance(1)
	SUBQ(operand.U8(2), count)
	JZ(operand.LabelRef("last"))
	isa.Repeat("forward", count, func() {
		m := k.spectrum(link)
		k.store(m, scratch.Offset(spectrum))
		k.apply(VMULPS, scratch.Offset(before), m)
		k.store(m, scratch.Offset(slot+before))
		advance(1)
	})
	Label("last")
	k.store(k.spectrum(link), scratch.Offset(spectrum))
	k.reply(k.load(scratch.Offset(before), 4*q), link, "lastDecided")
	advance(-1)

	count = isa.Argument("degree")
	SUBQ(operand.U8(2), count)
	JZ(operand.LabelRef("first"))
	isa.Repeat("backward", count, func() {
		m := k.load(scratch.Offset(slot+spectrum), 4*q)
		for i, after := range m {
			product, own := k.Vector(), scratch.Offset(spectrum+i*k.Bytes)
			VMULPS(own, after, product)
			VMOVUPS(product, own)
		}
		k.apply(VMULPS, scratch.Offset(before), m)
		k.reply(m, link, "decided")
		advance(-1)
	})
	Label("first")
	k.reply(k.load(scratch.Offset(slot+spectrum), 4*q), link, "firstDecided")
	k.Return()
}

// sumProductInRegisters is for degrees 3 and 4, whose spectra fit in AVX-512's registers.
func (k kernel) sumProductInRegisters(degree int) {
	k.Func(fmt.Sprint("sumProductOf", degree), "func(links *[5]*byte)")
	links := argument("links")
	s := k.spectra(links, degree)
	times := func(a, b message) (product message) {
		for i := range a {
			product = append(product, k.Vector())
			VMULPS(a[i], b[i], product[i])
		}
		return product
	}
	var replies []message
	if degree == 3 {
		replies = []message{times(s[1], s[2]), times(s[0], s[2]), times(s[0], s[1])}
	} else {
		firstTwo, lastTwo := times(s[0], s[1]), times(s[2], s[3])
		replies = []message{times(s[1], lastTwo), times(s[0], lastTwo), times(firstTwo, s[3]), times(firstTwo, s[2])}
	}
	k.hadamard(replies...)
	for i, m := range replies {
		k.deliver(m, links.Offset(i*linkBytes), fmt.Sprint("decided", i))
	}
	k.Return()
}
