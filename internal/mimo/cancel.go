package mimo

import (
	"math/cmplx"

	"github.com/gr-undertone/undertone/internal/linalg"
)

// Observation is all that received items say of their symbols. For r = H·s + n,
// where the noise and interference n have the covariance R, it is Hᴴ·R⁻¹·r and Hᴴ·R⁻¹·H.
type Observation struct {
	Streams int
	// Matched has a value for each stream of each item.
	Matched []complex128
	// Grams has one matrix for all the items, or one for each.
	Grams []complex128
}

// MatchedFilter returns Hᴴ·R⁻¹.
func MatchedFilter(channel, covariance linalg.Matrix) linalg.Matrix {
	return channel.Adjoint().Divide(covariance)
}

// MaxStreams is the most that Cancel takes.
const MaxStreams = 8

// Cancel takes what is believed of the other streams out of each one, and filters what
// remains of them by MMSE (Ahmed's equations 5.9 to 5.19). A symbol's own belief plays no part in its evidence.
func (o Observation) Cancel(e Evidence, b Belief) {
	n, gramStep := o.Streams, o.Streams*o.Streams
	if len(o.Grams) == gramStep {
		gramStep = 0
	}
	var work elimination
	for item := range len(o.Matched) / n {
		first, gram := item*n, o.Grams[item*gramStep:][:n*n]
		matched, mean, variance := o.Matched[first:][:n], b.Mean[first:][:n], b.Variance[first:][:n]
		for stream := range n {
			if n == 2 {
				other := 1 - stream
				cross, own := gram[2*stream+other], real(gram[3*other])
				share := variance[other] / (1 + variance[other]*own)
				guess := mean[other] + linalg.Scale(matched[other]-linalg.Scale(mean[other], own), share)
				e.Matched[first+stream], e.SINR[first+stream] = matched[stream]-cross*guess, max(real(gram[3*stream])-share*linalg.Power(cross), 0)
			} else {
				e.Matched[first+stream], e.SINR[first+stream] = work.isolate(stream, gram, matched, mean, variance)
			}
		}
	}
}

// elimination integrates the other streams out one at a time, as Gaussians. That equals the
// thesis's filter, but inverts no matrix: each divisor is at least 1, whatever the channel.
type elimination struct {
	gram    [MaxStreams][MaxStreams]complex128 // the lower triangle
	matched [MaxStreams]complex128
}

func (w *elimination) isolate(stream int, gram, matched, mean []complex128, variance []float64) (complex128, float64) {
	n := len(matched)
	var order [MaxStreams]int
	for i := range n {
		order[i] = i
	}
	order[0], order[stream] = stream, 0
	for i, row := range order[:n] {
		w.matched[i] = matched[row]
		for j, col := range order[:i+1] {
			w.gram[i][j] = gram[row*n+col]
		}
	}
	for last := n - 1; last > 0; last-- {
		row, other := &w.gram[last], order[last]
		own := max(real(row[last]), 0)
		share := variance[other] / (1 + variance[other]*own)
		guess := mean[other] + linalg.Scale(w.matched[last]-linalg.Scale(mean[other], own), share)
		for i := range last {
			cross := cmplx.Conj(row[i])
			w.matched[i] -= cross * guess
			cross = linalg.Scale(cross, share)
			for j := range i + 1 {
				w.gram[i][j] -= cross * row[j]
			}
		}
	}
	return w.matched[0], max(real(w.gram[0][0]), 0)
}
