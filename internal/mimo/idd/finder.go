package idd

import (
	"math/cmplx"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

// falseAlarms is the chance that an item of noise is taken for the start of a frame.
const falseAlarms = 1e-8

// finder scores each start by Pillai's trace: how much of the pilots, in streams, the antennas
// can explain between them. In noise that has one distribution whatever the noise's level and
// covariance, so one threshold serves under any interference. What the own signal explains is left out.
type finder struct {
	pilots    linalg.Matrix
	refs      int
	threshold float64
	// rows has the own signal and then the antennas, for one batch of starts.
	rows, covariance linalg.Matrix
	solver           *linalg.Cholesky
	loading, scores  []float64
	correlation      []complex128
	// ownPilots is set once the own signal has held the same pilots.
	ownPilots bool
}

// LeastPilots returns how many are needed to find a frame whose streams are as strong as the noise, once combined.
func LeastPilots(streams, antennas, refs int) int {
	pilots := PilotStep
	for pilots < 2*(streams+antennas+refs) || threshold(streams, antennas, pilots, falseAlarms) > float64(streams)/2 {
		pilots += PilotStep
	}
	return pilots
}

// threshold uses Pillai's approximation by a beta distribution.
func threshold(streams, antennas, pilots int, chance float64) float64 {
	noise := distuv.Beta{Alpha: float64(streams * antennas), Beta: float64(streams * (pilots - antennas))}
	// gonum's Quantile goes astray this far into the tail.
	low, high := 0.0, 1.0
	for range 24 {
		if middle := (low + high) / 2; noise.Survival(middle) > chance {
			low = middle
		} else {
			high = middle
		}
	}
	return float64(streams) * high
}

func newFinder(format *Format, antennas, refs int) *finder {
	// A batch reaches no further than a frame that starts with it, so no frame waits for later items.
	size, batch := refs+antennas, min(32, format.DataItems+1)
	return &finder{pilots: format.PilotSymbols, refs: refs, threshold: threshold(format.Streams, antennas, format.Pilots, falseAlarms),
		rows: linalg.New(size, batch+format.Pilots-1), solver: linalg.NewCholesky(size), covariance: linalg.New(size, size),
		loading: make([]float64, size), scores: make([]float64, batch), correlation: make([]complex128, size)}
}

// span is how many items a batch reads.
func (f *finder) span() int { return f.rows.Cols }

// score returns a score for each start of a batch.
func (f *finder) score(heard, own []complex64) []float64 {
	spread(f.rows.RowRange(0, f.refs), own)
	spread(f.rows.RowRange(f.refs, f.rows.Rows), heard)
	length := f.pilots.Cols
	for i := range f.rows.Rows {
		f.loading[i] = 1e-12*linalg.Energy(f.rows.Row(i)) + 1e-150
		for j := range i + 1 {
			f.covariance.Set(i, j, simd.DotConj128(f.rows.Row(j)[:length], f.rows.Row(i)))
		}
	}
	for start := range f.scores {
		if start > 0 {
			f.slide(start-1, start-1+length)
		}
		f.scores[start] = f.explained(start)
	}
	return f.scores
}

func (f *finder) slide(leaving, entering int) {
	for i := range f.rows.Rows {
		out, in, sums := f.rows.At(i, leaving), f.rows.At(i, entering), f.covariance.Row(i)[:i+1]
		for j := range sums {
			sums[j] += in*cmplx.Conj(f.rows.At(j, entering)) - out*cmplx.Conj(f.rows.At(j, leaving))
		}
	}
}

func (f *finder) explained(start int) float64 {
	if !f.solver.Factor(f.covariance, f.loading) {
		return 0
	}
	var byOwn, byAntennas float64
	for stream := range f.pilots.Rows {
		for i := range f.correlation {
			f.correlation[i] = simd.DotConj128(f.pilots.Row(stream), f.rows.Row(i)[start:])
		}
		f.solver.Whiten(f.correlation)
		byOwn, byAntennas = byOwn+linalg.Energy(f.correlation[:f.refs]), byAntennas+linalg.Energy(f.correlation[f.refs:])
	}
	f.ownPilots = f.ownPilots || byOwn > 0.99*float64(f.pilots.Cols*min(f.refs, f.pilots.Rows))
	return byAntennas / float64(f.pilots.Cols)
}
