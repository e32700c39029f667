package channel

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gr-undertone/undertone/internal/channel/matrixfile"
)

func cis(cycles float64) complex128 { return cmplx.Rect(1, 2*math.Pi*cycles) }

func signal(count int, at func(n float64) complex128) []complex64 {
	samples := make([]complex64, count)
	for n := range samples {
		samples[n] = complex64(at(float64(n)))
	}
	return samples
}

func tone(frequency float64, count int) []complex64 {
	return signal(count, func(n float64) complex128 { return cis(frequency * n) })
}

func worstError(got, want []complex64) (worst float64) {
	for i := range got {
		worst = max(worst, cmplx.Abs(complex128(got[i]-want[i])))
	}
	return worst
}

func TestEmptyConfigChangesNothing(t *testing.T) {
	samples := noise(1, "", 100)
	if !slices.Equal(Apply(Config{}, samples), samples) {
		t.Error("the samples changed")
	}
}

func TestCarrierGainAndDrift(t *testing.T) {
	const count, frequency, drift = 200_000, -0.0123, 3e-8
	got := Apply(Config{Tuning: Tuning{GainDB: 20, Frequency: frequency}, Phase: 1, Drift: drift, ReceiverGainDB: -6}, tone(0, count))
	want := signal(count, func(n float64) complex128 { return cmplx.Rect(Amplitude(14), 1) * cis(frequency*n+drift*n*n/2) })
	near(t, "the error", worstError(got, want), 0, 1e-5)
}

func TestDriftTurnsRound(t *testing.T) {
	got := Apply(Config{Tuning: Tuning{Frequency: 0.1}, Drift: 1e-5, DriftSpan: 0.01}, tone(0, 6000))
	for n, want := range map[int]float64{500: 0.105, 1000: 0.11, 2000: 0.1, 3000: 0.09, 5000: 0.11} {
		near(t, "the frequency", cmplx.Phase(complex128(got[n+1]/got[n]))/(2*math.Pi), want, 1e-4)
	}
}

func TestTuningKeepsThePhase(t *testing.T) {
	c := New(Config{Tuning: Tuning{Frequency: 0.013}})
	c.Process(nil, tone(0, 100))
	c.Tune(Tuning{Frequency: -0.2, GainDB: 20})
	want := signal(100, func(n float64) complex128 { return 10 * cis(1.3-0.2*n) })
	near(t, "the error", worstError(c.Process(nil, tone(0, 100)), want), 0, 1e-5)
}

func TestWholeDelayIsExact(t *testing.T) {
	samples := noise(1, "", 300)
	if !slices.Equal(Apply(Config{Delay: 50, Antennas: 3}, samples), append(make([]complex64, 150), samples...)) {
		t.Error("the result is not 50 items of zeros and then the input")
	}
}

func TestDelayEchoAndClock(t *testing.T) {
	const count, margin = 20_000, 100
	for _, config := range []Config{
		{Delay: 0.5}, {Delay: 40.37}, {ClockPPM: 50}, {ClockPPM: -900, Delay: 7.25},
		{Echo: 0.3i, EchoDelay: 3}, {Echo: -0.3, EchoDelay: 5.6, Delay: 1.2, ClockPPM: 8},
	} {
		stretch := 1 + config.ClockPPM*1e-6
		for _, frequency := range []float64{0, 0.03, -0.2, 0.37, -0.42} {
			got := Apply(config, tone(frequency, count))
			near(t, "the length", float64(len(got)), math.Ceil(count+count*config.ClockPPM/1e6+config.Delay), 0)
			want := signal(len(got), func(n float64) complex128 {
				return cis(frequency*(n-config.Delay)/stretch) + config.Echo*cis(frequency*(n-config.Delay-config.EchoDelay)/stretch)
			})
			if worst := worstError(got[margin:count-margin], want[margin:]); worst > Amplitude(-75)*(1+cmplx.Abs(config.Echo)) {
				t.Errorf("%+v: a tone at %g is off by %.1f dB", config, frequency, 20*math.Log10(worst))
			}
		}
	}
}

func TestTimingIgnoresTheCuts(t *testing.T) {
	random := rand.New(NewRandom(1, ""))
	for range 300 {
		config := Config{
			Antennas: 1 + random.IntN(2), Delay: float64(random.IntN(2)*random.IntN(9000)) / 4, ClockPPM: float64(random.IntN(3)-1) * 1e5 * random.Float64(),
			Echo: complex(float64(random.IntN(2)), 0), EchoDelay: float64(random.IntN(200)) / 2,
		}
		sent := noise(1, "", config.Antennas*random.IntN(1<<random.IntN(13)))
		c, got := New(config), []complex64(nil)
		for piece := range slices.Chunk(sent, config.Antennas*(1+random.IntN(40))) {
			got = c.Process(got, piece)
		}
		if !slices.Equal(c.Flush(got), Apply(config, sent)) {
			t.Fatalf("%+v: the cuts matter", config)
		}
	}
}

func TestMultipathIsConvolution(t *testing.T) {
	const receive, transmit, taps, items = 3, 2, 5, 50
	matrix, _ := RandomMatrix(1, receive, transmit, taps, 3)
	sent, want := noise(2, "", items*transmit), make([]complex64, items*receive)
	for i := range want {
		for from := range transmit {
			for lag, tap := range matrix.Response(i%receive, from) {
				if item := i/receive - lag; item >= 0 {
					want[i] += complex64(tap) * sent[item*transmit+from]
				}
			}
		}
	}
	got := Apply(Config{Multipath: matrix}, sent)
	near(t, "the length", float64(len(got)), items*receive, 0)
	near(t, "the error", worstError(got, want), 0, 1e-5)
}

func TestRandomTapsFollowTheirProfile(t *testing.T) {
	const side = matrixfile.MaxAntennas
	matrix, _ := RandomMatrix(1, side, side, 3, 6)
	var powers [3]float64
	for i, tap := range matrix.Values {
		powers[i%3] += real(tap*cmplx.Conj(tap)) / (side * side)
	}
	near(t, "the mean gain", powers[0]+powers[1]+powers[2], 1, 1e-9)
	near(t, "the fall over two taps, in dB", 10*math.Log10(powers[0]/powers[2]), 12, 0.4)
}

func TestLevelsAreOverTheNoise(t *testing.T) {
	const count, variance = 100_000, 4
	got := Apply(Config{Tuning: Tuning{NoiseVariance: variance}, DCPower: 100, Tones: []Tone{{0.11, 10}, {-0.3, 1}}}, make([]complex64, count))
	for frequency, want := range map[float64]float64{0: 100, 0.11: 10, -0.3: 1, 0.3: 0} {
		near(t, "a line's amplitude", cmplx.Abs(correlation(got, tone(frequency, count))), math.Sqrt(want*variance), 0.03)
	}
	near(t, "the total power", power(got), variance*112, 1)
}

func TestImpulses(t *testing.T) {
	struck := slices.DeleteFunc(Apply(Config{ImpulseRate: 1.0 / 2000, ImpulsePower: 1e5}, make([]complex64, 2e6)), func(s complex64) bool { return s == 0 })
	near(t, "their number", float64(len(struck)), 1000, 4*math.Sqrt(1000))
	near(t, "their power", power(struck), 1e5, 1)
	near(t, "the power when all are struck", power(Apply(Config{ImpulseRate: 1, ImpulsePower: 2}, make([]complex64, 10))), 2, 1e-5)
}

func TestImage(t *testing.T) {
	got := Apply(Config{ImagePower: 0.01}, tone(0.1, 1000))
	near(t, "the tone", cmplx.Abs(correlation(got, tone(0.1, 1000))), 1, 1e-5)
	near(t, "its image", cmplx.Abs(correlation(got, tone(-0.1, 1000))), 0.1, 1e-5)
}

func TestGainSteps(t *testing.T) {
	var levels []float64
	for _, sample := range slices.Compact(Apply(Config{AGCRangeDB: 40, AGCInterval: 100}, tone(0, 100_000))) {
		levels = append(levels, 20*math.Log10(float64(real(sample))))
	}
	near(t, "the number of steps", float64(len(levels)), 1000, 40)
	near(t, "the lowest gain", slices.Min(levels), -19.8, 0.2)
	near(t, "the highest gain", slices.Max(levels), 19.8, 0.2)
}

func TestClippingAndQuantisingOfNoise(t *testing.T) {
	const variance = 9
	heard := func(config Config) []complex64 {
		config.NoiseVariance = variance
		return Apply(config, make([]complex64, 500_000))
	}
	// A unit Gaussian clipped at c has the power erf(c/√2) - 2c·pdf(c) + c²·erfc(c/√2).
	clipped := math.Erf(math.Sqrt2) - 4*bell(2)/math.Sqrt(2*math.Pi) + 4*math.Erfc(math.Sqrt2)
	near(t, "the clipped power", power(heard(Config{Clip: 2}))/variance, clipped, 0.005)
	near(t, "the quantised power, by Sheppard's correction", power(heard(Config{Bits: 8, Step: 1}))/variance, 1+1.0/12, 0.005)

	got := Apply(Config{Bits: 8, Step: math.Sqrt2}, []complex64{0.4 - 0.6i, 1000 - 1000i})
	near(t, "the error in the levels", worstError(got, []complex64{-1i, 127 - 128i}), 0, 1e-4)
}

func TestSymbols(t *testing.T) {
	for _, order := range []int{2, 4, 16, 64} {
		near(t, "a constellation's power", power(Constellation(order)), 1, 1e-6)
	}
	const sps, count = 4, 100_000
	samples := make([]complex64, count)
	NewSymbols(NewRandom(1, ""), Constellation(4), RootRaisedCosinePulse(sps, 0.35), 1).Add(samples, 1)
	// The autocorrelation is the raised cosine, which is 0 at whole symbols.
	for lag := range 3 * sps {
		x, want := float64(lag)/sps, 1.0
		if lag > 0 {
			want = math.Sin(math.Pi*x) / (math.Pi * x) * math.Cos(math.Pi*0.35*x) / (1 - 0.49*x*x)
		}
		near(t, "the autocorrelation", real(correlation(samples[lag:], samples)), want, 0.02)
	}
}

func BenchmarkChannel(b *testing.B) {
	for name, config := range map[string]Config{
		"carrier": {Tuning: Tuning{Frequency: 0.01}}, "delay": {Delay: 0.3}, "clock": {ClockPPM: 50},
	} {
		b.Run(name, func(b *testing.B) {
			c, sent, heard := New(config), noise(1, "", 4096), []complex64(nil)
			for b.Loop() {
				heard = c.Process(heard[:0], sent)
			}
			b.ReportMetric(float64(b.N*len(sent))/b.Elapsed().Seconds()/1e6, "MS/s")
		})
	}
}
