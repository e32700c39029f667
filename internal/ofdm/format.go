// Package ofdm is the 802.11g-like packet of Ayar's thesis on digital
// self-interference cancellation: how it is laid out, made and found.
//
// A packet is built from base samples, 20 million a second in the thesis, and
// interpolated by 2. Plain "samples" are those of the stream, after that.
package ofdm

// The packet's parts, in base samples.
const (
	Carriers     = 64
	Prefix       = 16
	SymbolLength = Prefix + Carriers

	ShortPeriod = 16
	ShortLength = 30 * ShortPeriod
	LongPrefix  = 32
	LongRepeats = 4
	// LongStart is where the first whole long training symbol begins.
	LongStart      = ShortLength + LongPrefix
	PreambleLength = LongStart + LongRepeats*Carriers
)

const (
	// Oversampling is the number of samples to a base sample.
	Oversampling = 2
	// SampleRate is the thesis's, in samples per second.
	SampleRate = 40e6
	// Tail is how many samples the interpolation filter may ring for, before a packet and after it.
	Tail = 64
	// MaxSymbols bounds a packet's data symbols.
	MaxSymbols = 4096
)

// Stagger is a transmitter's turn in a two-way link, where each preamble must be alone on the air.
type Stagger string

// The turns.
const (
	// Alone sends its data straight after its preamble.
	Alone Stagger = "none"
	// First is silent for the length of a preamble, between its own and its data.
	First Stagger = "first"
	// Second is silent for that long before its preamble.
	Second Stagger = "second"
)

// Format is what both ends must know of a packet, which has no header to tell it.
type Format struct {
	// Symbols is the number of data symbols.
	Symbols int
	Stagger Stagger
}

// DataStart returns the base samples from the start of the preamble to the first data symbol.
func (f Format) DataStart() int {
	if f.Stagger == First {
		return 2 * PreambleLength
	}
	return PreambleLength
}

// SymbolStart returns where a data symbol's prefix begins, in base samples.
func (f Format) SymbolStart(symbol int) int { return f.DataStart() + symbol*SymbolLength }

// Length returns the base samples from the start of the preamble to the end of the data.
func (f Format) Length() int { return f.SymbolStart(f.Symbols) }

// Samples is Length in samples.
func (f Format) Samples() int { return Oversampling * f.Length() }

// Lead returns how many samples a [Modulator] makes before the preamble.
func (f Format) Lead() int {
	if f.Stagger == Second {
		return Tail + Oversampling*PreambleLength
	}
	return Tail
}
