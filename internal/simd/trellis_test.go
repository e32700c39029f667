package simd

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestExponentialsAndLogRatios(t *testing.T) {
	arguments := []float32{float32(math.NaN()), -1000, 1000}
	for x := float32(-79); x < 79; x += 0.37 {
		arguments = append(arguments, x)
	}
	limited := slices.Concat([]float32{-ExponentLimit, -ExponentLimit, ExponentLimit}, arguments[3:])
	EachLevel(func(level Level) {
		powers := slices.Clone(arguments)
		Exponentials(powers)
		reversed, ratios := slices.Clone(powers), make([]float32, len(powers))
		slices.Reverse(reversed)
		LogRatios(ratios, powers, reversed)
		for i, x := range limited {
			if !(math.Abs(float64(powers[i])/math.Exp(float64(x))-1) < 1e-6) {
				t.Fatalf("%v: e^%g is %g", level, arguments[i], powers[i])
			}
			if want := x - limited[len(limited)-1-i]; !(math.Abs(float64(ratios[i]-want)) < 3e-5) {
				t.Fatalf("%v: a log ratio is %g, want %g", level, ratios[i], want)
			}
		}
	})
}

func TestTrellisMatchesItsTwin(t *testing.T) {
	const steps = 61
	random := rand.New(rand.NewPCG(1, 2))
	for memory := 2; memory <= 8; memory++ {
		label := func(register uint) uint8 {
			return uint8(bits.OnesCount(register)&1 | bits.OnesCount(register&^2)&1<<1 | int(register&1)<<2)
		}
		llr := make([]float32, 2*steps)
		for i := range llr {
			llr[i] = float32(2 * random.NormFloat64())
		}
		llr[7], llr[30], llr[80] = float32(math.NaN()), 1000, float32(math.Inf(-1))
		var want []float32
		EachLevel(func(level Level) {
			got := make([]float32, 3*steps)
			NewTrellis(memory, steps, label).Decode(got[:steps], got[steps:], llr)
			if level == Portable {
				want = got
			}
			for i := range got {
				// Past 25 a bit is certain, and only the floor sets its LLR.
				if !(math.Abs(float64(min(got[i], 25)-min(want[i], 25))) < 1e-3) {
					t.Fatalf("%v, memory %d: result %d is %g, want %g", level, memory, i, got[i], want[i])
				}
			}
		})
	}
}
