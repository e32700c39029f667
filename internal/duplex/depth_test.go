package duplex

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/gr-undertone/undertone/internal/simd"
)

// leftWith returns the output without a wanted signal that was added to the input, so damage to it counts.
func leftWith(config Config, heard, sent, wanted []complex64) []complex64 {
	return sum(cancel(config, sum(heard, wanted), sent).out, scaled(wanted, -1))
}

const wantedPower = 31.62 // 15 dB above the noise

func TestMeasuredRadio(t *testing.T) {
	sent, heard, noisePower := measuredRadio(t)
	simd.EachLevel(func(level simd.Level) {
		atLeast(t, "order 7 at "+level.String(), depth(heard, cancel(defaults(7), heard, sent).out), 46.5)
	})
	linear := cancel(defaults(1), heard, sent)
	atLeast(t, "order 1", depth(heard, linear.out), 37.9)
	if delay := linear.Paths()[0][0].Delay; delay != 11 {
		t.Errorf("the delay is %d, want 11", delay)
	}
	for seed := range uint64(3) {
		atLeast(t, "order 7 with a wanted signal", depth(heard, leftWith(defaults(7), heard, sent, qpsk(seed, len(heard), wantedPower*noisePower))), 45.8)
	}
	config := defaults(7)
	config.Algorithm = SampleRLS
	atLeast(t, "order 7 by per-sample RLS", depth(heard[:5000], cancel(config, heard[:5000], sent).out), 44.5)
}

func TestMeasuredRadioInDisguise(t *testing.T) {
	sent, heard, _ := measuredRadio(t)
	for name, c := range map[string]struct{ sent, heard []complex64 }{
		"weak reference": {scaled(sent, 1e-4), scaled(heard, 1e4)},
		"weak input":     {scaled(sent, 1e4), scaled(heard, 1e-4i)},
		"late":           {sent[9000:], heard[:len(heard)-9000]},
		"early":          {sent, heard[9000:]},
		"short":          {sent[len(sent)-2000:], heard[len(heard)-2000:]},
		"oversampled":    {resample(sent, 2*len(sent)), resample(heard, 2*len(heard))},
	} {
		atLeast(t, name, depth(c.heard, cancel(defaults(7), c.heard, c.sent).out), 45.5)
	}
}

func TestSimulatedRadios(t *testing.T) {
	const count = 1 << 14
	for _, c := range []struct {
		radio
		alone, withWanted float64 // the most that may be left, in dB over the noise
	}{
		{radio{seed: 1, oversampling: 4, paths: 6, echoDB: 50, backoffDB: 11}, 0.5, 1.5},
		{radio{seed: 2, oversampling: 2, paths: 3, echoDB: 45, backoffDB: 11}, 1.5, 2.5},
		// A wanted signal costs more the narrower its band is, and the more taps there are.
		{radio{seed: 3, oversampling: 8, paths: 10, echoDB: 75, backoffDB: 25}, 0.5, 2.5},
		{radio{seed: 4, oversampling: 4, paths: 60, echoDB: 45, backoffDB: 11}, 1, 4},
		{radio{seed: 5, oversampling: 4, paths: 6, echoDB: 5, backoffDB: 6}, 0.3, 2},
		// The phase alone would leave 25 dB.
		{radio{seed: 6, oversampling: 4, paths: 6, echoDB: 50, backoffDB: 11, phaseStep: 5e-4}, 3.5, 6},
	} {
		sent, echo := c.capture(count)
		heard, wanted := sum(echo, noise(c.seed+3, count, 1)), resample(qpsk(c.seed+4, count/c.oversampling, wantedPower), count)
		alone := cancel(nearby(7), heard, sent)
		atMost(t, fmt.Sprintf("%+v alone", c.radio), levelOf(lastTenth(alone.out)), c.alone)
		atMost(t, "with a wanted signal in the same band", levelOf(lastTenth(leftWith(nearby(7), heard, sent, wanted))), c.withWanted)
		if alone.said("changed") {
			t.Errorf("a steady echo was fitted anew: %q", alone.log)
		}
	}
}

func TestRoundingDoesNotLimitAPerfectEcho(t *testing.T) {
	white := noise(1, 1<<14, 1)
	for name, c := range map[string]struct {
		sent []complex64
		want float64
	}{"white": {white, 110}, "oversampled": {resample(white[:1<<12], 1<<14), 80}, "tone": {tone(1.0/64, 1<<14), 100}} {
		for _, order := range []int{1, 7} {
			heard := echoOf(c.sent, 7, randomTaps(2, 5, 0))
			atLeast(t, fmt.Sprint(name, ", order ", order), depth(heard, cancel(nearby(order), heard, c.sent).out), c.want)
		}
	}
}

// With a short delay, the precursor taps of the last samples reach past the end of the reference.
func TestNoSpikeAtTheEnd(t *testing.T) {
	sent, echo := radio{seed: 1, oversampling: 4, paths: 3, echoDB: 50, backoffDB: 12}.capture(1 << 13)
	heard := sum(echo, noise(2, len(echo), 1))[20:8020]
	atMost(t, "left in the last 16 samples", levelOf(cancel(nearby(7), heard, sent[:len(heard)]).out[len(heard)-16:]), 4)
}

func TestMovingEchoShortensTheMemory(t *testing.T) {
	const count = 1 << 17
	sent := noise(1, count, 1)
	heard, turning := sum(echoOf(sent, 0, randomTaps(2, 3, 40)), noise(3, count, 1)), tone(1e-5, count)
	for n := 9; n < count; n++ {
		heard[n] += 5 * turning[n] * sent[n-9]
	}
	for order, most := range map[int]float64{1: 1, 7: 2.5} {
		atMost(t, "left of a moving path 14 dB above the noise", levelOf(lastTenth(cancel(nearby(order), heard, sent).out)), most)
	}
}

func TestStrongBurstsDoNoHarm(t *testing.T) {
	const count = 1 << 16
	sent, echo := radio{seed: 1, oversampling: 4, paths: 6, echoDB: 45, backoffDB: 12}.capture(count)
	heard := sum(echo, noise(2, count, 1))
	for _, levelDB := range []float64{30, 60} {
		bursts := resample(qpsk(3, count/8, math.Pow(10, levelDB/10)), count)
		for n := range bursts {
			if n%7000 < 3500 {
				bursts[n] = 0
			}
		}
		atMost(t, fmt.Sprint("left under bursts of ", levelDB, " dB"), levelOf(leftWith(nearby(7), heard, sent, bursts)[count/2:]), 2)
	}
}

func TestSmallJumpIsFoundAfterLoudBursts(t *testing.T) {
	heard, sent := scene(60000, 5)
	for n, burst := range noise(7, 30000, 1e3) {
		if n%5000 > 3000 {
			heard[n] += burst
		}
	}
	for n := 40000; n < len(heard); n++ {
		heard[n] += 10 * sent[n-12]
	}
	atMost(t, "left", levelOf(cancel(nearby(1), heard, sent).out[48000:]), 0.3)
}

func TestSeveralReferencesAndAntennas(t *testing.T) {
	const count, refs, antennas = 1 << 14, 2, 3
	delays := [refs]int{-40, 300}
	sent, heard := make([]complex64, refs*(count+100)), noise(9, antennas*count, 1)
	var truth [antennas][refs][]complex64
	for ref := range refs {
		signal := noise(uint64(ref), count+100, 1)
		for n, sample := range signal {
			sent[n*refs+ref] = sample
		}
		for antenna := range antennas {
			truth[antenna][ref] = randomTaps(uint64(10+antenna*refs+ref), 4, 40)
			for n, sample := range echoOf(signal, delays[ref], truth[antenna][ref])[:count] {
				heard[n*antennas+antenna] += sample
			}
		}
	}
	config := nearby(1)
	config.Refs, config.Antennas = refs, antennas
	c := cancel(config, heard, sent)
	atMost(t, "left", levelOf(lastTenth(c.out)), 0.2)
	for antenna, row := range c.Paths() {
		for ref, path := range row {
			got := slices.Clone(path.Taps[delays[ref]-path.FirstDelay:][:4])
			want := make([]complex128, 4)
			for k := range want {
				want[k] = complex128(truth[antenna][ref][k])
			}
			atMost(t, "error of the taps, dB", missDB(got, want), -65)
		}
	}
}

func TestFewTapsArePlacedWhereTheEchoIs(t *testing.T) {
	sent := noise(1, 1<<13, 1)
	for _, taps := range [][]complex64{{100, 30, 30, 30, 30, 30, 30, 30}, {30, 30, 30, 30, 30, 30, 100, 30}} {
		config := nearby(1)
		config.Taps = len(taps)
		atMost(t, "left", levelOf(lastTenth(cancel(config, sum(echoOf(sent, 50, taps), noise(2, len(sent), 1)), sent).out)), 0.3)
	}
}

// A single carrier's distortion is partly linear in its symbols, which a very long filter can dig out.
func TestDistortionDoesNotStretchTheWindow(t *testing.T) {
	const count, oversampling, half = 5120, 4, 40
	symbols, pulse := make([]complex64, count), make([]complex64, 2*half)
	for i, symbol := range qpsk(1, count/oversampling, 1) {
		symbols[oversampling*i] = symbol
	}
	for k := range pulse {
		at := float64(k-half) + 0.5
		pulse[k] = complex(float32(math.Sin(math.Pi*at/oversampling)/(math.Pi*at/oversampling)*(0.54+0.46*math.Cos(math.Pi*at/half))), 0)
	}
	sent, radiated := echoOf(symbols, 0, pulse), make([]complex64, count)
	Amplifier{Gain: 1, Saturation: 1.4, Smoothness: 2, IQGain: 1}.Apply(radiated, sent)
	c := cancel(nearby(7), sum(echoOf(radiated, 20, randomTaps(2, 4, 42)), noise(3, count, 1)), sent)
	atMost(t, "linear taps", float64(len(c.Paths()[0][0].Taps)), 40)
}
