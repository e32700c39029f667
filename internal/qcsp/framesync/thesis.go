package framesync

import (
	"math"
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/qcsp/correlate"
	"github.com/gr-undertone/undertone/internal/qcsp/detect"
)

// thesis holds the methods of the thesis, which work on hard decisions. Numbers
// in brackets are its equations.
type thesis struct {
	*Synchroniser
	valueOf   []uint8 // by shift
	decisions []decision
	fft       *fourier.CmplxFFT
	padded    []complex128
	errors    *errorModel
}

// decision is a symbol's three largest correlations (5.4, 5.11, 5.18).
type decision struct {
	values [3]uint8
	peak   complex128
	// reliability is R: how far the second correlation falls short of the first.
	reliability float64
}

func newThesis(s *Synchroniser) *thesis {
	size := 8 << bits.Len(uint(s.symbols-1))
	t := &thesis{
		Synchroniser: s, valueOf: make([]uint8, s.q), decisions: make([]decision, s.symbols),
		fft: fourier.NewCmplxFFT(size), padded: make([]complex128, size),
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
		for shift, value := range t.valueOf {
			correlation := t.correlation(k, shift)
			power, rank := linalg.Power(correlation), len(powers)
			for ; rank > 0 && power > powers[rank-1]; rank-- {
				if rank < len(powers) {
					powers[rank], d.values[rank] = powers[rank-1], d.values[rank-1]
				}
			}
			if rank < len(powers) {
				powers[rank], d.values[rank] = power, value
			}
			if rank == 0 {
				d.peak = correlation
			}
		}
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
		rotation, sum := t.strongestTone(phasors[shift:][:t.symbols], centre.rotation)
		a := alignment{time: centre.time + float64((shift-half)*t.q), rotation: rotation, score: correlate.Linear.Phasor * cmplx.Abs(sum)}
		for _, score := range softScores[shift:][:t.symbols] {
			a.score += correlate.Linear.Score * score
		}
		shifts = append(shifts, a)
	}
	return shifts
}

// toneReach bounds, in radians per symbol, how far off the fine search can leave the frequency.
const toneReach = 1.2

// strongestTone removes the over-modulation, and returns the rotation near a
// guess at which the phasors add up best, and their sum there (5.28).
func (t *thesis) strongestTone(phasors []complex128, guess float64) (rotation float64, sum complex128) {
	clear(t.padded)
	for k, sign := range t.profile.Overmod {
		t.padded[k] = phasors[k] * cmplx.Rect(float64(sign), -guess*float64(k))
	}
	t.fft.Coefficients(t.padded, t.padded)
	size := len(t.padded)
	at := func(bin int) float64 { return linalg.Power(t.padded[bin&(size-1)]) }
	top, reach := 0, int(toneReach/(2*math.Pi)*float64(size))
	for bin := -reach; bin <= reach; bin++ {
		if at(bin) > at(top) {
			top = bin
		}
	}
	between := 0.0
	if bend := 2*at(top) - at(top-1) - at(top+1); bend > 0 {
		between = min(max((at(top+1)-at(top-1))/(2*bend), -1), 1)
	}
	rotation = guess + 2*math.Pi*(float64(top)+between)/float64(size)
	for k, sign := range t.profile.Overmod {
		sum += phasors[k] * cmplx.Rect(float64(sign), -rotation*float64(k))
	}
	return rotation, sum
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
