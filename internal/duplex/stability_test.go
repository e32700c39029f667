package duplex

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/gr-undertone/undertone/internal/channel"
)

// ordeal feeds a canceller what makes adaptive filters diverge, stage after stage.
// It returns the most that was left in a stage's second half, in dB over the noise.
func ordeal(t testing.TB, config Config, stageLength, stages int) (worst float64) {
	const piece = 1 << 13
	signals := []struct {
		name string
		sent []complex64
	}{
		{"oversampled", resample(noise(1, piece/8, 1), piece)},
		{"silence", make([]complex64, piece)},
		{"tone", tone(37.0/piece, piece)},
		{"white, after a jump", noise(2, piece, 1)},
		{"DC", tone(0, piece)},
		{"near silence", noise(3, piece, 1e-12)},
		{"QPSK", qpsk(4, piece, 1)},
		{"oversampled and louder, after a jump", resample(noise(5, piece/4, 4), piece)},
	}
	most := 1.0
	if config.Algorithm == SampleLMS || config.Algorithm == SampleNLMS {
		most = 5 // they converge slowly on an oversampled reference
	}
	c, random, heard := New(config), channel.NewRandom(6, "ordeal"), make([]complex64, piece)
	for stage := range stages {
		signal, jumps := signals[stage%len(signals)], uint64(stage+1)/4
		radiated := slices.Clone(signal.sent)
		if config.Order > 1 {
			Amplifier{Gain: 1, Saturation: 7, Smoothness: 1, IQGain: 1.05}.Apply(radiated, signal.sent)
		}
		echo := echoOf(radiated, 20+int(jumps%3), randomTaps(jumps, 4, 40))
		var energy, count float64
		for done := 0; done < stageLength; done += piece {
			copy(heard, echo)
			random.AddNoise(heard, 1)
			heard[done/piece%piece] *= complex(float32(math.NaN()), 0)
			if clean := c.Process(heard, signal.sent); done >= stageLength/2 {
				energy, count = energy+meanPower(clean)*float64(len(clean)), count+float64(len(clean))
			}
		}
		left := Decibels(energy / count)
		if worst = max(worst, left); !(left < most) {
			t.Errorf("%s, order %d, stage %d (%s): %.2f dB is left", config.Algorithm, config.Order, stage, signal.name, left)
		}
	}
	return worst
}

func ordealConfigs() []Config {
	configs := []Config{nearby(7)}
	for _, algorithm := range algorithms {
		config := using(algorithm, nearby(1))
		config.Taps = 12
		configs = append(configs, config)
	}
	return configs
}

func TestStability(t *testing.T) {
	for _, config := range ordealConfigs() {
		t.Logf("%s, order %d: %.2f dB", config.Algorithm, config.Order, ordeal(t, config, 1<<15, 9))
	}
	// A short memory winds RLS up in these stages as the default would in ten million samples.
	for _, algorithm := range []Algorithm{SampleRLS, BlockRLS} {
		config := using(algorithm, nearby(1))
		config.Taps, config.Forgetting = 12, 0.99
		t.Logf("%s, forgetting 0.99: %.2f dB", algorithm, ordeal(t, config, 1<<16, 9))
	}
}

// BenchmarkStability is the ordeal over 10^8 samples. Run it with -benchtime 1x.
func BenchmarkStability(b *testing.B) {
	for _, config := range ordealConfigs() {
		b.Run(fmt.Sprintf("%s-order-%d", config.Algorithm, config.Order), func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(ordeal(b, config, 1<<22, 24), "worst-dB")
			}
		})
	}
}

func TestTapesStayBounded(t *testing.T) {
	heard, sent := scene(1<<14, 5)
	c := New(nearby(1))
	for range 64 {
		c.Process(heard, sent)
		if held := max(len(c.ref.flawed), len(c.heard.flawed)); held > 4*c.kept {
			t.Fatalf("%d items are held after %d", held, c.position)
		}
	}
}
