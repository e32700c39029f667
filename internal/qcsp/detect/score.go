package detect

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/gr-undertone/undertone/internal/qcsp/correlate"
	"github.com/gr-undertone/undertone/internal/simd"
)

// gridPoint is a cell of the period being scanned.
type gridPoint struct {
	total      float32
	step, lane int
}

// scoreCells appends the period's cells that are worth listing.
func (b *bank) scoreCells(cells []Cell, largest *simd.Row) []Cell {
	for _, point := range b.pickShortlist(largest) {
		lane := b.lanes[point.lane]
		score, detuning := b.peakWeight()*(float64(point.total)-b.noiseTotal), 0.0
		if b.Score == Coherent {
			score, detuning = b.coherentScore(point)
		}
		if score >= b.listing {
			start := (b.next-int64(b.symbols))*int64(b.q) + int64(simd.SlideStep*(point.step+1))
			cells = append(cells, Cell{Start: float64(start) + lane.delay, Rotation: lane.rotation + detuning, Score: score, period: b.next})
		}
	}
	return cells
}

// gridLoss bounds the share of a strong frame's total that the grid costs in its
// own bin. A neighbouring bin with better timing may score more.
const gridLoss = 0.15

// pickShortlist returns the period's best points that pass the gate, best
// first. Its length bounds the work, whatever is on the air.
func (b *bank) pickShortlist(largest *simd.Row) []gridPoint {
	best, bestLane := largest[0], 0
	for lane, total := range largest {
		if total > best {
			best, bestLane = total, lane
		}
	}
	list, bar := b.shortlist[:0], max(b.gate, best-max(b.shortlistDepth, gridLoss*(best-float32(b.noiseTotal))))
	for i := 0; i < simd.Lanes && best >= bar; i++ {
		lane := (bestLane + i) % simd.Lanes // the best lane first raises the bar soonest
		for step := 0; step < len(b.totals) && largest[lane] >= bar; step++ {
			total := b.totals[step][lane]
			if total < bar {
				continue
			}
			if len(list) < b.cellsPerPeriod {
				list = append(list, gridPoint{})
			}
			place := len(list) - 1
			for ; place > 0 && list[place-1].total < total; place-- {
				list[place] = list[place-1]
			}
			list[place] = gridPoint{total, step, lane}
			if len(list) == b.cellsPerPeriod {
				bar = list[len(list)-1].total + 1.0/512 // under one step of a total
			}
		}
	}
	b.shortlist = list
	return list
}

// A strong frame gives a large score to every cell that overlaps it, though
// its phases do not line up there. So that such cells do not outrank a weak
// frame nearby, a score counts in full only up to coherenceLimit times the number
// of symbols that are in phase. Weak frames and noise stay under that limit.
const (
	coherenceLimit = 5
	beyondLimit    = 0.02
)

// coherentScore finds the frequency, from the middle of the lane's bin, at
// which the point's phasors add up best, and the score there.
func (b *bank) coherentScore(point gridPoint) (score, detuning float64) {
	first, excess := b.slotIndex(b.next-int64(b.symbols)+1)+point.step, float64(point.total)-b.noiseTotal
	needed := max(b.linearGate-correlate.Linear.Score*excess, 0) / correlate.Linear.Phasor
	strongest, table, index, sign := float32(needed*needed), -1, 0, float32(0)
	var power [2][simd.SpectrumWidth]float32
	for t, twiddles := range b.twiddles {
		if peak := simd.PhasorSpectrum(&power, twiddles, b.ring, first, b.steps, point.lane); peak > strongest {
			strongest, table = peak, t
			if index, sign = slices.Index(power[0][:], peak), 1; index < 0 {
				index, sign = slices.Index(power[1][:], peak), -1
			}
		}
	}
	if table < 0 {
		return math.Inf(-1), 0
	}
	var sumRe, sumIm, squareRe, squareIm, energy float32
	for k, at := 0, first; k < b.symbols; k++ {
		phasor, twiddle := &b.ring[at].Phasor, &b.twiddles[table][k]
		cos, sin := twiddle.Cos[index], sign*twiddle.Sin[index]
		re, im := phasor.Re[point.lane]*cos+phasor.Im[point.lane]*sin, phasor.Im[point.lane]*cos-phasor.Re[point.lane]*sin
		sumRe, sumIm, squareRe, squareIm = sumRe+re, sumIm+im, squareRe+re*re-im*im, squareIm+2*re*im
		energy += re*re + im*im
		if at += b.steps; at >= len(b.ring) {
			at -= len(b.ring)
		}
	}
	sum, squares := complex128(complex(sumRe, sumIm)), complex128(complex(squareRe, squareIm))
	magnitude, weights := math.Sqrt(float64(strongest)), correlate.Quadratic
	score = weights.Score*excess + weights.Phasor*magnitude + weights.Square*real(squares*cmplx.Conj(sum*sum))/float64(strongest)
	if limit := coherenceLimit * float64(strongest/energy); score > limit {
		score = limit + beyondLimit*(score-limit)
	}
	return score, float64(sign) * b.frequency(table, index)
}
