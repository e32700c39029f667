package simd

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestMaxLogMAPFindsTheBestOfAllPaths(t *testing.T) {
	const steps = 16
	random := rand.New(rand.NewPCG(1, 1))
	inputs, parities, extrinsic := make([]float32, steps), make([]float32, steps), make([]float32, steps)
	forward, backward := make([]StateMetrics, steps+1), make([]StateMetrics, steps+1)
	for k := range steps {
		inputs[k], parities[k] = float32(3*random.NormFloat64()), float32(3*random.NormFloat64())
	}
	for state := 1; state < TurboStates; state++ {
		forward[0][state], backward[steps][state] = Unreachable, float32(random.NormFloat64())
	}
	var best [steps][2]float32
	for word := range 1 << steps {
		var state, parity uint8
		metric := float32(200) // above the zeros in best
		for k := range steps {
			bit := uint8(word >> k & 1)
			state, parity = TurboStep(state, bit)
			metric += inputs[k]*(1-2*float32(bit)) + parities[k]*(1-2*float32(parity))
		}
		for k := range steps {
			best[k][word>>k&1] = max(best[k][word>>k&1], metric+backward[steps][state])
		}
	}
	EachLevel(func(level Level) {
		clear(forward[1:])
		clear(backward[:steps])
		clear(extrinsic)
		MaxLogMAP(extrinsic, inputs, parities, forward, backward)
		for k, got := range extrinsic {
			if want := (best[k][0]-best[k][1])/2 - inputs[k]; !(math.Abs(float64(got-want)) < 1e-3) {
				t.Errorf("%v: step %d is %g, want %g", level, k, got, want)
			}
		}
	})
}
