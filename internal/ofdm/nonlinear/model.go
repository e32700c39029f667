// Package nonlinear is the switched architecture of Ayar's thesis. A model of
// the transmitter is fitted once, on a loop-back that bypasses the antenna. It
// then turns what is sent into the reference for a linear canceller.
package nonlinear

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gr-undertone/undertone/internal/ofdm"
)

// Method is a kind of model.
type Method string

// The thesis's methods.
const (
	// Complex is an odd polynomial with complex coefficients.
	Complex Method = "nlc"
	// Polar is one real polynomial for the amplitude and one for the phase.
	Polar Method = "nlp"
	// Network is a neural network for each carrier of an OFDM symbol.
	Network Method = "nlf"
)

// Methods lists their names.
var Methods = []string{string(Complex), string(Polar), string(Network)}

// MaxOrder is the highest power in a polynomial.
const MaxOrder = 15

// Model describes a transmitter at one power level. Its best linear gain is 1.
type Model struct {
	// Power names the level.
	Power  float64 `json:"power_dbm"`
	Method Method  `json:"method"`
	// RMS is the amplitude of the training signal, and the unit of the polynomials' amplitudes.
	RMS float64 `json:"rms"`
	// Peak, in that unit, is the amplitude beyond which a polynomial's gain stays as it is there.
	Peak float64 `json:"peak"`
	// Terms are Complex's coefficients of x, x|x|², x|x|⁴ and so on, each as [re, im].
	Terms [][]float64 `json:"terms,omitempty"`
	// Amplitude holds Polar's coefficients of r, r³, r⁵, and Phase those of 1, r, r², in radians.
	Amplitude []float64 `json:"amplitude,omitempty"`
	Phase     []float64 `json:"phase,omitempty"`
	// Weights holds Network's, for each carrier in the order of an FFT.
	Weights [][]float32 `json:"weights,omitempty"`
	// Preamble is the one that Network's loop-back gave: I and Q of each base sample, in units of RMS.
	Preamble []float32 `json:"preamble,omitempty"`
}

// The bounds on a model's numbers keep its output finite.
const (
	largestNumber = 1e6
	largestPeak   = 100
	largestRMS    = 1e12
)

func isTame[T float32 | float64](values []T) bool {
	return !slices.ContainsFunc(values, func(value T) bool { return !(math.Abs(float64(value)) <= largestNumber) })
}

func allTame[T float32 | float64](rows [][]T, length int) bool {
	return !slices.ContainsFunc(rows, func(row []T) bool { return len(row) != length || !isTame(row) })
}

func (m *Model) check() error {
	if !(m.RMS >= 1/largestRMS && m.RMS <= largestRMS && m.Peak > 0 && m.Peak <= largestPeak) {
		return errors.New("rms or peak is missing or out of range")
	}
	const mostTerms = (MaxOrder + 1) / 2
	within := func(count, most int) bool { return count >= 1 && count <= most }
	var whole bool
	switch m.Method {
	case Complex:
		whole = within(len(m.Terms), mostTerms) && allTame(m.Terms, 2)
	case Polar:
		whole = within(len(m.Amplitude), mostTerms) && within(len(m.Phase), MaxOrder+1) && isTame(m.Amplitude) && isTame(m.Phase)
	case Network:
		whole = len(m.Weights) == ofdm.Carriers && allTame(m.Weights, weightCount) && len(m.Preamble) == 2*ofdm.PreambleLength && isTame(m.Preamble)
	default:
		return fmt.Errorf("%.20q is not a method", m.Method)
	}
	if !whole {
		return fmt.Errorf("the coefficients of %s are too few, too many or too large", m.Method)
	}
	return nil
}

// Shaper applies a model to a stream. What it returns is valid until the next call, and does not depend on the cuts.
type Shaper interface {
	Process(sent []complex64) []complex64
	// Finish returns what is held back. Another stream may follow.
	Finish() []complex64
	Counts() Counts
}

// Counts says what a Shaper could not model.
type Counts struct {
	// BadSamples were zeroed for not being finite.
	BadSamples int64
	// Packets were rebuilt by a Network, and Cut ones passed unchanged.
	Packets, Cut int64
}

// NewShaper returns a shaper. Only a Network needs the format.
func (m *Model) NewShaper(format ofdm.Format) Shaper {
	switch m.Method {
	case Network:
		return newPacketShaper(m, format)
	case Polar:
		return &sampleShaper{apply: m.applyPolar}
	}
	return &sampleShaper{apply: m.complexApplier()}
}

// sampleShaper applies a model that has no memory.
type sampleShaper struct {
	apply   func(samples []complex64)
	samples []complex64
	counts  Counts
}

func (s *sampleShaper) Process(sent []complex64) []complex64 {
	s.samples = append(s.samples[:0], sent...)
	s.counts.BadSamples += ofdm.Sanitise(s.samples)
	s.apply(s.samples)
	ofdm.Sanitise(s.samples) // a model from a file may have any gain
	return s.samples
}

func (s *sampleShaper) Finish() []complex64 { return nil }
func (s *sampleShaper) Counts() Counts      { return s.counts }
