package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gr-undertone/undertone/tools/simdgen/isa"
)

// convolve sets dst[x] to the least join of a[y] and b[x xor y]. The top two bits of y
// pick a reordering of b's quarters; the low four reorder the sum within them.
func (k kernel) convolve(name string, join binaryOp) {
	k.Func(name, "func(dst, a, b *uint8)")
	a, b := argument("a"), argument("b")

	// With each byte of a copied to a whole word, its broadcast is a plain load.
	words := AllocLocal(4 * q)
	spread := byteTable("Spread", q, func(i int) int { return i / 4 })
	for quarter := range 4 {
		source := k.quarter(a, quarter)
		for at := 0; at < q; at += k.Bytes {
			vector := k.Vector()
			VPSHUFB(spread.Offset(at), source, vector)
			VMOVUPS(vector, words.Offset(quarter*q+at))
		}
	}

	whole := k.load(b, q)
	swapped := make(message, len(whole))
	for i, vector := range whole {
		swapped[i] = k.Vector()
		if k.Wide() {
			VSHUFI32X4(operand.U8(0b10110001), vector, vector, swapped[i])
		} else {
			VPERM2I128(operand.U8(1), vector, vector, swapped[i])
		}
	}
	reordered := []message{whole, swapped, k.swapHalves(whole), k.swapHalves(swapped)}

	xors := byteTable("Xors", 16*q, func(i int) int { return i/q ^ i%16 })
	var least message
	for low := range 16 {
		var partial message
		for high, terms := range reordered {
			cost, sums := k.Broadcast(words.Offset(4*(16*high+low))), message{}
			for i, term := range terms {
				sums = append(sums, k.Vector())
				join(cost, term, sums[i])
			}
			partial = minimum(partial, sums)
		}
		if low > 0 {
			k.apply(VPSHUFB, xors.Offset(low*q), partial)
		}
		least = minimum(least, partial)
	}
	k.store(least, argument("dst"))
	k.Return()
}

func (k kernel) swapHalves(m message) message {
	if !k.Wide() {
		return message{m[1], m[0]}
	}
	swapped := k.Vector()
	VSHUFI32X4(operand.U8(0b01001110), m[0], m[0], swapped)
	return message{swapped}
}

// minimum lowers m to sofar, which may be empty, and returns it.
func minimum(sofar, m message) message {
	for i := range sofar {
		VPMINUB(sofar[i], m[i], m[i])
	}
	return m
}

// leastByte returns a register with m's least byte everywhere.
func (k kernel) leastByte(m message) reg.VecVirtual {
	folded, odd, least := k.fold(VPMINUB, m), XMM(), k.Vector()
	VPSRLW(operand.U8(8), folded, odd)
	VPMINUB(odd, folded, folded)
	VPHMINPOSUW(folded, folded)
	VPBROADCASTB(folded, least)
	return least
}

// compare returns a bit for each byte of m: the outcome of op on it and bound.
func (k kernel) compare(op binaryOp, m message, bound reg.VecVirtual) reg.GPVirtual {
	bits := GP64()
	if k.Wide() {
		mask := K()
		op(m[0], bound, mask)
		KMOVQ(mask, bits)
		return bits
	}
	upper, outcome := GP64(), k.Vector()
	op(m[0], bound, outcome)
	VPMOVMSKB(outcome, bits.As32())
	op(m[1], bound, outcome)
	VPMOVMSKB(outcome, upper.As32())
	SHLQ(operand.U8(32), upper)
	ORQ(upper, bits)
	return bits
}

// truncate raises every cost above the listSize-th least to that one plus offset.
func (k kernel) truncate(m message) {
	// Bytes compare only as signed, so costs and bounds both have their top bit flipped.
	flip, bounds := k.Load(splat("TopBits", 0x80808080)), GP64()
	LEAQ(table("Bounds", 256, func(i int) uint32 { return uint32(i^0x80) * 0x01010101 }), bounds)
	var signed message
	for i, vector := range m {
		signed = append(signed, k.Vector())
		VXORPS(flip, vector, signed[i])
	}
	// Bit by bit, find the largest bound with fewer than listSize costs under it.
	listSize := isa.Argument("listSize")
	for bit := 128; bit > 0; bit /= 2 {
		trial := GP64()
		under := k.compare(VPCMPGTB, signed, k.Broadcast(isa.At(bounds, 4*bit)))
		LEAQ(isa.At(bounds, 4*bit), trial)
		POPCNTQ(under, under)
		CMPQ(under, listSize)
		CMOVQLT(trial, bounds)
	}
	last, filler := k.Broadcast(isa.At(bounds, 0)), k.Vector()
	VPBROADCASTB(isa.Address("offset"), filler)
	VPADDSB(last, filler, filler)
	VXORPS(flip, filler, filler)
	for i, vector := range m {
		if k.Wide() {
			outside := K()
			VPCMPGTB(last, signed[i], outside)
			VMOVDQU8(filler, outside, vector)
		} else {
			VPCMPGTB(last, signed[i], signed[i])
			VPBLENDVB(signed[i], filler, vector, vector)
		}
	}
}

func (k kernel) minSumReply() {
	k.Func("minSumReply", "func(link *[5]*byte, reply *uint8, listSize int, offset uint8)")
	link := argument("link")
	m := k.load(argument("reply"), q)
	k.truncate(m)

	decision := loadPointer(link.Offset(linkDecision))
	TESTQ(decision.Base, decision.Base)
	JZ(operand.LabelRef("decided"))
	belief := k.load(loadPointer(link.Offset(linkIn)), q)
	for i, vector := range m {
		VPADDUSB(vector, belief[i], belief[i])
	}
	best := k.compare(VPCMPEQB, belief, k.leastByte(belief))
	BSRQ(best, best)
	MOVB(best.As8(), decision)
	Label("decided")

	k.apply(VPADDUSB, loadPointer(link.Offset(linkPrior)), m)
	out := loadPointer(link.Offset(linkOut))
	k.store(m, out)
	least := k.leastByte(m)
	m = k.loadPermuted(out, loadPointer(link.Offset(linkRoutes)))
	for _, vector := range m {
		VPSUBB(least, vector, vector)
	}
	k.store(m, out)
	k.Return()
}
