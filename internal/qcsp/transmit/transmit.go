// Package transmit turns codewords into a stream of QCSP frames.
//
// At a gain of 0 dB a chip has unit energy, so noise of variance 10^(-snr/10)
// per sample gives that SNR per chip at any rate.
package transmit

import (
	"errors"
	"fmt"
	"math"

	"github.com/gr-undertone/undertone/internal/dsp/pulse"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
)

const (
	// MaxGainDB keeps a sample's power within a float32.
	MaxGainDB = 300
	// maxFrameSamples bounds the memory that one frame takes.
	maxFrameSamples = 1 << 25
)

// ErrGain is wrapped by the error for a frame that the steps have made too loud.
var ErrGain = errors.New("the gain has grown too large")

// Options are a modulator's settings.
type Options struct {
	// SamplesPerChip is 1 for bare chips, or any rate from 2 up.
	SamplesPerChip float64
	// Gap is the time from a frame's last chip to the next one's first, in frame
	// lengths, rounded to whole chips. It is above -1; below 0, frames overlap.
	Gap float64
	// Frame i, from 0, is sent at GainDB + i*StepDB.
	GainDB, StepDB float64
	// Burst makes every frame a piece of its own with no idle samples, whatever the Gap.
	Burst bool
}

// Piece is the next part of the stream: Samples, then Idle zeros.
type Piece struct {
	// Samples are valid until the modulator's next call.
	Samples []complex64
	Idle    int
}

// Modulator makes one stream.
type Modulator struct {
	profile *profile.Profile
	options Options
	shaper  *pulse.Shaper // nil for bare chips
	period  int           // chips from one frame's start to the next
	frames  int
	chips   []float32

	// samples[emitted:] is the overlap that waits for the next frame, whose
	// first chip peaks start samples into it.
	samples []complex64
	emitted int
	start   float64
}

// New returns a modulator, or says why it cannot work at that rate.
func New(p *profile.Profile, options Options) (*Modulator, error) {
	rate, length := options.SamplesPerChip, float64(p.FrameChips())
	if rate != 1 && !(rate >= 2) {
		return nil, fmt.Errorf("%g samples per chip is too few for the pulse: use 1 for bare chips, or 2 and up", rate)
	}
	if rate*length > maxFrameSamples {
		return nil, fmt.Errorf("a frame of %s would take %.0f samples; the limit is %d", p.Name, rate*length, maxFrameSamples)
	}
	m := &Modulator{profile: p, options: options, period: max(1, int(math.Round(length*(1+options.Gap))))}
	if rate != 1 {
		m.shaper = pulse.NewShaper(p.RollOff, rate)
	}
	m.start = math.Floor(m.lead())
	return m, nil
}

func (m *Modulator) lead() float64 {
	if m.shaper == nil {
		return 0
	}
	return m.shaper.Lead()
}

// Separate reports whether every piece holds one whole frame. If not, frames
// overlap, at least in their pulses' tails, and the overlap comes with the next piece.
func (m *Modulator) Separate() bool {
	return m.options.Burst || float64(m.period-m.profile.FrameChips())*m.options.SamplesPerChip >= 2*m.lead()
}

// SetGain changes GainDB for the frames to come.
func (m *Modulator) SetGain(gainDB float64) { m.options.GainDB = gainDB }

// Frame adds a frame, and returns the stream up to where the next one would begin.
// After an error, the stream is as it was.
func (m *Modulator) Frame(codeword []uint8) (Piece, error) {
	if err := m.check(codeword); err != nil {
		return Piece{}, err
	}
	gainDB := m.options.GainDB + float64(m.frames)*m.options.StepDB
	if gainDB > MaxGainDB {
		return Piece{}, fmt.Errorf("%w: frame %d would be sent at %g dB, and the limit is %d dB", ErrGain, m.frames+1, gainDB, MaxGainDB)
	}
	m.frames++
	m.chips = m.profile.Chips(m.chips, codeword)
	m.add(float32(math.Pow(10, gainDB/20)))
	if m.options.Burst {
		return Piece{Samples: m.Flush()}, nil
	}
	next := m.start + float64(m.period)*m.options.SamplesPerChip
	ready := int(math.Ceil(next - m.lead()))
	m.start, m.emitted = next-float64(ready), min(ready, len(m.samples))
	return Piece{Samples: m.samples[:m.emitted], Idle: ready - m.emitted}, nil
}

func (m *Modulator) check(codeword []uint8) error {
	code := m.profile.Code
	if len(codeword) != code.N {
		return fmt.Errorf("the codeword has %d symbols, but a frame of %s has %d", len(codeword), m.profile.Name, code.N)
	}
	for i, symbol := range codeword {
		if int(symbol) >= code.Field.Size() {
			return fmt.Errorf("symbol %d is %d, but those of %s are below %d", i, symbol, m.profile.Name, code.Field.Size())
		}
	}
	return nil
}

// add drops what was emitted, and adds the chips to what is left.
func (m *Modulator) add(gain float32) {
	end := len(m.chips)
	if m.shaper != nil {
		end = m.shaper.End(len(m.chips), m.start)
	}
	held := copy(m.samples, m.samples[m.emitted:])
	m.samples = append(m.samples[:held], make([]complex64, max(0, end-held))...)
	m.emitted = 0
	if m.shaper != nil {
		m.shaper.Add(m.samples, m.chips, m.start, gain)
		return
	}
	for i, chip := range m.chips {
		m.samples[i] += complex(gain*chip, 0)
	}
}

// Flush ends the stream, and returns the overlap that was waiting for another frame.
func (m *Modulator) Flush() []complex64 {
	rest := m.samples[m.emitted:]
	m.emitted = len(m.samples)
	return rest
}

// silence is never written to.
var silence = make([]complex64, 1<<14)

// Write passes the piece on in runs of bounded length, however long it is idle.
func (p Piece) Write(write func([]complex64) error) error {
	err := write(p.Samples)
	for left := p.Idle; left > 0 && err == nil; left -= len(silence) {
		err = write(silence[:min(left, len(silence))])
	}
	return err
}
