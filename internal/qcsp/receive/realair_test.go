package receive

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/qcsp/airtest"
)

// impairment is one thing that real air does, at its stated limit. Those of one kind exclude each other.
type impairment struct {
	name, kind string
	apply      func(*airtest.Scene, *Config)
}

func frameSamples(s *airtest.Scene) float64 {
	return float64(s.Profile.FrameChips()) * s.SamplesPerChip
}

var impairments = []impairment{
	{"rate", "rate", func(s *airtest.Scene, c *Config) {
		s.SamplesPerChip, c.SamplesPerChip, s.Channel.Frequency, c.Offset = 4.8, 4.8, 0.2, 0.2
	}},
	{"tones", "tones", func(s *airtest.Scene, c *Config) {
		s.Channel.DCPower = 100
		for _, cyclesPerChip := range []float64{-0.43, 0.11, 0.37, 0.9} {
			s.Channel.Tones = append(s.Channel.Tones, channel.Tone{Frequency: c.Offset + cyclesPerChip/s.SamplesPerChip, Power: 100})
		}
	}},
	{"agc", "gain", func(s *airtest.Scene, _ *Config) {
		s.Channel.AGCRangeDB, s.Channel.AGCInterval = 40, 10*frameSamples(s)
	}},
	{"8bit", "gain", func(s *airtest.Scene, _ *Config) { s.Channel.Bits, s.Channel.Step = 8, 1 }},
	{"clip", "gain", func(s *airtest.Scene, _ *Config) { s.Channel.Clip = 2 }},
	{"impulses", "impulses", func(s *airtest.Scene, _ *Config) { s.Channel.ImpulseRate, s.Channel.ImpulsePower = 1.0/2000, 1e5 }},
	{"image-echo", "echo", func(s *airtest.Scene, _ *Config) {
		s.Channel.ImagePower, s.Channel.Echo, s.Channel.EchoDelay = 0.01, cmplx.Rect(math.Sqrt(0.1), 3), 0.6*s.SamplesPerChip
	}},
	{"clock-drift", "clock", func(s *airtest.Scene, _ *Config) {
		perFrame := 0.05 / (2 * math.Pi * 64 * s.SamplesPerChip)
		s.Channel.ClockPPM, s.Channel.Drift, s.Channel.DriftSpan = 50, perFrame/frameSamples(s), 2*perFrame
	}},
}

func TestRealAirAloneAndInPairs(t *testing.T) {
	const frames = 20
	for i, first := range impairments {
		for j, second := range impairments[i:] {
			// Tones far above the clipping level leave the converter too little of the signal.
			if (j > 0 && first.kind == second.kind) || (first.name == "tones" && second.name == "clip") {
				continue
			}
			t.Run(first.name+"+"+second.name, func(t *testing.T) {
				scene := airtest.New("stem", 4, frames, -8.5)
				scene.Seed = uint64(10*i + j)
				config := defaultsFor(scene)
				if first.apply(&scene, &config); j > 0 {
					second.apply(&scene, &config)
				}
				expect(t, scene, config, frames/10)
			})
		}
	}
}
