package simd

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestPolyphasePicksThePhaseByTheFraction(t *testing.T) {
	samples := gaussianSamples(rand.New(rand.NewPCG(1, 2)), 500)
	tap := func(index, phase int) float64 { return math.Sin(float64(3*index + 7*phase)) }
	for _, length := range []int{5, 16, 48, 89} {
		bank := NewPolyphase(length, 10, tap)
		EachLevel(func(l Level) {
			out := make([]complex64, 101)
			bank.Filter(out, samples, 0x3_0100_0000, 0x2_6000_0000)
			for j, got := range out {
				whole, fraction := math.Modf(3 + 1.0/256 + 2.375*float64(j))
				var want complex128
				for i := range length {
					want += complex(tap(i, int(10*fraction)), 0) * complex128(samples[int(whole)+i])
				}
				wantClose(t, l, "an output", complex128(got), want, 1e-4)
			}
		})
	}
}

func TestPowersAndScaleSamples(t *testing.T) {
	samples := gaussianSamples(rand.New(rand.NewPCG(2, 2)), 48)
	var wantSum, wantPeak float32
	for _, sample := range samples {
		power := real(sample)*real(sample) + imag(sample)*imag(sample)
		wantSum, wantPeak = wantSum+power, max(wantPeak, power)
	}
	EachLevel(func(l Level) {
		scaled := make([]complex64, len(samples))
		ScaleSamples(scaled, samples, -2)
		wantClose(t, l, "a scaled sample", complex128(scaled[47]), -2*complex128(samples[47]), 0)
		sum, peak := Powers(scaled)
		wantClose(t, l, "the sum", asComplex(sum), asComplex(4*wantSum), 1e-3)
		wantClose(t, l, "the peak", asComplex(peak), asComplex(4*wantPeak), 1e-4)
	})
}
