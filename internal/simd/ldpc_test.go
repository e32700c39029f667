package simd

import (
	"math"
	"math/rand/v2"
	"testing"
)

// textbookLayers is a layered decoder in float64, a check at a time. rule gives the reply to two others.
func textbookLayers(size int, layers [][]Circulant, beliefs [][]float64, iterations int, rule func(a, b float64) float64, correct func(float64) float64) (unsatisfied int) {
	replies := map[[3]int]float64{}
	for iteration := range iterations + 1 {
		for row, layer := range layers {
			for check := range size {
				var bits []*float64
				var told []float64
				negative := 0
				for j, circulant := range layer {
					bits = append(bits, &beliefs[circulant.Column][(check+circulant.Shift)%size])
					told = append(told, *bits[j]-replies[[3]int{row, check, j}])
					negative ^= int(math.Float64bits(*bits[j]) >> 63)
				}
				if iteration == iterations {
					unsatisfied += negative
					continue
				}
				for j := range told {
					reply := math.Inf(1)
					for other, llr := range told {
						if other != j {
							reply = rule(reply, llr)
						}
					}
					replies[[3]int{row, check, j}], *bits[j] = correct(reply), told[j]+correct(reply)
				}
			}
		}
	}
	return unsatisfied
}

func TestLayersFollowTheTextbook(t *testing.T) {
	minSum := func(a, b float64) float64 { return math.Copysign(min(math.Abs(a), math.Abs(b)), a*b) }
	tanhRule := func(a, b float64) float64 { return 2 * math.Atanh(math.Tanh(a/2)*math.Tanh(b/2)) }
	const columns, iterations = 20, 2
	EachLevel(func(level Level) {
		for _, size := range []int{1, 2, 7, 8, 15, 16, 22, 48, 52} {
			for _, useMinSum := range []bool{false, true} {
				random := rand.New(rand.NewPCG(uint64(size), 1))
				var layers [][]Circulant
				for _, degree := range []int{columns, 2, 3, 7, 4} {
					var layer []Circulant
					for _, column := range random.Perm(columns)[:degree] {
						layer = append(layer, Circulant{column, random.IntN(size)})
					}
					layers = append(layers, layer)
				}
				state, want := NewLayers(size, layers), make([][]float64, columns)
				for column := range want {
					for bit := range size {
						llr := float32(4 * random.NormFloat64())
						state.Beliefs[state.Slot(column, bit)], want[column] = llr, append(want[column], float64(llr))
					}
				}
				state.Commit()
				rule, correct, iterate := tanhRule, func(reply float64) float64 { return reply }, state.SumProduct
				if useMinSum {
					rule, iterate = minSum, func() { state.MinSum(0.75, 0.25) }
					correct = func(reply float64) float64 { return math.Copysign(max(0, 0.75*math.Abs(reply)-0.25), reply) }
				}
				for range iterations {
					iterate()
				}
				unsatisfied := textbookLayers(size, layers, want, iterations, rule, correct)
				if got := state.Unsatisfied(math.MaxInt); got != unsatisfied {
					t.Errorf("%v, size %d: %d checks fail, want %d", level, size, got, unsatisfied)
				}
				for column := range want {
					for bit, llr := range want[column] {
						if got := state.Beliefs[state.Slot(column, bit)]; !(math.Abs(float64(got)-llr) < 2e-3) {
							t.Fatalf("%v, size %d, min-sum %t: bit %d of column %d is %g, want %g", level, size, useMinSum, bit, column, got, llr)
						}
					}
				}
			}
		}
	})
}
