package frontend

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/dsp/pulse"
)

func noise(count int) []complex64 {
	samples := make([]complex64, count)
	channel.NewRandom(1, "test").AddNoise(samples, 1)
	return samples
}

func run(config Config, samples []complex64) (clean, level []complex64) {
	config.RollOff = 0.35
	f := New(config)
	f.Write(samples)
	end := f.filtered.End()
	f.Finish(0)
	return f.Clean.Slice(0, end), f.Level.Slice(0, end)
}

func decibels(samples []complex64) float64 {
	sum := 0.0
	for _, sample := range samples {
		sum += power(sample)
	}
	return 10 * math.Log10(sum/float64(len(samples)))
}

// A root-raised cosine through its matched filter is a Nyquist pulse: the chips come back.
func TestTheMatchedFilterGivesBackTheChips(t *testing.T) {
	chips := make([]float32, 3000)
	for i, sample := range noise(len(chips)) {
		chips[i] = float32(math.Copysign(1, float64(real(sample))))
	}
	for _, sps := range []float64{2, 2.5, 3, 4.8, 8, 100.3} {
		const lead, offset = 10, 0.123
		samples := make([]complex64, int(3040*sps))
		pulse.NewShaper(0.35, sps).Add(samples, chips, lead*sps, 1)
		for n := range samples {
			samples[n] *= complex64(cmplx.Rect(1, 2*math.Pi*offset*float64(n)))
		}
		clean, _ := run(Config{SamplesPerChip: sps, Offset: offset}, samples)
		for i, chip := range chips {
			if got := clean[2*(lead+i)]; cmplx.Abs(complex128(got)-complex(float64(chip), 0)) > 0.04 {
				t.Fatalf("%g samples per chip: chip %d is %v, want %g", sps, i, got, chip)
			}
		}
	}
}

func TestNoiseAlonePassesTheToneRemoverUntouched(t *testing.T) {
	samples := noise(1 << 18)
	if clean, _ := run(Config{SamplesPerChip: 1}, samples); !slices.Equal(clean, samples) {
		t.Error("the samples changed")
	}
}

func TestTonesAndImpulsesLeaveLittleBehind(t *testing.T) {
	config := channel.Config{Seed: 3, DCPower: 100, Tuning: channel.Tuning{NoiseVariance: 1}}
	config.Tones = []channel.Tone{{Frequency: 0.0313, Power: 100}, {Frequency: -0.11, Power: 100}, {Frequency: 0.07, Power: 0.2}}
	for _, config.ImpulseRate = range []float64{0, 1.0 / 2000} {
		config.ImpulsePower = 1e5
		_, got := run(Config{SamplesPerChip: 4}, channel.Apply(config, make([]complex64, 1<<18)))
		_, want := run(Config{SamplesPerChip: 4}, channel.Apply(channel.Config{Seed: 3, Tuning: config.Tuning}, make([]complex64, 1<<18)))
		for i := range got {
			got[i] -= want[i]
		}
		if rest := decibels(got[8192:]); rest > -7.5 {
			t.Errorf("with impulses at a rate of %g, the output is within only %.1f dB of the noise alone", config.ImpulseRate, rest)
		}
	}
}

func TestAStepInGainStaysLocal(t *testing.T) {
	const step = 10010
	samples := noise(2 * step)
	for i := range samples[step:] {
		samples[step+i] *= 100
	}
	_, level := run(Config{SamplesPerChip: 1}, samples)
	for name, part := range map[string][]complex64{"before": level[step-232 : step-32], "after": level[step+32 : step+232], "far": level[:5000]} {
		if got := decibels(part); math.Abs(got) > 0.7 {
			t.Errorf("%s the step, the power is %.1f dB", name, got)
		}
	}
}
