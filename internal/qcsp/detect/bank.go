package detect

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/gr-undertone/undertone/internal/qcsp/correlate"
	"github.com/gr-undertone/undertone/internal/qcsp/frontend"
	"github.com/gr-undertone/undertone/internal/simd"
)

// rebuildEvery is how many symbol periods pass between fresh starts of the
// sliding sums. That bounds their rounding errors, and lets a bank that starts
// in mid-stream agree bit for bit with one that ran all along.
const rebuildEvery = 32

// cellsPerPeriod bounds the coherent work, whatever is on the air.
var cellsPerPeriod = int(tune("CELLS", 8))

// shortlistMargin is how far below its period's best a cell may be, in nats, and still be scored.
var shortlistMargin = tune("SHORT", 4)
var localOnly = tune("LOCAL", 0) > 0

// Cell is a place on the grid where a frame may start.
type Cell struct {
	// Start is in chips, and Rotation in radians per symbol.
	Start, Rotation float64
	// Score is in nats above the mean of noise.
	Score float64
	// period is the symbol period in which the frame would end.
	period int64
}

type gridPoint struct {
	total      float32
	step, lane int
}

// bank scans 16 lanes, one symbol period at a time.
type bank struct {
	*plan
	lanes  []lane
	taps   []simd.Row
	slider *simd.Slider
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
		plan: p, lanes: p.lanes[index*simd.Lanes:][:simd.Lanes], taps: p.taps[index], slider: simd.NewSlider(p.Profile.PN),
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
		b.slider.Slide(b.chips, b.previous, b.statistic(), entering)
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
	b.slider.Slide(b.chips, b.silence, simd.NoStatistic, nil)
}

func (b *bank) feed(samples *frontend.Samples, period int64) {
	from := period*int64(b.q*b.Rate) - int64(b.lead)
	simd.Spread(b.chips, samples.Slice(from, from+int64((b.q-1)*b.Rate+b.tapCount)), b.Rate, b.taps, &b.rotor)
}

func (b *bank) scoreCells(cells []Cell, largest *simd.Row) []Cell {
	for _, point := range b.pickShortlist(largest) {
		lane := b.lanes[point.lane]
		cell := Cell{
			Start:    float64((b.next-int64(b.symbols))*int64(b.q)+int64(simd.SlideStep*(point.step+1))) + lane.delay,
			Rotation: lane.rotation, Score: b.weight*float64(point.total) - b.baseline, period: b.next,
		}
		if b.Score == Coherent {
			b.addCoherence(&cell, point)
		}
		if cell.Score >= b.listing {
			cells = append(cells, cell)
		}
	}
	return cells
}

// pickShortlist returns the period's best points that pass the gate, best first.
func (b *bank) pickShortlist(largest *simd.Row) []gridPoint {
	best := largest[0]
	for _, total := range largest {
		if total > best {
			best = total
		}
	}
	room, bar := cellsPerPeriod, max(b.gate, best-float32(shortlistMargin/b.weight))
	if b.Score == Peak {
		room, bar = 1, max(b.gate, best)
	}
	list := b.shortlist[:0]
	for lane, top := range largest {
		for step := 0; step < b.steps && top >= bar; step++ {
			total := b.totals[step][lane]
			if total < bar {
				continue
			}
			if localOnly && ((step > 0 && b.totals[step-1][lane] > total) || (step+1 < b.steps && b.totals[step+1][lane] > total)) {
				continue
			}
			if len(list) < room {
				list = append(list, gridPoint{})
			}
			place := len(list) - 1
			for ; place > 0 && list[place-1].total < total; place-- {
				list[place] = list[place-1]
			}
			list[place] = gridPoint{total, step, lane}
			if len(list) == room {
				bar = list[room-1].total + 1.0/512
			}
		}
	}
	b.shortlist = list
	return list
}

// addCoherence finds the frequency at which the cell's phasors add up best.
func (b *bank) addCoherence(cell *Cell, point gridPoint) {
	first := b.slotIndex(b.next-int64(b.symbols)+1) + point.step
	score, rotation := cell.Score, cell.Rotation
	var power [2][simd.SpectrumWidth]float32
	for table, twiddles := range b.twiddles {
		peak := simd.PhasorSpectrum(&power, twiddles, b.ring, first, b.steps, point.lane)
		total := score + correlate.PhasorWeight*math.Sqrt(float64(peak))
		if total <= cell.Score || total < b.listing {
			continue
		}
		cell.Score = total
		for mirror, sign := range [2]float64{1, -1} {
			if index := slices.Index(power[mirror][:], peak); index >= 0 {
				cell.Rotation = rotation + sign*b.frequency(table, index)
			}
		}
	}
}
