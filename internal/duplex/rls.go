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
	// Forgetting is λ, above 0 and at most 1.
	Forgetting float64

	// T is growth times this matrix. Only the lower triangle is kept, so it stays Hermitian.
	inverse                linalg.Matrix
	growth, regularization float64
	gain                   []complex128
}

const windupLimit = 100

// NewRLS adapts the weights, starting from T = I/regularization.
func NewRLS(weights []complex128, forgetting, regularization float64) *RLS {
	size := len(weights)
	r := &RLS{
		Weights: weights, Forgetting: forgetting, regularization: regularization,
		inverse: linalg.New(size, size), gain: make([]complex128, size),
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
	r.growth = 1 / r.regularization
}

// Update implements [Filter].
func (r *RLS) Update(x []complex128, y complex128) complex128 {
	miss := y - simd.DotConj128(r.Weights, x)
	if !linalg.IsFinite(linalg.Power(miss)) {
		return miss
	}
	// The stored triangle is of conj(T), which lets the kernels do without conjugation.
	clear(r.gain)
	for i := range r.gain {
		row := r.inverse.Row(i)
		simd.AddScaled128(r.gain, x[i], row[:i])
		r.gain[i] = simd.DotConj128(row[:i+1], x)
	}
	denominator := r.Forgetting/r.growth + real(simd.DotConj128(r.gain, x))
	if !(denominator > 0 && denominator < math.Inf(1)) {
		r.Restart()
		return miss
	}
	simd.AddScaled128(r.Weights, linalg.Scale(cmplx.Conj(miss), 1/denominator), r.gain)
	r.downdate(denominator)
	if r.growth /= r.Forgetting; r.growth*r.regularization > 1e30 {
		fade(r.inverse.Data, r.growth*r.regularization)
		r.growth = 1 / r.regularization
	}
	r.limitWindup()
	return miss
}

// downdate takes gain·gainᴴ/denominator from T.
func (r *RLS) downdate(denominator float64) {
	for i, value := range r.gain {
		row := r.inverse.Row(i)
		simd.AddScaled128(row, linalg.Scale(cmplx.Conj(value), -1/denominator), r.gain[:i])
		row[i] -= complex(linalg.Power(value)/denominator, 0)
	}
}

func (r *RLS) limitWindup() {
	first := 1 / (r.regularization * r.growth)
	for k := range r.gain {
		variance := real(r.inverse.At(k, k))
		if variance <= 0 {
			r.Restart() // rounding has won
			return
		}
		if variance < windupLimit*first {
			continue
		}
		copy(r.gain, r.inverse.Row(k)[:k+1])
		for i := k + 1; i < len(r.gain); i++ {
			r.gain[i] = cmplx.Conj(r.inverse.At(i, k))
		}
		r.downdate(first + variance)
	}
}
