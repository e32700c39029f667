// Package airtest makes captures of QCSP frames for tests, and scores what a receiver makes of them.
package airtest

import (
	"bytes"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/dsp/pulse"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
)

// Scene is frames with random payload, timing, phase and carrier, in noise of unit power.
type Scene struct {
	Profile        *profile.Profile
	SamplesPerChip float64
	// SNRdB has one entry for each frame.
	SNRdB []float64
	// Gap is the idle time in frame lengths, and Edge that at each end.
	// Unless Edge is 0, every frame also starts up to a symbol late.
	Gap, Edge float64
	// MaxRotation bounds the carrier offset, in radians per symbol; 0 is pi.
	MaxRotation float64
	Seed        uint64
	// Channel adds impairments. Its seed and noise are set here.
	Channel channel.Config
}

// New returns a scene of that many frames at one SNR, half a frame apart.
func New(profileName string, samplesPerChip float64, frames int, snrDB float64) Scene {
	p, err := profile.Load(profileName)
	if err != nil {
		panic(err)
	}
	return Scene{Profile: p, SamplesPerChip: samplesPerChip, SNRdB: slices.Repeat([]float64{snrDB}, frames), Gap: 0.5, Edge: 0.5}
}

// Capture returns the samples, and the frames that were sent.
func (s Scene) Capture() (samples []complex64, sent []accept.Frame) {
	random, p, sps := rand.New(rand.NewPCG(s.Seed, 7)), s.Profile, s.SamplesPerChip
	length, q, count := float64(p.FrameChips())*sps, float64(len(p.PN)), float64(len(s.SNRdB))
	samples = make([]complex64, int(length*(count+(count-1)*s.Gap+2*s.Edge)))
	shaper, lead := pulse.NewShaper(p.RollOff, max(sps, 2)), int(8*sps)
	shaped := make([]complex64, int(length)+2*lead)
	for i, snrDB := range s.SNRdB {
		frame := accept.Frame{Payload: p.RandomPayload(random), SNRdB: snrDB, Sample: length * (s.Edge + float64(i)*(1+s.Gap))}
		frame.Codeword, _ = p.Encode(frame.Payload)
		frame.CFO = (2*random.Float64() - 1) / (2 * q)
		if s.MaxRotation > 0 {
			frame.CFO *= s.MaxRotation / math.Pi
		}
		if s.Edge > 0 {
			frame.Sample += random.Float64() * q * sps
		}
		clear(shaped)
		chips, first := p.Chips(nil, frame.Codeword), int(frame.Sample)-lead
		if sps == 1 {
			frame.Sample = math.Floor(frame.Sample)
			for n, chip := range chips {
				shaped[lead+n] = complex(chip, 0)
			}
		} else {
			shaper.Add(shaped, chips, frame.Sample-float64(first), 1)
		}
		carrier, step := cmplx.Rect(channel.Amplitude(snrDB), 2*math.Pi*random.Float64()), cmplx.Rect(1, 2*math.Pi*frame.CFO/sps)
		for n, value := range shaped {
			if first+n >= 0 && first+n < len(samples) {
				samples[first+n] += complex(real(value)*float32(real(carrier)), real(value)*float32(imag(carrier)))
			}
			carrier *= step
		}
		frame.Sample *= 1 + s.Channel.ClockPPM*1e-6
		sent = append(sent, frame)
	}
	s.Channel.Seed, s.Channel.NoiseVariance = s.Seed, 1
	return channel.Apply(s.Channel, samples), sent
}

// Score compares what was received with what was sent.
type Score struct {
	Lost, Wrong []accept.Frame
	Repeated    int
	// Pairs holds each frame that was found: as sent, and as received.
	Pairs [][2]accept.Frame
}

// Compare matches frames by payload.
func Compare(sent, received []accept.Frame) (score Score) {
	found := make([]bool, len(sent))
	for _, frame := range received {
		switch i := slices.IndexFunc(sent, func(truth accept.Frame) bool { return bytes.Equal(truth.Payload, frame.Payload) }); {
		case i < 0:
			score.Wrong = append(score.Wrong, frame)
		case found[i]:
			score.Repeated++
		default:
			found[i], score.Pairs = true, append(score.Pairs, [2]accept.Frame{sent[i], frame})
		}
	}
	for i, frame := range sent {
		if !found[i] {
			score.Lost = append(score.Lost, frame)
		}
	}
	return score
}
