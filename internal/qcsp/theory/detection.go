package theory

import "math"

// Detection models the thesis's detector: the sum, over a frame's symbols, of
// the largest of q correlations (4.3), in one cell of the grid, at a known noise level.
type Detection struct {
	q        int
	likeness float64
	cells    []cell
}

// NewDetection takes the spreading sequence, and errors of at most its length.
// If ideal, the sequence's rotations count as orthogonal, as in the thesis, and it shapes only what the errors leak.
func NewDetection(sequence []float32, ideal bool, offsets Offsets) *Detection {
	correlator := newCorrelator(sequence, ideal)
	d := &Detection{q: len(sequence), likeness: correlator.likeness()}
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

// Noise returns the score of n symbols of noise alone, for q orthogonal rotations (4.29).
func Noise(n, q int) Score { return (&Detection{q: q}).Noise(n) }

// Noise returns the score of n symbols of noise alone.
func (d *Detection) Noise(n int) Score {
	empty := window{weight: 1}
	empty.counts[0] = float64(d.q)
	symbol := newRiceTable(0, d.likeness).largest([]window{empty})
	return Score{[]sum{{symbol, symbol, float64(n - 1)}}, []float64{1}}
}

// Frame returns the score of a frame of n symbols. Its errors hold for the
// whole frame, so the scores are averaged over them, and not the symbols.
func (d *Detection) Frame(n int, snrDB float64) (score Score) {
	table := newRiceTable(math.Sqrt(symbolEnergy(d.q, snrDB)), d.likeness)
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
	threshold := d.Noise(n).Threshold(falseAlarm)
	return snrAt(d.q, miss, func(snrDB float64) float64 { return d.Frame(n, snrDB).Below(threshold) })
}

// MinSymbols returns the shortest frame that meets both rates, or 0 if none up to that limit does.
func (d *Detection) MinSymbols(snrDB, miss, falseAlarm float64, limit int) int {
	frame := d.Frame(1, snrDB)
	return Least(limit, func(n int) bool {
		for i := range frame.sums {
			frame.sums[i].more = float64(n - 1)
		}
		return frame.Below(d.Noise(n).Threshold(falseAlarm)) <= miss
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
