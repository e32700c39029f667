package duplex

import (
	"math"
	"math/cmplx"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

// RLS is the recursive least-squares filter of Vuong's thesis, equations 1.3 to 1.6:
//
//	e = y - wᴴx,  q = Tx/(λ + xᴴTx),  T = (T - q·xᴴT)/λ,  w += conj(e)·q
//
// In that form T grows without bound along whatever x does not excite. Here a
// diagonal entry that passes windupLimit times its first value is pulled back,
// as if that weight had been observed to be what it is. While x excites every
// weight that never happens, and the filter is exact.
type RLS struct {
	// Weights is w, the conjugate of the channel. The filter updates it in place.
	Weights []complex128
	// Forgetting is λ, from 0.5 to 1.
	Forgetting float64

	// T is growth times the conjugate of this matrix, whose rows are padded for the kernel.
	inverse                linalg.Matrix
	growth, regularization float64
	gain, scales           []complex128
	updates                int
}

const (
	windupLimit = 100
	// mendInterval is the number of updates after which T is made Hermitian again.
	// Rounding breaks that symmetry, and the recursion would amplify the error by 1/λ a sample.
	mendInterval = 16
)

// NewRLS adapts the weights, starting from T = I/regularization.
func NewRLS(weights []complex128, forgetting, regularization float64) *RLS {
	size, padded := len(weights), roundUp(len(weights), simd.RowStep)
	r := &RLS{
		Weights: weights, Forgetting: forgetting, regularization: regularization,
		inverse: linalg.New(size, padded), gain: make([]complex128, padded), scales: make([]complex128, size),
	}
	r.Restart()
	return r
}

// Restart forgets every sample, and keeps the weights.
func (r *RLS) Restart() {
	clear(r.inverse.Data)
	for i := range r.Weights {
		r.inverse.Set(i, i, 1)
	}
	r.growth, r.updates = 1/r.regularization, 0
}

// Update implements [Filter].
func (r *RLS) Update(x []complex128, y complex128) complex128 {
	miss := y - simd.DotConj128(r.Weights, x)
	if !linalg.IsFinite(linalg.Power(miss)) {
		return miss
	}
	gain := r.gain[:len(r.Weights)]
	clear(r.gain)
	simd.AddScaledRows128(r.gain, 0, x[:len(gain)], r.inverse.Data, r.inverse.Cols, r.inverse.Cols)
	denominator := r.Forgetting/r.growth + real(simd.DotConj128(gain, x))
	if !(denominator > 0 && denominator < math.Inf(1)) {
		r.Restart()
		return miss
	}
	simd.AddScaled128(r.Weights, linalg.Scale(cmplx.Conj(miss), 1/denominator), gain)
	r.downdate(denominator)
	r.growth /= r.Forgetting
	if r.updates++; r.updates%mendInterval == 0 {
		r.mend()
		r.limitWindup()
	}
	return miss
}

// downdate takes gain·gainᴴ/denominator from T.
func (r *RLS) downdate(denominator float64) {
	factor := -1 / denominator
	for i := range r.scales {
		r.scales[i] = linalg.Scale(cmplx.Conj(r.gain[i]), factor)
	}
	simd.AddScaledRows128(r.inverse.Data, r.inverse.Cols, r.scales, r.gain, 0, r.inverse.Cols)
}

// mend makes the matrix Hermitian, and moves the growth into it.
func (r *RLS) mend() {
	half := r.growth * r.regularization / 2
	for i := range r.Weights {
		row := r.inverse.Row(i)
		for j := range i + 1 {
			mean := linalg.Scale(row[j]+cmplx.Conj(r.inverse.At(j, i)), half)
			if linalg.Power(mean) < negligiblePower {
				mean = 0
			}
			row[j] = mean
			r.inverse.Set(j, i, cmplx.Conj(mean))
		}
	}
	r.growth = 1 / r.regularization
}

// limitWindup follows mend, after which the matrix would be I had there been no samples.
func (r *RLS) limitWindup() {
	for k := range r.Weights {
		switch variance := real(r.inverse.At(k, k)); {
		case variance <= 0:
			r.Restart() // rounding has won
		case variance > windupLimit:
			copy(r.gain, r.inverse.Row(k))
			r.downdate(1 + variance)
		}
	}
}
