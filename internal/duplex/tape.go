package duplex

import (
	"bytes"

	"github.com/gr-undertone/undertone/internal/simd"
)

// largestPower rejects NaN, infinity, and samples whose sums of squares would overflow.
const largestPower = 1e30

// span is the positions from start up to end.
type span struct{ start, end int }

func (s span) length() int { return s.end - s.start }

// tape holds the recent past of a stream of vector items. Positions count items
// from the start of the stream; those that it does not hold read as flawed zeros.
type tape struct {
	start  int
	lanes  [][]complex64
	flawed []byte // 1 where the item is a stand-in, or was not a number
}

func newTape(width int) *tape { return &tape{lanes: make([][]complex64, width)} }

func (t *tape) end() int { return t.start + len(t.flawed) }

// record appends interleaved items, and returns how many samples were not numbers.
func (t *tape) record(items []complex64) (rejected int) {
	width, first := len(t.lanes), len(t.flawed)
	t.flawed = append(t.flawed, make([]byte, len(items)/width)...)
	for lane := range t.lanes {
		if width == 1 {
			t.lanes[0] = append(t.lanes[0], items...)
		} else {
			for i := lane; i < len(items); i += width {
				t.lanes[lane] = append(t.lanes[lane], items[i])
			}
		}
		fresh := t.lanes[lane][first:]
		if simd.SumSquares(fresh) < largestPower/2 {
			continue
		}
		for i, sample := range fresh {
			if !(real(sample)*real(sample)+imag(sample)*imag(sample) < largestPower) {
				fresh[i], t.flawed[first+i] = 0, 1
				rejected++
			}
		}
	}
	return rejected
}

// skip appends stand-ins.
func (t *tape) skip(items int) {
	for lane := range t.lanes {
		t.lanes[lane] = append(t.lanes[lane], make([]complex64, items)...)
	}
	for range items {
		t.flawed = append(t.flawed, 1)
	}
}

// forget lets go of what lies before the position, once that is worth a copy.
func (t *tape) forget(position int) {
	drop := min(position, t.end()) - t.start
	if drop < 2*(len(t.flawed)-drop) {
		return
	}
	for lane, samples := range t.lanes {
		t.lanes[lane] = samples[:copy(samples, samples[drop:])]
	}
	t.flawed = t.flawed[:copy(t.flawed, t.flawed[drop:])]
	t.start += drop
}

// held returns the part of a span that the tape holds, which may be empty.
func (t *tape) held(s span) span {
	start := min(max(s.start, t.start), t.end())
	return span{start, max(min(s.end, t.end()), start)}
}

// view returns the samples of the held part of a span.
func (t *tape) view(lane int, s span) []complex64 {
	s = t.held(s)
	return t.lanes[lane][s.start-t.start : s.end-t.start]
}

// read fills dst with the scaled samples of a span, then with zeros.
func (t *tape) read(dst simd.Planar, lane int, s span, scale float32) {
	samples := t.view(lane, s)
	if len(samples) < s.length() {
		dst.Clear()
		dst = dst.From(min(max(t.start-s.start, 0), s.length()))
	}
	dst.From(len(samples)).Clear()
	simd.SplitPlanar(dst, samples, scale)
}

// spoil marks each position+i for which the tape is flawed anywhere from
// `oldest` to `newest` items earlier.
func (t *tape) spoil(marks []byte, position, oldest, newest int) {
	mark := func(flaw span) {
		for i := max(flaw.start+newest-position, 0); i < min(flaw.end+oldest-position, len(marks)); i++ {
			marks[i] = 1
		}
	}
	wanted := span{position - oldest, position + len(marks) - newest}
	if wanted.start < t.start {
		mark(span{wanted.start, t.start})
	}
	if wanted.end > t.end() {
		mark(span{t.end(), wanted.end})
	}
	held := t.held(wanted)
	for flaw := range runsOf(1, t.flawed[held.start-t.start:held.end-t.start]) {
		mark(span{held.start + flaw.start, held.start + flaw.end})
	}
}

// runsOf yields each run of the value among marks that are 0 or 1.
func runsOf(value byte, marks []byte) func(yield func(span) bool) {
	return func(yield func(span) bool) {
		for next := 0; next < len(marks); {
			skipped := bytes.IndexByte(marks[next:], value)
			if skipped < 0 {
				return
			}
			run := span{next + skipped, len(marks)}
			if length := bytes.IndexByte(marks[run.start:], 1-value); length >= 0 {
				run.end = run.start + length
			}
			if next = run.end; !yield(run) {
				return
			}
		}
	}
}
