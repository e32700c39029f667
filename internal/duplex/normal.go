package duplex

import (
	"math/cmplx"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

// normalEquations accumulates the matrix R = Σ conj(φ)·φᵀ of a model's regressors φ.
//
// Within a term, one tap is its neighbour a sample later. So the entry for two
// taps differs from the entry for their two neighbours only by the samples at
// the ends of each run. It is enough to correlate each term's first tap with
// all taps and to keep those ends: terms×weights products a sample, not weights².
type normalEquations struct {
	model  *model
	rows   linalg.Matrix // a row of R for each term's first tap
	ends   linalg.Matrix // lower triangle: the products after each run, less those at its start
	matrix linalg.Matrix

	masked      simd.Planar
	lags        []complex64
	left, right []complex128
}

func newNormalEquations(m *model) *normalEquations {
	size, padded := len(m.weights), roundUp(len(m.weights), simd.RowStep)
	return &normalEquations{
		model: m, rows: linalg.New(len(m.terms), size), ends: linalg.New(size, padded), matrix: linalg.New(size, size),
		masked: simd.NewPlanar(blockLength), lags: make([]complex64, size+simd.LagStep),
		left: make([]complex128, size), right: make([]complex128, padded),
	}
}

// add takes in a run of the loaded block.
func (n *normalEquations) add(run span, weight float64) {
	for i, t := range n.model.terms {
		n.correlate(n.rows.Row(i), t.signal, run, complex(weight, 0), complex(weight, 0))
	}
	n.addEnd(run.start, -weight)
	n.addEnd(run.end, weight)
}

// correlate adds factor·Σ conj(signal)·φ over a run to dst, with a factor of its own for DC.
func (n *normalEquations) correlate(dst []complex128, signal simd.Planar, run span, factor, dcFactor complex128) {
	if run.length() < blockLength {
		n.masked.Clear()
		n.masked.From(run.start).Copy(signal.Slice(run.start, run.end))
		signal = n.masked
	}
	padded := span{run.start / simd.PlanarStep * simd.PlanarStep, roundUp(run.end, simd.PlanarStep)}
	signal = signal.Slice(padded.start, padded.end)
	for i := range n.model.terms {
		t := &n.model.terms[i]
		simd.CorrelatePlanar(n.lags[:roundUp(t.taps, simd.LagStep)], signal, t.signal.From(padded.start))
		if t.kind == constantTerm {
			factor = dcFactor
		}
		for k, lag := range n.lags[:t.taps] {
			dst[t.first+k] += factor * complex128(lag)
		}
	}
}

func (n *normalEquations) addEnd(sample int, weight float64) {
	n.model.regressor(n.left, sample)
	for i, value := range n.left {
		n.left[i], n.right[i] = linalg.Scale(value, weight), cmplx.Conj(value)
	}
	for first := 0; first < len(n.left); first += simd.RowStep {
		end := first + simd.RowStep
		simd.AddScaledRows128(n.ends.Data[first*n.ends.Cols:], n.ends.Cols, n.left[first:min(end, len(n.left))], n.right, 0, end)
	}
}

// addWhite takes in what that many white samples of unit power would add.
func (n *normalEquations) addWhite(weight float64) {
	for i, t := range n.model.terms {
		n.rows.Row(i)[t.first] += complex(weight, 0)
	}
}

// fade multiplies R by a factor.
func (n *normalEquations) fade(factor float64) {
	fade(n.rows.Data, factor)
	for i := range n.ends.Rows {
		fade(n.ends.Row(i)[:roundUp(i+1, simd.RowStep)], factor)
	}
}

// negligiblePower is where a fading number is set to zero, before it turns denormal and slow.
const negligiblePower = 1e-200

// fade scales a vector.
func fade(vector []complex128, factor float64) {
	for i, value := range vector {
		if linalg.Power(value) < negligiblePower {
			value = 0
		}
		vector[i] = linalg.Scale(value, factor)
	}
}

// expand returns R, of which only the lower triangle is set.
func (n *normalEquations) expand() linalg.Matrix {
	terms := n.model.terms
	for a, t := range terms {
		copy(n.matrix.Row(t.first), n.rows.Row(a)[:t.first+1])
		for i := t.first + 1; i < t.first+t.taps; i++ {
			row, above, ends := n.matrix.Row(i)[1:i+1], n.matrix.Row(i - 1)[:i], n.ends.Row(i - 1)[:i]
			for j := range row {
				row[j] = above[j] + ends[j]
			}
			for b, other := range terms[:a+1] {
				n.matrix.Set(i, other.first, cmplx.Conj(n.rows.At(b, i)))
			}
		}
	}
	return n.matrix
}

// The sums are made in float32, so R is known to about this share of its diagonal.
const leastLoading = 3e-7

// factorLoaded factors a matrix plus a prior, plus the least share of its own
// diagonal that makes it positive definite. It stores both additions in diagonal.
func factorLoaded(solver *linalg.Cholesky, matrix linalg.Matrix, prior, diagonal []float64) bool {
	for loading := leastLoading; loading < 1; loading *= 8 {
		for i := range diagonal {
			diagonal[i] = prior[i] + loading*max(real(matrix.At(i, i)), 0)
		}
		if solver.Factor(matrix, diagonal) {
			return true
		}
	}
	return false
}
