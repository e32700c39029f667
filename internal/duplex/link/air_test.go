package link

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/channel/matrixfile"
	"github.com/gr-undertone/undertone/internal/duplex/joint"
)

// air is two radios' streams as one of them hears them, over noise of unit power.
type air struct {
	Config
	frames, gap, ownID int
	far, echo          channel.Config
}

func taps(list string) *matrixfile.Matrix {
	matrix, err := matrixfile.ParseTaps(list)
	if err != nil {
		panic(err)
	}
	return matrix
}

// newAir has the blocks' defaults, an SNR of 10 dB and an echo of 30 dB.
func newAir(frames int) *air {
	return &air{
		Config: Config{
			Waveform: Waveform{Bytes: 16, Rate: 0.5, Sync: 48, Pilots: 4, SamplesPerSymbol: 2},
			Joint:    joint.Config{Kind: joint.JointSemiBlind, Taps: 8, EchoTaps: 3}, EchoSpan: 16, MaxDelay: 2000, MaxFrequency: 0.05,
		},
		frames: frames, ownID: 1,
		far:  channel.Config{Seed: 1, Multipath: taps("0.93,0,0.3j,0,-0.1"), Delay: 133.3, Tuning: channel.Tuning{GainDB: 10, Frequency: 0.0061, NoiseVariance: 1}},
		echo: channel.Config{Multipath: taps("0.8,0,0.4-0.3j,0,0.3j"), Delay: 700.4, Tuning: channel.Tuning{GainDB: 30}},
	}
}

func (a *air) stream(t testing.TB, id, frames, gap int, purpose string) (samples []complex64, payloads [][]byte) {
	waveform := a.Waveform
	waveform.ID = id
	transmitter, err := NewTransmitter(waveform)
	if err != nil {
		t.Fatal(err)
	}
	random := channel.NewRandom(a.far.Seed, purpose)
	for range frames {
		payload := make([]byte, a.Bytes)
		for i := range payload {
			payload[i] = byte(random.Uint64())
		}
		frame, _ := transmitter.Frame(payload, 1)
		samples, payloads = append(append(samples, frame...), make([]complex64, gap)...), append(payloads, payload)
	}
	return samples, payloads
}

func (a *air) record(t testing.TB) (heard, sent []complex64, payloads [][]byte) {
	far, payloads := a.stream(t, a.ID, a.frames, a.gap, "far")
	heard = channel.Apply(a.far, far)
	for frames := a.frames; len(sent) < len(heard)+a.MaxDelay; frames *= 2 {
		sent, _ = a.stream(t, a.ownID, frames, 37, "own")
	}
	for n, sample := range channel.Apply(a.echo, sent)[:len(heard)] {
		heard[n] += sample
	}
	return heard, sent, payloads
}

// receive gives the receiver what was sent past the end of heard as its tail.
func (a *air) receive(t testing.TB, heard, sent []complex64) ([]Frame, Counts) {
	receiver, err := NewReceiver(a.Config)
	if err != nil {
		t.Fatal(err)
	}
	frames := slices.Clone(receiver.Write(heard, sent[:len(heard)]))
	receiver.Tail(sent[len(heard):min(len(sent), len(heard)+receiver.TailSamples())])
	return append(frames, receiver.Finish()...), receiver.Counts
}

// lost counts the payloads that did not arrive. Any that is wrong or out of order fails the test.
func lost(t testing.TB, frames []Frame, payloads [][]byte) int {
	t.Helper()
	left := payloads
	for _, frame := range frames {
		at := slices.IndexFunc(left, func(payload []byte) bool { return bytes.Equal(payload, frame.Payload) })
		if at < 0 || math.IsNaN(frame.SNRdB+frame.Frequency+frame.Sample) {
			t.Fatalf("%+v was not sent, or not then", frame)
		}
		left = left[at+1:]
	}
	return len(payloads) - len(frames)
}
