package channel

import (
	"math"
	"math/cmplx"
	"testing"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g, want %g +- %g", what, got, want, tolerance)
	}
}

// correlation is the mean of a times the conjugate of b.
func correlation(a, b []complex64) (sum complex128) {
	for i := range a {
		sum += complex128(a[i]) * cmplx.Conj(complex128(b[i]))
	}
	return sum / complex(float64(len(a)), 0)
}

func power(samples []complex64) float64 { return real(correlation(samples, samples)) }

func noise(seed uint64, purpose string, count int) []complex64 {
	samples := make([]complex64, count)
	NewRandom(seed, purpose).AddNoise(samples, 1)
	return samples
}

func TestZigguratCloses(t *testing.T) {
	near(t, "the top layer's height", gaussianLayers().height[layers], 1, 1e-9)
}

// The bins reach past the ziggurat's base, into its tail.
func TestNoiseIsGaussian(t *testing.T) {
	const binsPerUnit, bins, rounds = 8, 80, 200
	var counts [bins]float64
	random, samples := NewRandom(1, ""), make([]complex64, 100_000)
	for range rounds {
		clear(samples)
		random.AddNoise(samples, 2)
		for _, sample := range samples {
			counts[min(max(int(real(sample)*binsPerUnit+bins/2), 0), bins-1)]++
			counts[min(max(int(imag(sample)*binsPerUnit+bins/2), 0), bins-1)]++
		}
	}
	above := func(bin int) float64 { return math.Erfc(float64(bin-bins/2)/binsPerUnit/math.Sqrt2) / 2 }
	chiSquare := 0.0
	for bin, count := range counts {
		share := above(bin) - above(bin+1)
		if bin == 0 || bin == bins-1 {
			share = above(bins - 1)
		}
		expected := share * 2 * rounds * float64(len(samples))
		chiSquare += (count - expected) * (count - expected) / expected
	}
	near(t, "chi-square", chiSquare, bins-1, 4*math.Sqrt(2*bins))
}

func TestNoiseIsWhiteCircularAndIndependent(t *testing.T) {
	const count, limit = 250_000, 4.0 / 500
	samples := noise(1, "a", count)
	near(t, "the power", power(samples), 1, limit)
	conjugate := make([]complex64, count)
	for i, sample := range samples {
		conjugate[i] = complex(real(sample), -imag(sample))
	}
	for what, other := range map[string][]complex64{
		"lag 1": samples[1:], "lag 2": samples[2:], "its conjugate": conjugate,
		"the next seed": noise(2, "a", count), "another purpose": noise(1, "b", count),
	} {
		near(t, "the correlation with "+what, cmplx.Abs(correlation(other, samples)), 0, limit)
	}
}

func BenchmarkNoise(b *testing.B) {
	random, samples := NewRandom(1, ""), make([]complex64, 4096)
	for b.Loop() {
		random.AddNoise(samples, 1)
	}
	b.ReportMetric(float64(b.N*len(samples))/b.Elapsed().Seconds()/1e6, "MS/s")
}
