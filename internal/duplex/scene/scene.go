// Package scene draws what a full-duplex radio hears of one frame, for experiments and tests:
// equations 2.1 and 5.6 of Vuong's thesis, with noise of unit power.
package scene

import (
	"math"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/duplex/joint"
	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/linalg"
)

// Config describes the air. Powers are over the noise.
type Config struct {
	Format joint.Format
	// Profile is that of the wanted channel.
	Profile channel.Profile
	Power   float64
	// Interferers send random QPSK.
	Interferers []Interferer
	// Normalise gives every channel exactly unit energy in every frame.
	Normalise bool
	// DAC and ADC, if set, change in place what each radio sends, and what is heard.
	DAC, ADC func([]complex64)
}

// Interferer is the radio's own transmitter, or a jammer. Its channel has taps of equal mean power.
type Interferer struct {
	Power float64
	Taps  int
	// Known says that the receiver has its symbols.
	Known bool
}

// KnownTaps returns the number of an observation's echo rows.
func (c Config) KnownTaps() (taps int) {
	for _, interferer := range c.Interferers {
		if interferer.Known {
			taps += interferer.Taps
		}
	}
	return taps
}

// Scene is one frame: what the receiver gets, and the truth.
type Scene struct {
	Observation    joint.Observation
	Message, Coded []uint8
	Sent           []complex128
	// Channel and Paths, one for each interferer, have unit mean energy.
	Channel []complex128
	Paths   [][]complex128

	config   Config
	encoder  bitcode.Encoder
	wanted   []complex64
	others   [][]complex64
	radiated []complex64
}

// New makes room for frames of that code.
func New(config Config, encoder bitcode.Encoder) *Scene {
	taps := len(config.Profile)
	samples := config.Format.Symbols() + taps - 1
	s := &Scene{
		config: config, encoder: encoder, Message: make([]uint8, encoder.MessageBits()), Coded: make([]uint8, encoder.CodedBits()),
		Sent: make([]complex128, config.Format.Symbols()), Channel: make([]complex128, taps), wanted: make([]complex64, samples+taps-1),
		Observation: joint.Observation{Heard: make([]complex64, samples)},
	}
	for _, interferer := range config.Interferers {
		symbols := make([]complex64, samples+interferer.Taps-1)
		s.others, s.Paths = append(s.others, symbols), append(s.Paths, make([]complex128, interferer.Taps))
		for tap := 0; tap < interferer.Taps && interferer.Known; tap++ {
			s.Observation.Echo = append(s.Observation.Echo, symbols[interferer.Taps-1-tap:][:samples])
		}
	}
	return s
}

// Draw makes a new frame, between random symbols as in a stream.
func (s *Scene) Draw(random *channel.Random) {
	s.drawTaps(s.Channel, random, s.config.Profile)
	for i := range s.Message {
		s.Message[i] = uint8(random.Uint64() & 1)
	}
	s.encoder.Encode(s.Coded, s.Message)
	s.config.Format.Modulate(s.Sent, s.Coded)
	drawSymbols(s.wanted, random)
	for i, symbol := range s.Sent {
		s.wanted[len(s.Channel)-1+i] = complex64(symbol)
	}
	clear(s.Observation.Heard)
	random.AddNoise(s.Observation.Heard, 1)
	s.send(s.wanted, s.Channel, s.config.Power)
	for i, interferer := range s.config.Interferers {
		s.drawTaps(s.Paths[i], random, channel.EqualTaps(interferer.Taps))
		drawSymbols(s.others[i], random)
		s.send(s.others[i], s.Paths[i], interferer.Power)
	}
	if s.config.ADC != nil {
		s.config.ADC(s.Observation.Heard)
	}
}

func (s *Scene) drawTaps(taps []complex128, random *channel.Random, profile channel.Profile) {
	if channel.Draw(taps, random, profile); s.config.Normalise {
		channel.Normalise(taps, profile)
	}
}

var qpsk = channel.Constellation(4)

func drawSymbols(symbols []complex64, random *channel.Random) {
	for i := range symbols {
		symbols[i] = qpsk[random.Uint64()&3]
	}
}

func (s *Scene) send(symbols []complex64, taps []complex128, power float64) {
	if s.radiated = append(s.radiated[:0], symbols...); s.config.DAC != nil {
		s.config.DAC(s.radiated)
	}
	for lag, tap := range taps {
		gain := [1]complex128{linalg.Scale(tap, math.Sqrt(power))}
		channel.AddConvolved(s.Observation.Heard, s.radiated[len(taps)-1-lag:], gain[:])
	}
}

// BitErrors counts where a decoded message differs.
func (s *Scene) BitErrors(decoded []uint8) (errors int) {
	for i, bit := range s.Message {
		errors += int(bit ^ decoded[i])
	}
	return errors
}

// SquaredError is |h - ĥ|² for a channel h of unit mean energy, whose estimate includes that power.
func SquaredError(truth, estimate []complex128, power float64) (total float64) {
	for i, tap := range truth {
		total += linalg.Power(tap - linalg.Scale(estimate[i], 1/math.Sqrt(power)))
	}
	return total
}
