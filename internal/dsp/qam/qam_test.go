package qam

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/gr-undertone/undertone/internal/channel"
)

func TestSymbolsAreTheStandards(t *testing.T) {
	for value := range 256 {
		var bits []uint8
		var s []float64
		for i := range 8 {
			bits, s = append(bits, uint8(value>>i&1)), append(s, float64(1-2*(value>>i&1)))
		}
		for name, want := range map[string]complex128{
			"bpsk":   complex(s[0], 0),
			"qpsk":   complex(s[0], s[1]) / cmplx.Sqrt(2),
			"16qam":  complex(s[0]*(2-s[2]), s[1]*(2-s[3])) / cmplx.Sqrt(10),
			"64qam":  complex(s[0]*(4-s[2]*(2-s[4])), s[1]*(4-s[3]*(2-s[5]))) / cmplx.Sqrt(42),
			"256qam": complex(s[0]*(8-s[2]*(4-s[4]*(2-s[6]))), s[1]*(8-s[3]*(4-s[5]*(2-s[7])))) / cmplx.Sqrt(170),
		} {
			if got := New(name).Map(nil, bits)[0]; cmplx.Abs(complex128(got)-want) > 1e-6 {
				t.Fatalf("%s of %v: got %v, want %v", name, bits, got, want)
			}
		}
	}
}

func TestLLRsAreSumsOverEveryPoint(t *testing.T) {
	const heard, variance = 0.4 - 0.9i, 0.3
	for _, name := range Names {
		m := New(name)
		bits, sums := make([]uint8, m.BitsPerSymbol()), make([][2]float64, m.BitsPerSymbol())
		for value := range 1 << len(bits) {
			for i := range bits {
				bits[i] = uint8(value >> i & 1)
			}
			distance := cmplx.Abs(heard - complex128(m.Map(nil, bits)[0]))
			for i, bit := range bits {
				sums[i][bit] += math.Exp(-distance * distance / variance)
			}
		}
		for i, got := range m.Demap(nil, []complex64{heard}, variance) {
			if want := math.Log(sums[i][0] / sums[i][1]); math.Abs(float64(got)-want) > 1e-4 {
				t.Errorf("%s, bit %d: got %g, want %g", name, i, got, want)
			}
		}
	}
}

func TestNoiseIsMeasured(t *testing.T) {
	random, bits := channel.NewRandom(1, "test"), make([]uint8, 24000)
	for i := range bits {
		bits[i] = uint8(random.Uint64() & 1)
	}
	for _, name := range Names {
		for _, snr := range []float64{-10, 0, 10, 20, 30} {
			symbols := New(name).Map(nil, bits)
			random.AddNoise(symbols, channel.Power(-snr))
			if got := -10 * math.Log10(New(name).NoiseVariance(symbols)); math.Abs(got-snr) > 1 {
				t.Errorf("%s at %g dB: measured %.2f", name, snr, got)
			}
		}
	}
}

func TestWildSamplesGiveFiniteLLRs(t *testing.T) {
	symbols := []complex64{complex64(cmplx.NaN()), complex64(cmplx.Inf()), math.MaxFloat32, 0, 1}
	for _, name := range Names {
		m := New(name)
		for _, variance := range []float64{0, m.NoiseVariance(symbols), m.NoiseVariance(symbols[:2])} {
			if llr := m.Demap(nil, symbols, variance); slices.ContainsFunc(llr, func(v float32) bool { return !(math.Abs(float64(v)) <= math.MaxFloat32) }) {
				t.Errorf("%s: %v", name, llr)
			}
		}
	}
}
