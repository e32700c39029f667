package duplex

import (
	"math/cmplx"
	"slices"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

// extrapolate continues the reference past its end, as stand-ins that nothing is learned from.
//
// The taps that fit an oversampled reference spread well before the echo's own
// delay. Zeros under them would leave a spike in the last few samples, where a
// band-limited signal is in fact easy to predict.
func (t *tape) extrapolate() {
	const known, guessed = 2048, blockLength
	end := t.end()
	t.skip(guessed)
	for lane := range t.lanes {
		signal := linalg.Widen(t.view(lane, span{end - known, end}))
		predictor := burg(signal, min(32, len(signal)/4))
		for i, dst := 0, t.view(lane, span{end, end + guessed}); i < guessed; i++ {
			var next complex128
			for k, coefficient := range predictor {
				next -= coefficient * signal[len(signal)-1-k]
			}
			signal, dst[i] = append(signal, next), complex64(next)
		}
	}
}

// burg returns the a that makes x[n] + Σ a[k]·x[n-1-k] small. Burg's method keeps that predictor stable.
func burg(x []complex128, order int) (a []complex128) {
	forward, backward := slices.Clone(x), slices.Clone(x)
	for range order {
		forward, backward = forward[1:], backward[:len(backward)-1]
		energy := linalg.Energy(forward) + linalg.Energy(backward)
		if energy == 0 {
			break
		}
		reflection := linalg.Scale(simd.DotConj128(backward, forward), -2/energy)
		for n := range forward {
			forward[n], backward[n] = forward[n]+reflection*backward[n], backward[n]+cmplx.Conj(reflection)*forward[n]
		}
		previous := slices.Clone(a)
		for k := range a {
			a[k] += reflection * cmplx.Conj(previous[len(a)-1-k])
		}
		a = append(a, reflection)
	}
	return a
}
