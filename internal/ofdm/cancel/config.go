// Package cancel holds the linear cancellers of Ayar's thesis. Each estimates
// the echo's channel from a packet's long training, in time (TE) or in
// frequency (FE), and reconstructs the echo in time (TR) or in frequency (FR).
package cancel

import (
	"math/bits"
	"strings"

	"github.com/gr-undertone/undertone/internal/ofdm"
)

// Algorithm is a way to estimate and a way to reconstruct.
type Algorithm string

// The four cancellers.
const (
	TETR Algorithm = "te-tr"
	TEFR Algorithm = "te-fr"
	FETR Algorithm = "fe-tr"
	FEFR Algorithm = "fe-fr"
)

// Algorithms lists them in the thesis's order.
var Algorithms = []Algorithm{TETR, TEFR, FETR, FEFR}

// Names returns Algorithms as text.
func Names() []string { return []string{string(TETR), string(TEFR), string(FETR), string(FEFR)} }

func (a Algorithm) estimatesInTime() bool    { return strings.HasPrefix(string(a), "te") }
func (a Algorithm) reconstructsInTime() bool { return strings.HasSuffix(string(a), "tr") }

// DefaultPrecursor suits a delay spread of about 75 ns.
const DefaultPrecursor = 5

// Config describes a canceller.
type Config struct {
	Format    ofdm.Format
	Algorithm Algorithm
	// CPNR is cyclic-prefix noise reduction: the inserted tones and the sharp
	// filter, and for FR a prefix that is made together with the symbol before it.
	CPNR bool
	// Precursor is how many base samples of a prefix's length lie before the strongest path.
	Precursor int
	// EmptyBins makes FE leave at zero the bins between the training's tones, where it would interpolate.
	EmptyBins bool
	// FixedPoint takes the word lengths of the thesis's FPGA. The algorithm must be FETR.
	FixedPoint bool
}

// Operations returns the real multiplications and additions for one packet, by the thesis's Table 3.3.
// They count its split-radix design, and not the instructions that run here.
func (c Config) Operations() int {
	const k = ofdm.Carriers
	log := bits.Len(k) - 1
	transform := (2*k*log - 7*k + 12) + (3*k*log - 3*k + 4)
	estimation := transform
	if c.Algorithm.estimatesInTime() {
		estimation = 8 * k * ofdm.Prefix
	}
	if c.Algorithm.estimatesInTime() != c.Algorithm.reconstructsInTime() {
		estimation += transform
	}
	perSymbol := (2*k*log - 3*k + 12) + (3*k*log - k + 4)
	if c.Algorithm.reconstructsInTime() {
		perSymbol = (6*k*log - 17*k + 36) + (9*k*log - 7*k + 12)
	} else if c.CPNR {
		perSymbol *= 2
	}
	return estimation + c.Format.Symbols*perSymbol
}
