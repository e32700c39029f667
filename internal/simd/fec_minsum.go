package simd

import (
	"math"
	"slices"
)

// MaxOffset is the largest offset of [MinSum].
const MaxOffset = math.MaxInt8

// MinSum updates a check's links by the extended min-sum rule. Each In must
// have a least cost of 0, as each Out will. A reply keeps its listSize least
// costs and any that tie with the last of them; the rest become that one plus offset.
//
// The portable form adds only listed costs. The kernels add all pairs, which
// is faster than finding the lists, and gives the same replies: a sum with a
// term from outside a list is itself outside the reply's list.
func MinSum(c *Check[uint8], listSize int, offset uint8) {
	if listSize < 1 || listSize > c.q || offset > MaxOffset {
		panic("simd: the list size or the offset is out of range")
	}
	updateCosts(c, minConvolve, listSize, offset)
}

// updateCosts combines links two at a time with convolve, whose dst may be its a.
func updateCosts(c *Check[uint8], convolve func(dst, a, b []uint8, listSize int), listSize int, offset uint8) {
	// Slot 2i+1 gets the links before i combined, and then the reply to i; slot 2i gets those from i on.
	last := len(c.links) - 1
	before := c.links[0].In
	for i := 1; i < last; i++ {
		convolve(c.slot(2*i+3), before, c.links[i].In, listSize)
		before = c.slot(2*i + 3)
	}
	after := c.links[last].In
	for i := last - 1; i > 0; i-- {
		before = c.slot(2*i + 1)
		if i == 1 {
			before = c.links[0].In
		}
		convolve(c.slot(2*i), after, c.links[i].In, listSize)
		convolve(c.slot(2*i+1), before, after, listSize)
		after = c.slot(2 * i)
	}
	if last == 1 {
		copy(c.slot(3), before)
	}
	copy(c.slot(1), after)
	for i := range c.links {
		switch reply := c.slot(2*i + 1); fecLevel(c.q) {
		case AVX512:
			minSumReplyAVX512(&c.addresses[i], &reply[0], listSize, offset)
		case AVX2:
			minSumReplyAVX2(&c.addresses[i], &reply[0], listSize, offset)
		default:
			minSumReplyPortable(&c.links[i], reply, listSize, offset)
		}
	}
}

// minConvolve sets dst[x], which may be a, to the least a[y] + b[x xor y], at least where that is in dst's list.
func minConvolve(dst, a, b []uint8, listSize int) {
	switch fecLevel(len(dst)) {
	case AVX512:
		minConvolveAVX512(&dst[0], &a[0], &b[0])
	case AVX2:
		minConvolveAVX2(&dst[0], &a[0], &b[0])
	default:
		minConvolvePortable(dst, a, b, listSize)
	}
}

type listEntry struct{ value, cost uint8 }

func minConvolvePortable(dst, a, b []uint8, listSize int) {
	var spaceA, spaceB [256]listEntry
	bound := min(lastListed(a, listSize), lastListed(b, listSize))
	listA, listB := appendListed(spaceA[:0], a, bound), appendListed(spaceB[:0], b, bound)
	for x := range dst {
		dst[x] = math.MaxUint8
	}
	for _, first := range listA {
		for _, second := range listB {
			x := first.value ^ second.value
			dst[x] = uint8(min(int(dst[x]), int(first.cost)+int(second.cost)))
		}
	}
}

func appendListed(list []listEntry, costs []uint8, bound uint8) []listEntry {
	for value, cost := range costs {
		if cost <= bound {
			list = append(list, listEntry{uint8(value), cost})
		}
	}
	return list
}

// lastListed returns the listSize-th least cost.
func lastListed(costs []uint8, listSize int) (last uint8) {
	var counts [256]int16
	for _, cost := range costs {
		counts[cost]++
	}
	for listSize -= int(counts[0]); listSize > 0; listSize -= int(counts[last]) {
		last++
	}
	return last
}

// AddCosts adds two costs, and stops at the largest.
func AddCosts(a, b uint8) uint8 { return uint8(min(int(a)+int(b), math.MaxUint8)) }

func minSumReplyPortable(link *Link[uint8], reply []uint8, listSize int, offset uint8) {
	last, best, decision := lastListed(reply, listSize), uint8(math.MaxUint8), 0
	for v, cost := range reply {
		if cost > last {
			cost = AddCosts(last, offset)
		}
		if belief := AddCosts(cost, link.In[v]); belief <= best {
			best, decision = belief, v
		}
		reply[v] = AddCosts(cost, link.Prior[v])
	}
	if link.Decision != nil {
		*link.Decision = uint8(decision)
	}
	least := slices.Min(reply)
	for v := range reply {
		reply[v] -= least
	}
	link.Permutation.Bytes(link.Out, reply)
}
