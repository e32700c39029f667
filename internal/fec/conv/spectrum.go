package conv

import (
	"cmp"
	"maps"
	"math"
	"math/bits"
	"slices"
)

// HellerBound is the most that the free distance of any code of rate 1/2 and that constraint length can be.
func HellerBound(constraint int) int {
	bound := math.MaxInt
	for l := 1; l <= 20; l++ {
		bound = min(bound, (1<<(l-1))*(constraint+l-1)*2/(1<<l-1))
	}
	return bound
}

// Spectrum returns the free distance, and from there on, for that many distances,
// the number of wrong message bits in all the error events that start at one step.
// The code must not be catastrophic.
func (c Code) Spectrum(terms int) (freeDistance int, bitErrors []float64) {
	type paths struct{ count, bitErrors float64 }
	states, distances := 1<<c.memory(), HellerBound(c.Constraint)+terms
	open, next, closed := make([]paths, states*distances), make([]paths, states*distances), make([]float64, distances)
	open[0].count = 1
	for anyOpen := true; anyOpen; open, next = next, open {
		anyOpen = false
		clear(next)
		for register := 1; register < 2*states; register++ {
			label, to := c.label(uint(register)), register%states
			weight := bits.OnesCount8(label & 3)
			for distance, from := range open[register/2*distances:][:distances-weight] {
				errors := from.bitErrors + from.count*float64(label>>inputBit)
				if to == 0 {
					closed[distance+weight] += errors
				} else if from.count > 0 {
					sum := &next[to*distances+distance+weight]
					sum.count, sum.bitErrors, anyOpen = sum.count+from.count, sum.bitErrors+errors, true
				}
			}
		}
	}
	freeDistance = slices.IndexFunc(closed, func(errors float64) bool { return errors > 0 })
	return freeDistance, closed[freeDistance:][:terms]
}

// Event is a kind of error event, where each step's two bits are one QPSK symbol.
type Event struct {
	// BitErrors counts the wrong message bits.
	BitErrors int
	// Singles and Doubles count the symbols with one and with two wrong bits.
	Singles, Doubles int
}

// Term is how many error events of one kind a block has.
type Term struct {
	Event
	Count float64
}

// Enumerate counts the single error events of a terminated block, up to that
// Hamming distance (Ahmed's thesis, equations 4.31 to 4.33).
func (c Code) Enumerate(messageBits, maxDistance int) []Term {
	type path struct {
		state uint
		Event
	}
	// An event of one length can start at any step that leaves room for it, so each is followed once.
	// Only one that runs into the tail differs: its inputs there are no message bits.
	counts, open := map[Event]float64{}, map[path]float64{{}: 1}
	advance := func(from path, stage uint, inMessage bool) path {
		register := from.state<<1 | stage
		label, to := c.label(register), path{register % (1 << c.memory()), from.Event}
		if inMessage {
			to.BitErrors += int(label >> inputBit)
		}
		to.Singles, to.Doubles = to.Singles+int((label^label>>1)&1), to.Doubles+int(label&(label>>1)&1)
		return to
	}
	near := func(p path) bool { return p.Singles+2*p.Doubles <= maxDistance }
	for length := 1; length <= messageBits && len(open) > 0; length++ {
		next := map[path]float64{}
		for from, count := range open {
			for stage := range uint(2) {
				switch to := advance(from, stage, true); {
				case from.state == 0 && stage == 0, !near(to):
				case to.state == 0:
					counts[to.Event] += count * float64(messageBits-length+1)
				default:
					next[to] += count
				}
			}
		}
		open = next
		for p, count := range open {
			for p.state != 0 {
				p = advance(p, 0, false)
			}
			if near(p) {
				counts[p.Event] += count
			}
		}
	}
	var terms []Term
	for _, event := range slices.SortedFunc(maps.Keys(counts), func(a, b Event) int {
		return cmp.Or(a.Doubles-b.Doubles, a.Singles-b.Singles, a.BitErrors-b.BitErrors)
	}) {
		terms = append(terms, Term{event, counts[event]})
	}
	return terms
}
