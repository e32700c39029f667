// Package frontend turns a radio's samples into what the detector assumes:
// matched-filter output at a fixed rate, free of tones and impulses, at unit power.
package frontend

import (
	"fmt"
	"math"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/simd"
	"github.com/gr-undertone/undertone/internal/window"
)

// Samples is a stretch of the front end's output.
type Samples = window.Buffer[complex64]

// BlockChips is the unit in which power is measured and gain applied.
const BlockChips = 32

// Config describes the input.
type Config struct {
	// SamplesPerChip is 1 for bare chips, or at least 2.
	SamplesPerChip float64
	// Offset is where the signal lies, in cycles per input sample.
	Offset  float64
	RollOff float64
	// Lead is how many chips of silence go before the input.
	Lead      int
	KeepTones bool
	Workers   int
}

// Check reports a rate that the front end cannot take.
func (c Config) Check() error {
	if c.SamplesPerChip != 1 && !(c.SamplesPerChip >= 2 && c.SamplesPerChip <= MaxSamplesPerChip) {
		return fmt.Errorf("%g samples per chip: the receiver takes 1 (bare chips), or from 2 to %d", c.SamplesPerChip, MaxSamplesPerChip)
	}
	return nil
}

// MaxSamplesPerChip bounds the matched filter's length.
const MaxSamplesPerChip = 4096

// Rate returns the samples per chip of the output. Two hold the pulse's whole
// band, so any timing can be interpolated from them.
func (c Config) Rate() int {
	if c.SamplesPerChip == 1 {
		return 1
	}
	return 2
}

// FrontEnd is the chain of stages. The reader discards from its outputs.
type FrontEnd struct {
	// Clean is the signal at its own level, and Level the same at unit power.
	// Level lags Clean.
	Clean, Level Samples
	// Unusable counts the blocks that held NaN or infinity.
	Unusable int64

	config   Config
	mixer    *channel.Oscillator
	mixed    []complex64
	matched  *matchedFilter
	filtered Samples
	checked  int64
	tones    *toneRemover
	leveller *Leveller
}

// New takes a checked configuration.
func New(config Config) *FrontEnd {
	f := &FrontEnd{config: config, leveller: NewLeveller(config.Rate())}
	if config.Offset != 0 {
		f.mixer = channel.NewOscillator(-config.Offset, 0)
	}
	if config.Rate() > 1 {
		f.matched = newMatchedFilter(config)
	}
	if !config.KeepTones {
		f.tones = newToneRemover(config)
	}
	f.Reset()
	return f
}

// Reset starts a new stream.
func (f *FrontEnd) Reset() {
	for _, buffer := range []*Samples{&f.Clean, &f.Level, &f.filtered} {
		buffer.Reset(0)
	}
	f.checked = 0
	f.leveller.Reset(0)
	if f.matched != nil {
		f.matched.reset()
	}
	if f.tones != nil {
		f.tones.reset()
	}
	clear(f.filtered.Grow(f.config.Lead * f.config.Rate()))
}

// Position returns where an output sample lies in the input, in input samples.
func (f *FrontEnd) Position(index int64) float64 {
	return float64(index-int64(f.config.Lead*f.config.Rate())) * f.InputStep()
}

// InputStep returns the input samples between two output samples.
func (f *FrontEnd) InputStep() float64 {
	if f.matched == nil {
		return 1
	}
	return float64(f.matched.step) / fixedOne
}

// Write takes more input.
func (f *FrontEnd) Write(samples []complex64) {
	if f.mixer != nil {
		f.mixed = append(f.mixed[:0], samples...)
		f.mixer.Mix(f.mixed, 1, 1)
		samples = f.mixed
	}
	if f.matched != nil {
		f.matched.filter(&f.filtered, samples)
	} else {
		f.filtered.Append(samples)
	}
	f.condition()
}

// Finish ends the input, and follows it with at least that many chips of silence.
func (f *FrontEnd) Finish(chips int) {
	if f.matched != nil {
		f.matched.filter(&f.filtered, make([]complex64, f.matched.bank.Length))
	}
	const lag = toneFrameChips + (levelReach+2)*BlockChips
	clear(f.filtered.Grow((chips + lag) * f.config.Rate()))
	f.condition()
}

func (f *FrontEnd) condition() {
	block := int64(BlockChips * f.config.Rate())
	for ; f.checked+block <= f.filtered.End(); f.checked += block {
		if zeroUnusable(f.filtered.Slice(f.checked, f.checked+block)) {
			f.Unusable++
		}
	}
	if f.tones != nil {
		f.tones.remove(&f.Clean, &f.filtered, f.checked)
	} else {
		f.Clean.Append(f.filtered.Slice(f.Clean.End(), f.checked))
	}
	f.filtered.Discard(f.Clean.End())
	f.leveller.Level(&f.Level, &f.Clean, f.Clean.End())
}

// largestUsable leaves room for sums of many samples in a float32.
const largestUsable = 1e33

func zeroUnusable(block []complex64) (found bool) {
	if sum, _ := simd.Powers(block); sum <= math.MaxFloat32 {
		return false
	}
	for i, sample := range block {
		if !(power(sample) < largestUsable*largestUsable) {
			block[i], found = 0, true
		}
	}
	return found
}

func power(sample complex64) float64 {
	return float64(real(sample))*float64(real(sample)) + float64(imag(sample))*float64(imag(sample))
}
