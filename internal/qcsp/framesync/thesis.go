package framesync

import (
	"math"
	"math/cmplx"

	"github.com/gr-undertone/undertone/internal/qcsp/correlate"
	"github.com/gr-undertone/undertone/internal/qcsp/detect"
	"github.com/gr-undertone/undertone/internal/simd"
)

// thesis holds the methods of the thesis, which work on hard decisions. Numbers
// in brackets are its equations.
type thesis struct {
	*Synchroniser
	valueOf   []uint8 // by shift
	decisions []decision
	errors    *errorModel
	*toneFinder
}

// decision is a symbol's three largest correlations (5.4, 5.11, 5.18).
type decision struct {
	values [3]uint8
	peak   complex128
	// reliability is R: how far the second correlation falls short of the first.
	reliability float64
}

func newThesis(s *Synchroniser) *thesis {
	t := &thesis{
		Synchroniser: s, valueOf: make([]uint8, s.q), decisions: make([]decision, s.symbols),
		toneFinder: &toneFinder{overmod: s.profile.Overmod},
	}
	for value, shift := range s.profile.Shift {
		t.valueOf[shift] = uint8(value)
	}
	return t
}

// decide fills the decisions from the view, and returns the score of (4.3).
func (t *thesis) decide() (score float64) {
	for k := range t.decisions {
		d := &t.decisions[k]
		powers := [3]float64{-1, -1, -1}
		sums, lane := t.sliders[k/simd.Lanes].Sums, k%simd.Lanes
		for at := range sums {
			re, im := sums[at].Re[lane], sums[at].Im[lane]
			power, rank := float64(re*re+im*im), len(powers)-1
			if !(power > powers[rank]) {
				continue
			}
			for ; rank > 0 && power > powers[rank-1]; rank-- {
				powers[rank], d.values[rank] = powers[rank-1], d.values[rank-1]
			}
			powers[rank], d.values[rank] = power, t.valueOf[(at-t.slid)&(t.q-1)]
		}
		d.peak = t.correlation(k, t.profile.Shift[d.values[0]])
		d.reliability = 1 - math.Sqrt((powers[1]+1)/(powers[0]+1))
		score += math.Sqrt(max(powers[0], 0))
	}
	return score
}

// fineSearch refines a cell: by chips (5.1), by frequency (5.3), then within a chip.
func (t *thesis) fineSearch(cell detect.Cell) alignment {
	top := alignment{time: cell.Start, rotation: cell.Rotation, score: math.Inf(-1)}
	consider := func(a alignment) {
		if a.score = t.decide(); a.score > top.score {
			top = a
		}
	}
	t.eachChip(top, t.q/8, consider)
	around := top
	for i := -8; i <= 8; i++ {
		a := alignment{time: around.time, rotation: around.rotation + float64(i)*math.Pi/16}
		t.correlate(a.time, a.rotation, 0)
		consider(a)
	}
	around = top
	for i := -6; i <= 6 && t.rate > 1; i++ {
		a := t.moved(around, float64(i)/16)
		t.correlate(a.time, a.rotation, 0)
		consider(a)
	}
	return top
}

// symbolShifts scores every shift by whole symbols, within half a frame, by how
// well the symbols' phases follow the over-modulation (5.10, 5.12).
func (t *thesis) symbolShifts(cell detect.Cell, method Method) []alignment {
	centre, half := t.fineSearch(cell), t.symbols/2
	var phasors []complex128
	var softScores []float64
	for _, first := range []int{-half, t.symbols - half} {
		t.correlate(centre.time+float64(first*t.q), centre.rotation, 0)
		t.decide()
		t.summarise()
		for k, d := range t.decisions {
			phasor, score := d.peak, 0.0
			switch method {
			case WOM:
				phasor *= complex(d.reliability, 0)
			case ML:
				phasor, score = t.softPhasor(k)
			}
			phasors, softScores = append(phasors, phasor), append(softScores, score)
		}
	}
	var shifts []alignment
	for shift := range t.symbols + 1 {
		rotation, sum := t.strongestTone(phasors[shift:][:t.symbols], centre.rotation, toneReach)
		a := alignment{time: centre.time + float64((shift-half)*t.q), rotation: rotation, score: correlate.Linear.Phasor * cmplx.Abs(sum)}
		for _, score := range softScores[shift:][:t.symbols] {
			a.score += correlate.Linear.Score * score
		}
		shifts = append(shifts, a)
	}
	return shifts
}

// findFrame is symbol timing by OM or WOM.
func (t *thesis) findFrame(cell detect.Cell, method Method) alignment {
	frame := best(t.symbolShifts(cell, method), 1, 0, math.Inf(-1))[0]
	t.correlate(frame.time, frame.rotation, 0)
	return t.withSoftPhase(frame)
}

// findChips is chip timing by SB (5.14) or VNB (5.17). FCI lists every offset, in VNB's order.
func (t *thesis) findChips(frame alignment, method Method) []alignment {
	var starts []alignment
	t.eachChip(frame, t.q/8, func(a alignment) {
		t.decide()
		a.score = -1e-3 * math.Abs(a.time-frame.time) // ties go to the nearest
		t.eachMessage(func(_, column int, message uint8) {
			for rank, weight := range [3]float64{1, 0.9, 0.8} {
				if message == t.decisions[column].values[rank] && (rank == 0 || method != SB) {
					a.score += weight
				}
			}
		})
		starts = append(starts, a)
	})
	count := 1
	if method == FCI {
		count = len(starts)
	}
	return best(starts, count, math.Inf(1), math.Inf(-1))
}

// eachMessage gives the value that each check wants for each of its symbols, from the others' decisions (5.15).
func (t *thesis) eachMessage(visit func(row, column int, message uint8)) {
	field := t.profile.Code.Field
	for row, edges := range t.profile.Code.Rows {
		var syndrome uint8
		for _, edge := range edges {
			syndrome ^= field.Mul(edge.Coefficient, t.decisions[edge.Column].values[0])
		}
		for _, edge := range edges {
			visit(row, edge.Column, t.decisions[edge.Column].values[0]^field.Mul(field.Inv(edge.Coefficient), syndrome))
		}
	}
}
