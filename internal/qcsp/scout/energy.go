package scout

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/gr-undertone/undertone/internal/linalg"
)

const (
	mapBins  = 256
	mostRows = 1024
)

// energyMap is a capture's power over time and frequency, with a mean of 1.
type energyMap struct {
	rowSamples int
	// sums[row][bin] is the total over the rows before that one.
	sums [][mapBins]float64
}

func newEnergyMap(samples []complex64) *energyMap {
	m := &energyMap{rowSamples: mapBins * max(len(samples)/mapBins/mostRows, 4), sums: make([][mapBins]float64, 1)}
	fft, segment := fourier.NewCmplxFFT(mapBins), make([]complex128, mapBins)
	for ; len(samples) >= m.rowSamples; samples = samples[m.rowSamples:] {
		row := m.sums[len(m.sums)-1]
		for piece := range slices.Chunk(samples[:m.rowSamples], mapBins) {
			for i, sample := range piece {
				segment[i] = linalg.Scale(complex128(sample), taper[i])
			}
			for bin, value := range fft.Coefficients(segment, segment) {
				if power := linalg.Power(value); linalg.IsFinite(power) {
					row[bin] += power
				}
			}
		}
		m.sums = append(m.sums, row)
	}
	m.level()
	return m
}

// taper keeps a strong tone from leaking across the map.
var taper = func() (weights [mapBins]float64) {
	for i := range weights {
		weights[i] = math.Sin(math.Pi * (float64(i) + 0.5) / mapBins)
	}
	return weights
}()

// level brings DC and tones down to the bins around them, and the mean to 1.
func (m *energyMap) level() {
	const reach = 6
	totals, mean := m.sums[len(m.sums)-1], 0.0
	var gains [mapBins]float64
	for bin, total := range totals {
		var around [2*reach + 1]float64
		for i := range around {
			around[i] = totals[(bin+i-reach+mapBins)%mapBins]
		}
		slices.Sort(around[:])
		if gains[bin] = 1; total > 1.5*around[reach] {
			gains[bin] = around[reach] / total
		}
		mean += gains[bin] * total / mapBins / float64(len(m.sums)-1)
	}
	for row := 1; row < len(m.sums) && mean > 0; row++ {
		for bin, gain := range gains {
			m.sums[row][bin] *= gain / mean
		}
	}
}

// bump is the middle of a patch of the map, and how far its power stands out.
type bump struct{ sample, frequency, deviations float64 }

// bumps returns the strongest few patches of that many samples and that width in cycles per sample.
func (m *energyMap) bumps(samples, width float64) (best []bump) {
	const kept = 2
	rows, bins := min(max(int(samples)/m.rowSamples, 1), len(m.sums)-1), max(int(math.Round(width*mapBins)), 1)
	var all []bump
	for row := 0; rows > 0 && row+rows < len(m.sums); row += max(rows/4, 1) {
		var running [2*mapBins + 1]float64
		for i := range 2 * mapBins {
			running[i+1] = running[i] + m.sums[row+rows][i%mapBins] - m.sums[row][i%mapBins]
		}
		strongest := 0
		for bin := 1; bin < mapBins && bins < mapBins; bin++ {
			if running[bin+bins]-running[bin] > running[strongest+bins]-running[strongest] {
				strongest = bin
			}
		}
		excess := (running[strongest+bins]-running[strongest])/float64(rows*bins) - 1
		found := bump{sample: float64(2*row+rows) / 2 * float64(m.rowSamples), deviations: excess * math.Sqrt(float64(rows*m.rowSamples*bins)/mapBins)}
		if bins < mapBins {
			found.frequency = math.Remainder((float64(strongest)+float64(bins-1)/2)/mapBins, 1)
		}
		all = append(all, found)
	}
	slices.SortStableFunc(all, func(a, b bump) int { return cmp.Compare(b.deviations, a.deviations) })
	for _, next := range all {
		if len(best) < kept && !slices.ContainsFunc(best, func(b bump) bool { return math.Abs(b.sample-next.sample) < samples }) {
			best = append(best, next)
		}
	}
	return best
}
