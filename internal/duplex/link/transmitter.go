package link

import (
	"fmt"
	"slices"

	"github.com/gr-undertone/undertone/internal/dsp/pulse"
	"github.com/gr-undertone/undertone/internal/duplex/joint"
	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/fec/nrldpc"
)

// Transmitter turns payloads into frames.
type Transmitter struct {
	waveform       Waveform
	format         joint.Format
	encoder        *nrldpc.Encoder
	shaper         *pulse.Shaper
	message, coded []uint8
	symbols        []complex128
	rail           []float32
	samples        []complex64
}

// NewTransmitter fails where the standard has no such code.
func NewTransmitter(waveform Waveform) (*Transmitter, error) {
	code, format, err := waveform.frame()
	if err != nil {
		return nil, err
	}
	t := &Transmitter{
		waveform: waveform, format: format, encoder: code.NewEncoder(), message: make([]uint8, code.MessageBits()),
		coded: make([]uint8, code.CodedBits()), symbols: make([]complex128, format.Symbols()), rail: make([]float32, format.Symbols()),
	}
	if waveform.SamplesPerSymbol > 1 {
		t.shaper = pulse.NewShaper(rollOff, float64(waveform.SamplesPerSymbol))
	}
	return t, nil
}

// Frame returns a whole frame, with its pulses' tails, until the next call. At a gain of 1 a symbol has unit energy.
func (t *Transmitter) Frame(payload []byte, gain float32) ([]complex64, error) {
	if len(payload) != t.waveform.Bytes {
		return nil, fmt.Errorf("the payload has %d bytes, and a frame carries exactly %d; the parameter bytes sets that, from 1 to %d",
			len(payload), t.waveform.Bytes, MaxBytes)
	}
	bitcode.Unpack(t.message, payload)
	t.encoder.Encode(t.coded, t.message)
	t.format.Modulate(t.symbols, t.coded)
	if t.samples = t.samples[:0]; t.shaper == nil {
		for _, symbol := range t.symbols {
			t.samples = append(t.samples, complex64(symbol)*complex(gain, 0))
		}
		return t.samples, nil
	}
	length := t.shaper.End(len(t.symbols), t.shaper.Lead())
	t.samples = slices.Grow(t.samples, length)[:length]
	clear(t.samples)
	// The shaper adds to I, so Q is shaped there first and then moved.
	t.shape(1i, gain)
	for n, sample := range t.samples {
		t.samples[n] = complex(0, real(sample))
	}
	t.shape(1, gain)
	return t.samples, nil
}

// shape adds the symbols' part along that axis.
func (t *Transmitter) shape(axis complex128, gain float32) {
	for i, symbol := range t.symbols {
		t.rail[i] = float32(real(symbol)*real(axis) + imag(symbol)*imag(axis))
	}
	t.shaper.Add(t.samples, t.rail, t.shaper.Lead(), gain)
}
