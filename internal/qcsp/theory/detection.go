package theory

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Detection models the thesis's detector: the sum, over a frame's symbols, of
// the largest of q correlations (4.3), in one cell of the grid. As in the
// thesis, the noise is of known level and independent between correlations.
type Detection struct {
	q     int
	cells []cell
}

// NewDetection takes the spreading sequence, and errors of at most its length.
// If ideal, the sequence's rotations count as orthogonal, and it shapes only what the errors leak.
func NewDetection(sequence []float32, ideal bool, offsets Offsets) *Detection {
	d, correlator := &Detection{q: len(sequence)}, newCorrelator(sequence, ideal)
	for _, delay := range offsets.delays() {
		for _, rotation := range uniform(offsets.Rotation, offsets.GridRotation) {
			d.cells = append(d.cells, correlator.cell(min(int(math.Round(delay.value)), d.q), rotation.value, delay.weight*rotation.weight))
		}
	}
	return d
}

// Score is the distribution of the score, in deviations of one correlation's noise.
type Score struct {
	sums    []sum
	weights []float64
}

// Noise returns the score of n symbols of noise alone (4.29).
func Noise(n, q int) Score {
	empty := window{weight: 1}
	empty.counts[0] = float64(q)
	symbol := newRiceTable(0).largest([]window{empty})
	return Score{[]sum{{symbol, symbol, float64(n - 1)}}, []float64{1}}
}

// Frame returns the score of a frame of n symbols. Its errors hold for the
// whole frame, so the scores are averaged over them, and not the symbols.
func (d *Detection) Frame(n int, snrDB float64) (score Score) {
	table := newRiceTable(math.Sqrt(symbolEnergy(d.q, snrDB)))
	for _, cell := range d.cells {
		score.sums = append(score.sums, sum{table.largest(cell.first), table.largest(cell.other), float64(n - 1)})
		score.weights = append(score.weights, cell.weight)
	}
	return score
}

// At returns the chances that the score is below and above a level, and its density there.
func (s Score) At(level float64) (below, above, density float64) {
	for i, sum := range s.sums {
		partBelow, partAbove, partDensity := sum.at(level)
		below, above, density = below+s.weights[i]*partBelow, above+s.weights[i]*partAbove, density+s.weights[i]*partDensity
	}
	return below, above, density
}

// Below returns the chance that the score stays under a threshold: for a frame, that of a miss.
func (s Score) Below(threshold float64) float64 {
	below, _, _ := s.At(threshold)
	return below
}

// Moments returns the score's mean and standard deviation.
func (s Score) Moments() (mean, deviation float64) {
	square := 0.0
	for i, sum := range s.sums {
		_, _, partMean, variance := sum.tilt(0)
		mean, square = mean+s.weights[i]*partMean, square+s.weights[i]*(variance+partMean*partMean)
	}
	return mean, math.Sqrt(square - mean*mean)
}

// Threshold returns the level that the score exceeds with that probability, from 1e-20 up.
func (s Score) Threshold(probability float64) float64 {
	mean, deviation := s.Moments()
	return crossing(max(mean-8*deviation, 0), mean+30*deviation, 1e-5*deviation, probability, func(level float64) float64 {
		_, above, _ := s.At(level)
		return above
	})
}

// MinSNR returns the least SNR in dB at which frames of n symbols meet both rates, or NaN.
func (d *Detection) MinSNR(n int, miss, falseAlarm float64) float64 {
	threshold := Noise(n, d.q).Threshold(falseAlarm)
	return snrAt(d.q, miss, func(snrDB float64) float64 { return d.Frame(n, snrDB).Below(threshold) })
}

// MinSymbols returns the shortest frame that meets both rates, or 0 if none up to that limit does.
func (d *Detection) MinSymbols(snrDB, miss, falseAlarm float64, limit int) int {
	frame := d.Frame(1, snrDB)
	return Least(limit, func(n int) bool {
		for i := range frame.sums {
			frame.sums[i].more = float64(n - 1)
		}
		return frame.Below(Noise(n, d.q).Threshold(falseAlarm)) <= miss
	})
}

// Least returns the least count from 1 to limit that is enough, or 0.
func Least(limit int, enough func(int) bool) int {
	low, high := 0, 1
	for ; !enough(high); low, high = high, min(2*high, limit) {
		if high == limit {
			return 0
		}
	}
	for high-low > 1 {
		if middle := (low + high) / 2; enough(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}

// riceTable holds the magnitudes at every level of a window, for one SNR.
type riceTable struct {
	// top is the centre of a whole symbol's correlation.
	top     float64
	points  int
	byLevel [levels + 1]*rice
}

func newRiceTable(top float64) *riceTable {
	return &riceTable{top: top, points: int((top + riceReach) / gridStep)}
}

// largest returns the distribution of a window's largest magnitude (4.20), averaged over windows (4.21).
func (t *riceTable) largest(windows []window) masses {
	result, logBelow, hazard := make(masses, t.points), make([]float64, t.points), make([]float64, t.points)
	for _, w := range windows {
		clear(logBelow)
		clear(hazard)
		for level, count := range w.counts {
			if count < 1e-9 {
				continue
			}
			if t.byLevel[level] == nil {
				t.byLevel[level] = newRice(t.top*float64(level)/levels, t.points)
			}
			floats.AddScaled(logBelow, count, t.byLevel[level].logBelow)
			floats.AddScaled(hazard, count, t.byLevel[level].hazard)
		}
		for i := range result {
			result[i] += w.weight * math.Exp(logBelow[i]) * hazard[i]
		}
	}
	floats.Scale(1/floats.Sum(result), result)
	return result
}
