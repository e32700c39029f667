package theory

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/gr-undertone/undertone/internal/qcsp/profile"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.6g, want %.6g within %.2g", what, got, want, tolerance)
	}
}

func TestOneSymbolOfNoiseIsTheClosedFormFarIntoTheTail(t *testing.T) {
	for _, q := range []int{16, 64, 4096} {
		for _, level := range []float64{2.5, 3, 5, 7} {
			_, above, density := Noise(1, q).At(level)
			one := math.Exp(-level * level)
			want := -math.Expm1(float64(q) * math.Log1p(-one))
			near(t, "(4.27)", above/want, 1, 1e-4)
			near(t, "(4.28)", density/(2*level*float64(q)*one*(1-want)/(1-one)), 1, 1e-3)
		}
	}
}

func TestASumIsTheDirectConvolution(t *testing.T) {
	score := Noise(12, 64)
	total := masses{1}
	for range 12 {
		next := make(masses, len(total)+len(score.sums[0].other))
		for i, mass := range total {
			floats.AddScaled(next[i:i+len(score.sums[0].other)], mass, score.sums[0].other)
		}
		total = next
	}
	for _, point := range []int{420, 500, 520, 600, 700} {
		_, _, density := score.At(float64(point) * gridStep)
		near(t, "the density", density*gridStep/total[point], 1, 1e-6)
	}
}

func TestOneSymbolIsAPreambleAmongOthers(t *testing.T) {
	p, _ := profile.Load("n60")
	const level = 3.5
	others := math.Pow(-math.Expm1(-level*level), 63)
	miss := NewDetection(p.PN, true, Offsets{}).Frame(1, -3).Below(level)
	near(t, "the miss rate", miss/(others*PreambleMiss(64, -3, math.Exp(-level*level))), 1, 1e-3)
	near(t, "a preamble without signal", PreambleMiss(1, -300, 1e-3), 1-1e-3, 1e-6)
}

func TestGridsCostWhatTheThesisSays(t *testing.T) {
	p, _ := profile.Load("n120")
	for want, offsets := range map[float64]Offsets{
		-11.78: {GridChips: 8, GridRotation: math.Pi / 2},
		-9.25:  {GridChips: 32, GridRotation: 2 * math.Pi},
	} {
		near(t, "the least SNR", NewDetection(p.PN, true, offsets).MinSNR(120, 1e-4, 1e-6), want, 0.05)
	}
}

func TestSymbolErrors(t *testing.T) {
	near(t, "q = 64 at -10 dB", SymbolErrorRate(64, -10), 0.262, 5e-4)
	near(t, "two symbols", SymbolErrorRate(2, 5), math.Exp(-symbolEnergy(2, 5)/2)/2, 1e-5)
}

func TestNormalApproximation(t *testing.T) {
	near(t, "N 120", NormalApproximationSNR(64, 120, 60, 1e-4), -12.95, 0.02)
	near(t, "N 60", NormalApproximationSNR(64, 60, 20, 1e-4), -14.0, 0.05)
}

func TestCapacityIsThatOfSimulation(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for q, snrDB := range map[int]float64{4: -20, 16: -3, 256: -18} {
		variance, llr, information := 2*symbolEnergy(q, snrDB), make([]float64, q), make([]float64, 10000)
		for i := range information {
			for value := range llr {
				llr[value] = math.Sqrt(variance) * random.NormFloat64()
			}
			llr[0] += variance
			information[i] = 1 + (llr[0]-floats.LogSumExp(llr))/math.Log(float64(q))
		}
		mean, spread := stat.MeanVariance(information, nil)
		capacity, dispersion := Capacity(q, snrDB)
		near(t, "the capacity", capacity, mean, 4*math.Sqrt(spread)/100)
		near(t, "the dispersion", dispersion/spread, 1, 0.1)
	}
}
