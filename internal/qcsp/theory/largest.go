package theory

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// riceTable holds the magnitudes at every level of a window, for one SNR.
type riceTable struct {
	// top is the centre of a whole symbol's correlation.
	top, likeness float64
	points        int
	byLevel       [levels + 1]*rice
}

func newRiceTable(top, likeness float64) *riceTable {
	return &riceTable{top: top, likeness: likeness, points: int((top + riceReach) / gridStep)}
}

func (t *riceTable) at(level int) *rice {
	if t.byLevel[level] == nil {
		t.byLevel[level] = newRice(t.top*float64(level)/levels, t.points)
	}
	return t.byLevel[level]
}

// largest returns the distribution of a window's largest magnitude (4.20), averaged over windows (4.21).
func (t *riceTable) largest(windows []window) masses {
	result, logBelow, hazard := make(masses, t.points), make([]float64, t.points), make([]float64, t.points)
	for _, w := range windows {
		clear(logBelow)
		clear(hazard)
		for level, count := range w.counts {
			if count > 1e-9 {
				floats.AddScaled(logBelow, count, t.at(level).logBelow)
				floats.AddScaled(hazard, count, t.at(level).hazard)
			}
		}
		if t.likeness > 0 {
			t.correct(w, logBelow, hazard)
		}
		for i := range result {
			result[i] += w.weight * math.Exp(logBelow[i]) * hazard[i]
		}
	}
	floats.Scale(1/floats.Sum(result), result)
	return result
}

// correct adds what (4.20) leaves out: where rotations have the coefficient r,
// so has their noise. These are the terms in r^2 of the joint distribution's
// series (Price's theorem). With u a squared centre and F its distribution, each pair adds
//
//	r^2 (x/2)^2 hazard hazard' + 2 r Re(centre conj(centre')) (d ln F / du) (d ln F' / du')
func (t *riceTable) correct(w window, logBelow, hazard []float64) {
	terms := make([]float64, t.points)
	for i := 1; i < t.points && float64(i)*gridStep < riceReach; i++ {
		if math.IsInf(logBelow[i], -1) {
			continue
		}
		half, own := float64(i)*gridStep/2, 0.0
		for level, count := range w.counts {
			if count > 1e-9 {
				own += count * t.byLevel[level].hazard[i] * t.byLevel[level].hazard[i]
			}
		}
		terms[i] = t.likeness * half * half * (hazard[i]*hazard[i] - own) / 2
		for _, p := range w.peaks {
			slope := (t.at(p.level + 1).logBelow[i] - t.at(p.level).logBelow[i]) * levels * levels / float64(2*p.level+1)
			if !math.IsInf(slope, 0) {
				terms[i] -= 2 * p.coupling * slope * half * t.at(0).hazard[i]
			}
		}
	}
	for i := 2; i < t.points-1; i++ {
		logBelow[i] += terms[i]
		hazard[i] = max(hazard[i]+(terms[i+1]-terms[i-1])/(2*gridStep), 0)
	}
}
