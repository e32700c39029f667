package mimo

import (
	"math"
	"slices"

	"github.com/gr-undertone/undertone/internal/simd"
)

// Modulation is a Gray-coded constellation of unit mean power, named by its bits a symbol.
// The labels are those of 3GPP TS 36.211: bits 0 and 1 make I and Q negative,
// and bits 2 and 3 move them to the outer level.
type Modulation int

// The modulations.
const (
	QPSK  Modulation = 2
	QAM16 Modulation = 4
)

// Modulations holds them by name.
var Modulations = map[string]Modulation{"qpsk": QPSK, "16qam": QAM16}

// Bits returns the number of bits in a symbol.
func (m Modulation) Bits() int { return int(m) }

// The smallest level of I or Q.
const qpskLevel, qamLevel = math.Sqrt2 / 2, 0.31622776601683794

// Point returns the symbol for a label, whose lowest bit is bit 0.
func (m Modulation) Point(label int) complex128 {
	level := qpskLevel
	if m == QAM16 {
		level = qamLevel
	}
	axis := func(bits int) float64 { return level * float64((1-2*(bits&1))*(1+bits>>1&2)) }
	return complex(axis(label), axis(label>>1))
}

// Evidence is what a detector knows of each symbol s: Matched is SINR·s plus noise
// of variance SINR. Unlike an estimate of s, it stays finite where nothing is known.
type Evidence struct {
	Matched []complex128
	SINR    []float64
}

// Belief is the mean and the variance of each symbol.
type Belief struct {
	Mean     []complex128
	Variance []float64
}

// Demapper goes between symbols and the LLRs, ln(P0/P1), of their bits.
type Demapper struct {
	Modulation
	weights, below []float32
}

func resized[T any](buffer []T, length int) []T { return slices.Grow(buffer[:0], length)[:length] }

// mostCertain keeps an LLR finite in single precision.
const mostCertain = 1e30

// LLRs stores the exact LLRs of each symbol's bits. For 16-QAM they level off at simd.ExponentLimit.
func (d *Demapper) LLRs(llr []float32, e Evidence) {
	if d.Modulation == QPSK {
		for i, matched := range e.Matched {
			llr[2*i] = float32(max(-mostCertain, min(4*qpskLevel*real(matched), mostCertain)))
			llr[2*i+1] = float32(max(-mostCertain, min(4*qpskLevel*imag(matched), mostCertain)))
		}
		return
	}
	d.weights, d.below = resized(d.weights, 8*len(e.Matched)), resized(d.below, 4*len(e.Matched))
	for i, matched := range e.Matched {
		outerCost := 8 * qamLevel * qamLevel * e.SINR[i]
		for axis, part := range [2]float64{real(matched), imag(matched)} {
			// The log-likelihoods of the levels 1, -1, 3 and -3, less the largest.
			pull := 2 * qamLevel * part
			best, w := max(math.Abs(pull), 3*math.Abs(pull)-outerCost), d.weights[8*i+4*axis:][:4]
			w[0], w[1], w[2], w[3] = float32(pull-best), float32(-pull-best), float32(3*pull-outerCost-best), float32(-3*pull-outerCost-best)
		}
	}
	simd.Exponentials(d.weights)
	for i := range 2 * len(e.Matched) {
		w, sign := d.weights[4*i:][:4], i/2*4+i%2
		llr[sign], d.below[sign] = w[0]+w[2], w[1]+w[3]
		llr[sign+2], d.below[sign+2] = w[0]+w[1], w[2]+w[3]
	}
	simd.LogRatios(llr[:len(d.below)], llr, d.below)
}

// Believe stores each symbol's moments, given its bits' LLRs (Ahmed's equations 5.6, 5.7 and 5.17).
func (d *Demapper) Believe(b Belief, llr []float32) {
	d.weights = append(d.weights[:0], llr...)
	simd.Exponentials(d.weights)
	for i, odds := range d.weights {
		d.weights[i] = 1 / (1 + odds) // the probability of a 1
	}
	for i := range b.Mean {
		p := d.weights[i*d.Bits():][:d.Bits()]
		re, im, power := qpskLevel*float64(1-2*p[0]), qpskLevel*float64(1-2*p[1]), 1.0
		if d.Modulation == QAM16 {
			re, im = qamLevel*float64(1-2*p[0])*(1+2*float64(p[2])), qamLevel*float64(1-2*p[1])*(1+2*float64(p[3]))
			power = qamLevel * qamLevel * (2 + 8*(float64(p[2])+float64(p[3])))
		}
		b.Mean[i], b.Variance[i] = complex(re, im), max(power-re*re-im*im, 0)
	}
}
