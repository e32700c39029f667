package detect

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gr-undertone/undertone/internal/qcsp/correlate"
	"github.com/gr-undertone/undertone/internal/simd"
)

// thresholds set a cascade of tests, each dearer and sharper than the last.
// One false-alarm rate sets them all, so it is the one knob between speed and sensitivity.
type thresholds struct {
	// noiseTotal is the mean of a cell's total, the sum of its symbols' scores, on noise.
	noiseTotal float64
	// A period's best cellsPerPeriod totals above gate, and within shortlistDepth of the best, get a spectrum.
	gate, shortlistDepth float32
	cellsPerPeriod       int
	// A cell whose linear score is above linearGate gets its final score.
	linearGate float64
	// A cell above trigger makes a candidate; one above listing may join it.
	trigger, listing float64
}

func newThresholds(p *plan) thresholds {
	scores, phasors := scoreNoise(p)
	n := float64(p.symbols)
	t := thresholds{noiseTotal: n * stat.Mean(scores, nil), cellsPerPeriod: 1}
	if p.Score == Peak {
		t.gate = float32(tailPoint(scores, n, p.FalseAlarm))
		t.trigger = p.peakWeight() * (float64(t.gate) - t.noiseTotal)
		t.listing = t.trigger
		return t
	}
	gateRate := min(10*math.Sqrt(p.FalseAlarm), 0.9)
	t.gate = float32(tailPoint(scores, n, gateRate))
	t.cellsPerPeriod = int(4 + 100*gateRate)
	t.shortlistDepth = float32((4 + 10*gateRate) / correlate.Linear.Score)
	t.trigger = t.coherentPoint(p, correlate.Quadratic, scores, phasors, p.FalseAlarm)
	t.listing = t.coherentPoint(p, correlate.Quadratic, scores, phasors, 10*p.FalseAlarm)
	t.linearGate = t.coherentPoint(p, correlate.Linear, scores, phasors, 100*p.FalseAlarm)
	return t
}

// coherentPoint returns the score that noise exceeds with that probability.
func (t *thresholds) coherentPoint(p *plan, weights correlate.Weights, scores []float64, phasors []complex128, probability float64) (point float64) {
	terms := make([]float64, 0, 4*len(scores))
	for i, phasor := range phasors {
		for range 4 { // the phase is uniform, so each symbol stands for four
			terms = append(terms, weights.Score*scores[i]+weights.Phasor*real(phasor)+weights.Square*real(phasor*phasor))
			phasor *= 1i
		}
	}
	// The score is the largest over phase and frequency. Rice's formula for
	// level crossings counts how many independent looks that is, at z deviations.
	n, span := float64(p.symbols), 2*p.frequency(len(p.twiddles), 0)
	looks := func(z float64) float64 { return math.Sqrt(2*math.Pi)*z + z*z*span*n/math.Sqrt(12) }
	z := -distuv.UnitNormal.Quantile(probability / looks(4))
	return tailPoint(terms, n, probability/looks(0.85*z)) - weights.Score*t.noiseTotal // 0.85 is the phasors' share
}

// tailPoint returns the value that a sum of n such terms exceeds with that
// probability, from the gamma distribution with the same three cumulants.
func tailPoint(terms []float64, n, probability float64) float64 {
	mean, deviation := stat.MeanStdDev(terms, nil)
	return n*mean + math.Sqrt(n)*deviation*gammaPoint(stat.Skew(terms, nil)/math.Sqrt(n), probability)
}

// gammaPoint is Wilson and Hilferty's form of the gamma's upper quantile, in deviations from its mean.
func gammaPoint(skew, probability float64) float64 {
	skew = max(skew, 0.01)
	z := -distuv.UnitNormal.Quantile(probability)
	return 2 / skew * (math.Pow(1-skew*skew/36+z*skew/6, 3) - 1)
}

// noiseSymbols fixes the mean of a frame's score to a tenth of its deviation.
const noiseSymbols = 8192

// scoreNoise runs seeded noise through the correlator, and returns each symbol's
// score and phasor. The scores lose the part that follows the symbol's energy,
// because over a whole frame the front end's levelling has that effect.
func scoreNoise(p *plan) (scores []float64, phasors []complex128) {
	random, deviation := rand.New(rand.NewPCG(1, 1)), p.chipScale()/math.Sqrt2
	// Drawing from a pool is fast. Its values are the exact quantiles, so its size adds no bias.
	pool := make([]float32, 1<<15)
	for i, place := range random.Perm(len(pool)) {
		pool[place] = float32(deviation * distuv.UnitNormal.Quantile((float64(i)+0.5)/float64(len(pool))))
	}
	slider, energies := p.newSlider(), make([]float64, 0, noiseSymbols)
	chips, silence, summary := make([]simd.ComplexRow, p.q), make([]simd.ComplexRow, p.q), make([]simd.Summary, p.steps)
	for range noiseSymbols / simd.Lanes {
		var energy simd.Row
		for i := range chips {
			chip := &chips[i]
			chip.Re, chip.Im = simd.Row(pool[random.IntN(len(pool)-simd.Lanes):]), simd.Row(pool[random.IntN(len(pool)-simd.Lanes):])
			for lane := range energy {
				energy[lane] += chip.Re[lane]*chip.Re[lane] + chip.Im[lane]*chip.Im[lane]
			}
		}
		slider.Reset()
		slider.Slide(chips, silence, summary)
		for lane, score := range summary[p.steps-1].Score {
			scores, phasors = append(scores, float64(score)), append(phasors, summary[p.steps-1].Phasor.At(lane))
			energies = append(energies, float64(energy[lane])/(2*deviation*deviation*float64(p.q)))
		}
	}
	_, slope := stat.LinearRegression(energies, scores, nil, false)
	for i, energy := range energies {
		scores[i] -= slope * (energy - 1)
	}
	return scores, phasors
}
