package duplex

import (
	"math/cmplx"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

// LMS is the least-mean-squares filter of Vuong's thesis, equations 1.1 and 1.2:
//
//	e = y - wᴴx,  w += μ·conj(e)·x
//
// μ is cut to 1/|x|² wherever it is larger, so no step can overshoot and diverge.
type LMS struct {
	// Weights is w, the conjugate of the channel. The filter updates it in place.
	Weights []complex128
	Step    float64
	// Normalized makes it NLMS, with μ = Step/(Floor + |x|²).
	Normalized bool
	Floor      float64
}

// Update implements [Filter].
func (l *LMS) Update(x []complex128, y complex128) complex128 {
	miss := y - simd.DotConj128(l.Weights, x)
	energy := linalg.Energy(x)
	if energy > 0 && linalg.IsFinite(energy+linalg.Power(miss)) {
		step := min(l.Step, 1/energy)
		if l.Normalized {
			step = l.Step / (l.Floor + energy)
		}
		simd.AddScaled128(l.Weights, linalg.Scale(cmplx.Conj(miss), step), x)
	}
	return miss
}
