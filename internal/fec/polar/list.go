package polar

import (
	"cmp"
	"math"
	"slices"

	"github.com/gr-undertone/undertone/internal/fec/bitcode"
)

// signBit stands for a decided 1, so that an exclusive or applies it to an LLR.
const signBit = 1 << 31

// path is one hypothesis. All paths work in step, each writing only its own
// slot, so a fork copies no LLRs or bits: only the numbers of the slots that hold them.
type path struct {
	metric            float32
	llrSlot, leftSlot [maxUplinkLevels + 1]uint8
	// parity is the parity register, a bit for each place.
	parity uint8
}

// choice is a path's parent, and the bit that it added.
type choice struct {
	metric      float32
	parent, bit uint8
}

// list is successive cancellation on a list of paths, with the min-sum metric of
// Balatsoukas-Stimming, Bastani Parizi and Burg, "LLR-Based Successive Cancellation List Decoding of Polar Codes".
type list struct {
	*mother
	size          int
	paths, forked []path
	// A node at some level has 2^level LLRs, and leaves as many bits on its side: 0 if it is a left child.
	llrs [][]float32
	bits [2][][]uint32
	// nextUsed gives the first input from each one on that is not frozen.
	nextUsed []int
	// history has size choices for each information bit so far.
	history []choice
	ranking []int
}

func newList(m *mother, size int) *list {
	l := &list{
		mother: m, size: size, paths: make([]path, size), forked: make([]path, size),
		nextUsed: make([]int, len(m.roles)), history: make([]choice, size*len(m.order)), ranking: make([]int, size),
	}
	for level := range m.levels + 1 {
		l.llrs = append(l.llrs, make([]float32, size<<level))
		for side := range l.bits {
			l.bits[side] = append(l.bits[side], make([]uint32, size<<level))
		}
	}
	next := len(m.roles)
	for i, role := range slices.Backward(m.roles) {
		if role != frozen {
			next = i
		}
		l.nextUsed[i] = next
	}
	return l
}

func slot[T any](levels [][]T, level, index int) []T { return levels[level][index<<level:][:1<<level] }

// input returns the place for the LLRs of a codeword.
func (l *list) input() []float32 { return slot(l.llrs, l.levels, 0) }

func (l *list) search() {
	l.paths, l.history = append(l.paths[:0], path{}), l.history[:0]
	l.node(l.levels, 0, 0)
}

// node decodes the 2^level inputs from first on.
func (l *list) node(level, first, side int) {
	if last := first + 1<<level - 1; l.nextUsed[first] >= last {
		l.repetition(level, last, side)
		return
	}
	child := level - 1
	half := 1 << child
	for p := range l.paths {
		combineUnknown(slot(l.llrs, child, p), slot(l.llrs, level, int(l.paths[p].llrSlot[level])))
		l.paths[p].llrSlot[child] = uint8(p)
	}
	l.node(child, first, 0)
	for p := range l.paths {
		combineKnown(slot(l.llrs, child, p), slot(l.llrs, level, int(l.paths[p].llrSlot[level])), slot(l.bits[0], child, p))
		l.paths[p].llrSlot[child], l.paths[p].leftSlot[child] = uint8(p), uint8(p)
	}
	l.node(child, first+half, 1)
	for p := range l.paths {
		out, left := slot(l.bits[side], level, p), slot(l.bits[0], child, int(l.paths[p].leftSlot[child]))
		for i, right := range slot(l.bits[1], child, p) {
			out[i], out[half+i] = left[i]^right, right
		}
	}
}

// combineUnknown gives the LLRs of the sums of the two halves of in.
func combineUnknown(dst, in []float32) {
	upper, lower := in[:len(dst)], in[len(dst):][:len(dst)]
	for i := range dst {
		a, b := math.Float32bits(upper[i]), math.Float32bits(lower[i])
		dst[i] = math.Float32frombits(min(a&^signBit, b&^signBit) | (a^b)&signBit)
	}
}

// combineKnown gives the LLRs of the second half of in, once those sums are decided.
func combineKnown(dst, in []float32, sums []uint32) {
	upper, lower, sums := in[:len(dst)], in[len(dst):][:len(dst)], sums[:len(dst)]
	for i := range dst {
		dst[i] = lower[i] + math.Float32frombits(math.Float32bits(upper[i])^sums[i])
	}
}

// repetition decodes a node whose inputs before the last are frozen, so that all its bits are the same.
func (l *list) repetition(level, last, side int) {
	var penalties [MaxListSize][2]float32
	for p := range l.paths {
		var ifZero, ifOne float32
		for _, llr := range slot(l.llrs, level, int(l.paths[p].llrSlot[level])) {
			magnitude := bitcode.Magnitude(llr)
			ifZero, ifOne = ifZero+(magnitude-llr), ifOne+(magnitude+llr)
		}
		penalties[p] = [2]float32{ifZero, ifOne}
	}
	place := last % parityPeriod
	if l.roles[last] == information {
		l.forked = l.forked[:0]
		for p, choice := range l.fork(&penalties) {
			l.forked = append(l.forked, l.paths[choice.parent])
			l.forked[p].metric = choice.metric
			l.forked[p].parity ^= choice.bit << place
			fill(slot(l.bits[side], level, p), choice.bit)
		}
		l.paths, l.forked = l.forked, l.paths
		return
	}
	for p := range l.paths {
		var bit uint8
		if l.roles[last] == parityCheck {
			bit = l.paths[p].parity >> place & 1
		}
		l.paths[p].metric += penalties[p][bit]
		fill(slot(l.bits[side], level, p), bit)
	}
}

func fill(bits []uint32, bit uint8) {
	for i := range bits {
		bits[i] = uint32(bit) * signBit
	}
}

// fork records and returns the best extensions of the paths, in order.
func (l *list) fork(penalties *[MaxListSize][2]float32) []choice {
	l.history = l.history[:len(l.history)+l.size]
	best, count := l.history[len(l.history)-l.size:], 0
	// The likelier bits go first: they arrive nearly in order, and keep most of the others out.
	for against := range uint8(2) {
		for p := range l.paths {
			bit := bitcode.Decide(penalties[p][1]-penalties[p][0]) ^ against
			metric := l.paths[p].metric + penalties[p][bit]
			if count < len(best) {
				count++
			} else if metric >= best[count-1].metric {
				continue
			}
			i := count - 1
			for ; i > 0 && best[i-1].metric > metric; i-- {
				best[i] = best[i-1]
			}
			best[i] = choice{metric, uint8(p), bit}
		}
	}
	return best[:count]
}

// ranked returns the numbers of the paths, likeliest first.
func (l *list) ranked() []int {
	ranking := l.ranking[:len(l.paths)]
	for p := range ranking {
		ranking[p] = p
	}
	slices.SortStableFunc(ranking, func(a, b int) int { return cmp.Compare(l.paths[a].metric, l.paths[b].metric) })
	return ranking
}

// trace fills a block with the bits of one path.
func (l *list) trace(block []uint8, p int) {
	for i, place := range slices.Backward(l.order) {
		choice := l.history[i*l.size+p]
		block[place], p = choice.bit, int(choice.parent)
	}
}
