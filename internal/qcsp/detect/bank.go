package detect

import (
	"math"
	"math/cmplx"

	"github.com/gr-undertone/undertone/internal/qcsp/frontend"
	"github.com/gr-undertone/undertone/internal/simd"
)

// rebuildEvery is how many symbol periods pass between fresh starts of the
// sliding sums. That bounds their rounding errors, and lets a bank that starts
// in mid-stream agree bit for bit with one that ran all along.
const rebuildEvery = 32

// Cell is a place on the grid where a frame may start.
type Cell struct {
	// Start is in chips, and Rotation in radians per symbol.
	Start, Rotation float64
	// Score is in nats above the mean of noise.
	Score float64
	// period is the symbol period in which the frame would end.
	period int64
}

// bank scans 16 lanes, one symbol period at a time.
type bank struct {
	*plan
	lanes  []lane
	taps   []simd.Row
	slider slider
	rotor  simd.Rotor
	// The chips of this period and the one before, in every lane.
	chips, previous, silence []simd.ComplexRow
	// ring holds the summaries of the last symbols+1 periods, and totals their sums per step.
	ring   []simd.Summary
	totals []simd.Row
	// next is the period to scan, and first the one that the bank started at.
	next, first int64
	shortlist   []gridPoint
}

func newBank(p *plan, index int) *bank {
	b := &bank{
		plan: p, lanes: p.lanes[index*simd.Lanes:][:simd.Lanes], taps: p.taps[index], slider: p.newSlider(),
		chips: make([]simd.ComplexRow, p.q), previous: make([]simd.ComplexRow, p.q), silence: make([]simd.ComplexRow, p.q),
		ring: make([]simd.Summary, (p.symbols+1)*p.steps), totals: make([]simd.Row, p.steps),
	}
	for i, lane := range b.lanes {
		b.rotor.Step.Set(i, cmplx.Rect(1, -lane.rotation/float64(p.q)))
	}
	return b
}

// firstPeriod is the earliest that a bank can start at: it reads the period
// before, and its filters reach a little further back.
const firstPeriod = 2

// restart forgets the past. Cells come once a whole frame has been scanned from there.
func (b *bank) restart(period int64) {
	b.first, b.next = period, period
	clear(b.totals)
	for step, slot := 0, b.slot(period-1); step < len(slot); step++ {
		slot[step].Score = simd.Row{}
	}
}

func (b *bank) slotIndex(period int64) int { return int(period%int64(b.symbols+1)) * b.steps }

func (b *bank) slot(period int64) []simd.Summary { return b.ring[b.slotIndex(period):][:b.steps] }

// scan runs up to that period, and appends the cells of the periods from emitFrom on.
func (b *bank) scan(cells []Cell, samples *frontend.Samples, emitFrom, end int64) []Cell {
	for ; b.next < end; b.next++ {
		if b.next == b.first || b.next%rebuildEvery == 0 {
			b.rebuild(samples)
		}
		b.chips, b.previous = b.previous, b.chips
		b.feed(samples, b.next)
		entering := b.slot(b.next)
		b.slider.Slide(b.chips, b.previous, entering)
		// Until the ring is full, the slot before the first stands for those that leave: it holds zeros.
		oldest := b.next - int64(b.symbols)
		var largest simd.Row
		simd.AccumulateScores(b.totals, entering, b.slot(max(oldest, b.first-1)), &largest)
		if oldest+1 >= b.first && b.next >= emitFrom {
			cells = b.scoreCells(cells, &largest)
		}
	}
	return cells
}

func (b *bank) rebuild(samples *frontend.Samples) {
	for i, lane := range b.lanes {
		b.rotor.Phase.Set(i, cmplx.Rect(1, -math.Mod(lane.rotation*float64(b.next-1), 2*math.Pi)))
	}
	b.feed(samples, b.next-1)
	b.slider.Reset()
	b.slider.Slide(b.chips, b.silence, b.slot(b.next)) // the next period overwrites these scores
}

func (b *bank) feed(samples *frontend.Samples, period int64) {
	from := period*int64(b.q*b.Rate) - int64(b.lead)
	simd.Spread(b.chips, samples.Slice(from, from+int64((b.q-1)*b.Rate+b.tapCount)), b.Rate, b.taps, &b.rotor)
}
