package duplex

import (
	"math/cmplx"
	"slices"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

const (
	// widestProbe is the most linear taps, over all references, that the data are asked about.
	widestProbe = 512
	// tapPrice is the energy, in units of the noise variance, that a tap must explain to be kept.
	tapPrice = 4
	// tapMargin is added on each side of what the data ask for.
	tapMargin = 4
)

// probeWindow returns the taps that a probe tries on that many samples.
func probeWindow(samples, refs int) extent {
	return extent{1, 3}.resized(max(min(samples/4, widestProbe)/refs, 8))
}

// measureNeeds fits a wide linear filter and finds how much of it matters.
// If there is an estimate already, its distortion is taken out first: that hides
// weak taps, and on a single carrier a long filter would explain some of it.
func (a *antenna) measureNeeds(delays []int, s span, known *estimate) needs {
	wide := probeWindow(s.length(), len(delays))
	l := layout{Delays: delays, Linear: wide}
	m := newModel(l, a.measureEnvelopes(delays, s, 1), 1, true)
	p := probe{model: m, cross: make([]complex128, len(m.weights))}
	equations := newNormalEquations(m)
	var count, distortion float64
	predicted := simd.NewPlanar(blockLength)
	for position := s.start; position < s.end; position += blockLength {
		a.load(m, position)
		if known != nil && known.order > 1 {
			known.load(a.ref, a.heard, position)
			known.predictTerms(predicted, imageTerm)
			distortion += simd.SubtractPlanar(a.block, a.block, predicted, 1, 0).Echo
		}
		for run := range m.usableRuns {
			equations.add(run, 1)
			equations.correlate(p.cross, a.block, run, 1, 1)
			_, energy := momentsOf(a.block, run)
			p.energy += energy
			count += float64(run.length())
		}
	}
	if count < float64(2*len(m.weights)) {
		return needs{}
	}
	p.matrix = equations.expand()

	// Taps on one side can stand in for those on the other, so each side is judged with the other in place.
	after, echo, left := p.losses(wide.Before, wide.After, 1)
	variance := max(left/(count-float64(len(m.weights))), p.energy/count*10*leastLoading)
	price := tapPrice * variance * float64(len(delays))
	need := needs{linear: extent{After: worthKeeping(after, price)}}
	before, _, _ := p.losses(min(need.linear.After+tapMargin, wide.After), wide.Before, -1)
	need.linear.Before = worthKeeping(before, price)

	// Distortion takes the same paths, and the more it stands above the noise, the more of them matter.
	tolerated := 0.003 * echo * variance / (variance + distortion/count)
	need.nonlinear = extent{firstBelow(before, tolerated), firstBelow(after, tolerated)}.within(need.linear)
	need.nonlinear = extent{need.nonlinear.Before + tapMargin/2, need.nonlinear.After + tapMargin/2}
	switch taps := a.config.Taps; {
	case taps == 0:
		need.linear = extent{need.linear.Before + tapMargin, need.linear.After + tapMargin}
	case need.linear.taps() > taps:
		need.linear = bestSplit(before, after, taps)
	}
	return need
}

// probe is the normal equations of a linear model with DC.
type probe struct {
	model  *model
	matrix linalg.Matrix
	cross  []complex128 // conjugated
	energy float64
}

// losses keeps DC and `kept` taps on one side of the delay, and adds up to `tried`
// taps on the other, later ones if side is 1. It returns the energy that is lost
// by stopping after each number of them; and what all explain, and leave.
func (p *probe) losses(kept, tried, side int) (lost []float64, explained, left float64) {
	m, refs := p.model, len(p.model.Delays)
	order := []int{m.echoWeights}
	for step := -kept; step <= tried; step++ {
		for _, t := range m.terms[:refs] {
			order = append(order, t.first+m.Linear.After-side*step)
		}
	}
	size := len(order)
	matrix, gains, prior := linalg.New(size, size), make([]complex128, size), make([]float64, size)
	for i, row := range order {
		gains[i], prior[i] = cmplx.Conj(p.cross[row]), 1e-9
		for j, col := range order[:i+1] {
			if row >= col {
				matrix.Set(i, j, p.matrix.At(row, col))
			} else {
				matrix.Set(i, j, cmplx.Conj(p.matrix.At(col, row)))
			}
		}
	}
	lost = make([]float64, tried+1)
	solver := linalg.NewCholesky(size)
	if !factorLoaded(solver, matrix, prior, make([]float64, size)) {
		return lost, 0, p.energy
	}
	solver.Whiten(gains)
	for count := range lost {
		lost[count] = linalg.Energy(gains[size-(tried-count)*refs:])
	}
	return lost, linalg.Energy(gains[1:]), p.energy - linalg.Energy(gains)
}

// worthKeeping returns the number of taps that minimises the loss plus their price.
func worthKeeping(lost []float64, price float64) int {
	best := 0
	for count := range lost {
		if lost[count]+price*float64(count) < lost[best]+price*float64(best) {
			best = count
		}
	}
	return best
}

func firstBelow(lost []float64, tolerated float64) int {
	return max(slices.IndexFunc(lost, func(loss float64) bool { return loss <= tolerated }), 0)
}

// bestSplit shares too few taps between the two sides so as to lose least.
func bestSplit(before, after []float64, taps int) extent {
	loss := func(e extent) float64 {
		return before[min(e.Before, len(before)-1)] + after[min(e.After, len(after)-1)]
	}
	best := extent{0, taps - 1}
	for count := range taps {
		if split := (extent{count, taps - 1 - count}); loss(split) < loss(best) {
			best = split
		}
	}
	return best
}
