package mimo

import (
	"math/cmplx"
	"slices"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

// MaxSearchBits bounds the bits in an item for ML, which tries every value of them.
const MaxSearchBits = 16

// ML is the maximum-likelihood Detector (Ahmed's equation 2.11). Its LLRs are
// exact, and level off near simd.ExponentLimit.
type ML struct {
	modulation Modulation
	points     []complex128
	filter     linalg.Matrix
	// A candidate's number holds its streams' labels, the first stream's lowest.
	energies, scores []float64
	weights          []float32

	symbols    []complex64
	llr, below []float32
}

// NewML prepares for a channel whose streams have at most MaxSearchBits between them.
func NewML(channel, covariance linalg.Matrix, modulation Modulation) *ML {
	candidates := 1 << (channel.Cols * modulation.Bits())
	d := &ML{modulation: modulation, filter: MatchedFilter(channel, covariance),
		energies: make([]float64, candidates), scores: make([]float64, candidates), weights: make([]float32, candidates)}
	for label := range 1 << modulation.Bits() {
		d.points = append(d.points, modulation.Point(label))
	}
	gram, sent := d.filter.Mul(channel), make([]complex128, channel.Cols)
	for candidate := range d.energies {
		for stream := range sent {
			sent[stream] = d.point(candidate, stream)
		}
		for stream, symbol := range sent {
			d.energies[candidate] += real(cmplx.Conj(symbol) * dot(gram.Row(stream), sent))
		}
	}
	return d
}

func (d *ML) point(candidate, stream int) complex128 {
	return d.points[candidate>>(stream*d.modulation.Bits())%len(d.points)]
}

func dot[T complex64 | complex128](row []complex128, vector []T) (sum complex128) {
	for i, entry := range row {
		sum += entry * complex128(vector[i])
	}
	return sum
}

// Detect returns the likeliest symbols themselves.
func (d *ML) Detect(items []complex64, soft bool) ([]complex64, []float32) {
	d.symbols, d.llr, d.below = d.symbols[:0], d.llr[:0], d.below[:0]
	for item := range slices.Chunk(items, d.filter.Cols) {
		best := d.score(item)
		for stream := range d.filter.Rows {
			d.symbols = append(d.symbols, complex64(d.point(best, stream)))
		}
		if soft {
			d.marginalise(d.scores[best])
		}
	}
	simd.LogRatios(d.llr, d.llr, d.below)
	return d.symbols, d.llr
}

// score stores each candidate's log-likelihood, 2·Re(sᴴ·z) - sᴴ·G·s, and returns the best.
func (d *ML) score(item []complex64) (best int) {
	d.scores[0] = 0
	for stream, known := 0, 1; stream < d.filter.Rows; stream, known = stream+1, known*len(d.points) {
		matched := dot(d.filter.Row(stream), item)
		for label, point := range slices.Backward(d.points) {
			pull, extended := 2*real(cmplx.Conj(point)*matched), d.scores[label*known:][:known]
			for i, score := range d.scores[:known] {
				extended[i] = score + pull
			}
		}
	}
	for candidate, energy := range d.energies {
		if d.scores[candidate] -= energy; d.scores[candidate] > d.scores[best] {
			best = candidate
		}
	}
	return best
}

// marginalise appends each bit's likelihoods of 0 and of 1, and sums that bit out before the next.
func (d *ML) marginalise(bestScore float64) {
	for candidate, score := range d.scores {
		d.weights[candidate] = float32(score - bestScore)
	}
	simd.Exponentials(d.weights)
	for weights := d.weights; len(weights) > 1; weights = weights[:len(weights)/2] {
		var zero, one float32
		for i := range len(weights) / 2 {
			zero, one, weights[i] = zero+weights[2*i], one+weights[2*i+1], weights[2*i]+weights[2*i+1]
		}
		d.llr, d.below = append(d.llr, zero), append(d.below, one)
	}
}
