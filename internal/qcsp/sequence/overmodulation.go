package sequence

import (
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
)

// MaxSymbols is the greatest length of an over-modulation: that of a codeword.
const MaxSymbols = 1 << 14

// SideLobes say how well an over-modulation tells a frame from the same frame,
// whole symbols earlier or later. Each is the largest correlation, out of N.
type SideLobes struct {
	// Aperiodic is for a frame with silence around it, and Periodic for one between others.
	Aperiodic, Periodic int
	// AnyCarrier is Aperiodic at the worst carrier offset, for shifts of up to 32 symbols.
	AnyCarrier float64
}

// nearShifts are those at which a frame overlaps itself enough to pass the detector.
const nearShifts = 32

// MeasureSideLobes returns the side lobes of 2 or more signs.
func MeasureSideLobes(signs []float32) (s SideLobes) {
	n, correlations := len(signs), aperiodicCorrelation(convert[int32](signs))
	for shift := 1; shift < n; shift++ {
		alone, wrapped := int(correlations[shift]), int(correlations[shift]+correlations[n-shift])
		s.Aperiodic, s.Periodic = max(s.Aperiodic, alone, -alone), max(s.Periodic, wrapped, -wrapped)
	}
	size := 8 << bits.Len(uint(n))
	fft, products := fourier.NewFFT(size), make([]float64, size)
	var spectrum []complex128
	for shift := 1; shift < min(n, nearShifts+1); shift++ {
		clear(products)
		for i, sign := range signs[shift:] {
			products[i] = float64(sign * signs[i])
		}
		spectrum = fft.Coefficients(spectrum, products)
		for _, value := range spectrum {
			s.AnyCarrier = max(s.AnyCarrier, cmplx.Abs(value))
		}
	}
	s.AnyCarrier = math.Round(10*s.AnyCarrier) / 10 // drops the digits that differ between machines
	return s
}

func aperiodicCorrelation(signs []int32) []int32 {
	correlations := make([]int32, len(signs))
	for shift := range correlations {
		correlations[shift] = dot(signs[shift:], signs)
	}
	return correlations
}

// DefaultTries takes under a second, up to a thousand symbols.
const DefaultTries = 8

// Overmodulation searches for n signs with a low aperiodic side lobe. Of that
// many tries, it keeps the one whose aperiodic and any-carrier side lobes add up to least.
func Overmodulation(n, tries int, seed uint64) ([]float32, error) {
	if n < 2 || n > MaxSymbols {
		return nil, fmt.Errorf("an over-modulation has 2 to %d symbols, not %d", MaxSymbols, n)
	}
	random := rand.New(rand.NewPCG(seed, uint64(n)))
	var best []float32
	least := math.Inf(1)
	for range max(tries, 1) {
		signs := convert[float32](lowerSideLobes(random, n))
		if lobes := MeasureSideLobes(signs); float64(lobes.Aperiodic)+lobes.AnyCarrier < least {
			best, least = signs, float64(lobes.Aperiodic)+lobes.AnyCarrier
		}
	}
	return best, nil
}

// tryWork is how many correlations one try may compute, unless its sequence is very long.
const tryWork = 1 << 23

// lowerSideLobes is a tabu search on the sum of the side lobes' fourth powers,
// which follows the largest but still feels the others.
func lowerSideLobes(random *rand.Rand, n int) []int32 {
	// With zeros on both sides, a flip needs no test for the ends.
	padded := slices.Concat(make([]int32, n), randomSigns(random, n), make([]int32, n))
	signs := padded[n : 2*n]
	correlations, tabuUntil := aperiodicCorrelation(signs), make([]int, n)
	afterFlip := func(j, shift int) int32 {
		return correlations[shift] - 2*signs[j]*(padded[n+j+shift]+padded[n+j-shift])
	}
	looks := min(n, 64)
	best, bestPeak := slices.Clone(signs), int32(n)
	for step := range min(max(tryWork/(n*looks), 64), 100*n) {
		choice, least, first := -1, int64(math.MaxInt64), random.IntN(n)
		for look := range looks {
			j, cost := (first+look)%n, int64(0)
			if tabuUntil[j] > step {
				continue
			}
			for shift := 1; shift < n; shift++ {
				lobe := int64(afterFlip(j, shift))
				cost += lobe * lobe * (lobe * lobe)
			}
			if cost < least {
				choice, least = j, cost
			}
		}
		if choice < 0 {
			continue
		}
		peak := int32(0)
		for shift := 1; shift < n; shift++ {
			correlations[shift] = afterFlip(choice, shift)
			peak = max(peak, correlations[shift], -correlations[shift])
		}
		signs[choice], tabuUntil[choice] = -signs[choice], step+2+random.IntN(1+looks/4)
		if peak <= bestPeak {
			bestPeak = peak
			copy(best, signs)
		}
	}
	return best
}
