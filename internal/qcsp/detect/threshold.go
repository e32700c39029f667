package detect

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gr-undertone/undertone/internal/qcsp/correlate"
	"github.com/gr-undertone/undertone/internal/simd"
)

// gateRate is the share of noise cells whose phases are worth a look.
var gateRate = tune("GATE", 0.1)

// thresholds are in the units of a cell's score, but for gate.
type thresholds struct {
	// A cell's score is weight*total - baseline, plus its coherent part. On noise the first has mean 0.
	weight, baseline float64
	// gate is the least total of a cell that is scored.
	gate float32
	// A cell above trigger makes a candidate; one above listing may join it.
	trigger, listing float64
}

var listingMargin = tune("LIST", 3)

func newThresholds(p *plan) thresholds {
	scores, projections := scoreNoise(p)
	n := float64(p.symbols)
	t := thresholds{weight: correlate.ScoreWeight}
	if p.Score == Peak {
		t.weight = 1.5 / math.Sqrt(correlate.ScoreUnit) // about a log-likelihood ratio
	}
	t.baseline = n * t.weight * stat.Mean(scores, nil)
	if p.Score == Peak {
		t.gate = float32(tailPoint(scores, n, p.FalseAlarm))
		t.trigger = t.weight*float64(t.gate) - t.baseline
		t.listing = t.trigger
		return t
	}
	t.gate = float32(tailPoint(scores, n, gateRate))
	for i := range projections {
		projections[i] = t.weight*scores[i] + correlate.PhasorWeight*projections[i]
	}
	// The score is the largest over phase and frequency. Rice's formula for
	// level crossings counts how many independent looks that is, at z deviations.
	z, span := 4.0, 2*p.frequency(len(p.twiddles), 0)
	for range 3 {
		looks := math.Sqrt(2*math.Pi)*z + z*z*span*n/math.Sqrt(12)
		t.trigger = tailPoint(projections, n, p.FalseAlarm/looks) - t.baseline
		z = 0.85 * t.trigger / (math.Sqrt(n) * stat.StdDev(projections, nil)) // the phasors' share
	}
	t.listing = t.trigger - listingMargin
	return t
}

// tailPoint returns the value that a sum of n such terms exceeds with that
// probability, from the gamma distribution with the same three cumulants.
func tailPoint(terms []float64, n, probability float64) float64 {
	mean, deviation := stat.MeanStdDev(terms, nil)
	skew := max(stat.Skew(terms, nil)/math.Sqrt(n), 0.01)
	// The Wilson-Hilferty form of the gamma quantile.
	z := -distuv.UnitNormal.Quantile(probability)
	standard := 2 / skew * (math.Pow(1-skew*skew/36+z*skew/6, 3) - 1)
	return n*mean + math.Sqrt(n)*deviation*standard
}

// noiseSymbols fixes the mean of a frame's score to a tenth of its deviation.
const noiseSymbols = 8192

// scoreNoise runs seeded noise through the correlator, and returns each symbol's
// score and the real part of its phasor. Each symbol has unit power, because
// over a whole frame the front end's levelling has that effect.
func scoreNoise(p *plan) (scores, projections []float64) {
	random := rand.New(rand.NewPCG(1, 1))
	pool := make([]float32, 1<<15)
	for i := range pool {
		pool[i] = float32(random.NormFloat64())
	}
	slider := simd.NewSlider(p.Profile.PN)
	chips, silence, summary := make([]simd.ComplexRow, p.q), make([]simd.ComplexRow, p.q), make([]simd.Summary, p.steps)
	for range noiseSymbols / simd.Lanes {
		var gain simd.Row
		for i := range chips {
			chip := &chips[i]
			chip.Re, chip.Im = simd.Row(pool[random.IntN(len(pool)-simd.Lanes):]), simd.Row(pool[random.IntN(len(pool)-simd.Lanes):])
			for lane := range gain {
				gain[lane] += chip.Re[lane]*chip.Re[lane] + chip.Im[lane]*chip.Im[lane]
			}
		}
		for lane, energy := range gain {
			gain[lane] = float32(correlate.NoiseAmplitude / math.Sqrt(float64(energy)))
		}
		for i := range chips {
			for lane, gain := range gain {
				chips[i].Re[lane] *= gain
				chips[i].Im[lane] *= gain
			}
		}
		slider.Reset()
		slider.Slide(chips, silence, p.statistic(), summary)
		for lane, score := range summary[p.steps-1].Score {
			// The phase is uniform, so each symbol stands for four.
			re, im := float64(summary[p.steps-1].Phasor.Re[lane]), float64(summary[p.steps-1].Phasor.Im[lane])
			scores = append(scores, float64(score), float64(score), float64(score), float64(score))
			projections = append(projections, re, -re, im, -im)
		}
	}
	return scores, projections
}
