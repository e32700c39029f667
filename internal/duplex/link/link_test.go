package link

import (
	"math"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/duplex/joint"
	"github.com/gr-undertone/undertone/internal/linalg"
)

func TestEveryFrameArrives(t *testing.T) {
	wholeDelays := func(a *air) {
		a.SamplesPerSymbol, a.far.Delay, a.echo.Delay = 1, 133, 700
		a.far.Multipath, a.echo.Multipath = taps("0.93,0.3j,-0.1"), taps("0.8,0.4-0.3j,0.3j")
	}
	cases := map[string]func(*air){
		"bare symbols":        wholeDelays,
		"from sample 0":       func(a *air) { wholeDelays(a); a.far.Delay, a.echo.Delay = 0, 0 },
		"3 samples a symbol":  func(a *air) { a.SamplesPerSymbol = 3 },
		"8 samples a symbol":  func(a *air) { a.SamplesPerSymbol = 8; a.far.Frequency = 0.004 },
		"largest offset":      func(a *air) { a.far.Frequency = -0.025 },
		"no pilots":           func(a *air) { a.Pilots, a.Joint.Kind = 0, joint.JointBlind },
		"one id for both":     func(a *air) { a.ownID = 0 },
		"gaps":                func(a *air) { a.gap = 1500 },
		"echo of 70 dB":       func(a *air) { a.echo.GainDB = 70 },
		"echo of 8 dB":        func(a *air) { a.echo.GainDB = 8 },
		"no echo":             func(a *air) { a.echo.GainDB = -200 },
		"drifting echo":       func(a *air) { a.echo.Frequency = 2e-5 },
		"no noise":            func(a *air) { a.far.NoiseVariance = 0 },
		"fixed delay":         func(a *air) { a.Delay = new(700) },
		"DC and a slow clock": func(a *air) { a.far.DCPower, a.far.ClockPPM = 1000, -80 },
		"a later path wins":   func(a *air) { a.far.Multipath = taps("0.5,0,0.3j,0,-0.8") },
		"one byte":            func(a *air) { a.Bytes = 1 },
		"the longest frame":   func(a *air) { a.Bytes, a.frames = MaxBytes, 2 },
		"the highest rate":    func(a *air) { a.Rate, a.far.GainDB = 0.85, 14 },
		"the lowest rate":     func(a *air) { a.Rate, a.Sync, a.far.GainDB = 0.1, 192, -3 },
		"tiny samples":        func(a *air) { a.far.ReceiverGainDB, a.echo.ReceiverGainDB = -180, -180 },
		"huge samples":        func(a *air) { a.far.ReceiverGainDB, a.echo.ReceiverGainDB = 180, 180 },
	}
	for _, kind := range joint.Kinds {
		cases[kind] = func(a *air) { a.Joint.Kind = joint.Kind(kind) }
		cases[kind+" as printed"] = func(a *air) { a.Joint.Kind, a.Joint.Method, a.far.GainDB = joint.Kind(kind), joint.Printed, 20 }
	}
	for name, change := range cases {
		a := newAir(10)
		change(a)
		heard, sent, payloads := a.record(t)
		if frames, counts := a.receive(t, heard, sent); lost(t, frames, payloads) > 0 {
			t.Errorf("%s: %+v", name, counts)
		}
	}
}

func TestFramesReportTheChannel(t *testing.T) {
	a := newAir(30)
	a.SamplesPerSymbol, a.far.Multipath = 4, taps("1")
	heard, sent, _ := a.record(t)
	frames, _ := a.receive(t, heard, sent)
	if len(frames) != a.frames {
		t.Fatalf("%d frames arrived", len(frames))
	}
	one, _ := a.stream(t, 0, 1, 0, "length")
	snr := 0.0
	for i, frame := range frames {
		want := a.far.Delay + 6*4 + float64(i*len(one))
		if math.Abs(frame.Sample-want) > 0.5 || math.Abs(frame.Frequency-4*a.far.Frequency) > 2e-4 {
			t.Errorf("frame %d is %+v, and was at %g", i, frame, want)
		}
		snr += frame.SNRdB / float64(len(frames))
	}
	if math.Abs(snr-10) > 0.5 {
		t.Errorf("the mean SNR is %.2f dB", snr)
	}
}

func TestEchoMayComeFirstOrSlip(t *testing.T) {
	a := newAir(30)
	heard, sent, payloads := a.record(t)
	late := append(make([]complex64, 1500), sent...)
	if frames, counts := a.receive(t, heard, late); lost(t, frames, payloads) > 0 {
		t.Errorf("with a negative delay: %+v", counts)
	}
	slipped := append(sent[:6000:6000], sent[6300:]...)
	if frames, counts := a.receive(t, heard, slipped); lost(t, frames, payloads) > 4 || counts.Echoes != 2 {
		t.Errorf("after a slip: %+v", counts)
	}
}

func TestOwnFramesNeverComeOut(t *testing.T) {
	for _, noise := range []float64{0, 1} {
		a := newAir(20)
		a.ownID, a.far.GainDB, a.far.NoiseVariance = 0, -200, noise
		a.EchoSpan, a.Joint.EchoTaps, a.echo.Multipath = 6, 0, taps("1,0,0,0,0,0,0,0,0,0,0.3")
		heard, sent, _ := a.record(t)
		if frames, counts := a.receive(t, heard, sent); len(frames) > 0 || counts.Own == 0 {
			t.Errorf("an echo longer than the canceller, in noise of %g: %+v", noise, counts)
		}
	}
}

func TestNoiseRaisesFewAlarms(t *testing.T) {
	heard := make([]complex64, 100000)
	channel.NewRandom(1, "noise").AddNoise(heard, 1)
	if _, counts := newAir(0).receive(t, heard, make([]complex64, len(heard))); counts.Decoded > 0 || counts.Failed > 5 {
		t.Errorf("%+v", counts)
	}
}

func TestSymbolsHaveUnitEnergyWithinFullScale(t *testing.T) {
	for _, sps := range []int{1, 2, 5} {
		a := newAir(20)
		a.SamplesPerSymbol = sps
		samples, _ := a.stream(t, 0, a.frames, 0, "far")
		if energy := linalg.Energy(linalg.Widen(samples)) / float64(a.frames*(52+144)); math.Abs(energy-1) > 0.01 {
			t.Errorf("at %d samples a symbol, one has an energy of %g", sps, energy)
		}
		for _, sample := range samples {
			if max(real(sample), -real(sample), imag(sample), -imag(sample)) > 1 {
				t.Fatalf("at %d samples a symbol, one is %v", sps, sample)
			}
		}
	}
}

func TestAWrongLengthNamesTheRightOne(t *testing.T) {
	transmitter, _ := NewTransmitter(newAir(0).Waveform)
	if _, err := transmitter.Frame(make([]byte, 15), 1); err == nil || !strings.Contains(err.Error(), "exactly 16") {
		t.Errorf("the error is %v", err)
	}
}
