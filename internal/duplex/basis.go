package duplex

import (
	"math"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

// termKind is a function of the reference x, which the model passes through taps of its own.
type termKind int

const (
	linearTerm termKind = iota
	imageTerm           // conj(x): IQ imbalance
	// The minor terms are weaker, and get half as many taps.
	envelopeTerm        // |x|²: the mixers, and carrier leakage through the amplifier
	squareTerm          // x²: likewise
	imageCubicTerm      // conj(x)|x|²: IQ imbalance through the amplifier
	cubeTerm            // x³: likewise
	betweenTerm         // x|x|² half a sample later: the amplifier works in continuous time
	earlierEnvelopeTerm // x[n]|x[n-1]|²: a filter before the amplifier
	laterEnvelopeTerm   // x[n]|x[n+1]|²: likewise
	cubicTerm           // x|x|², followed by the higher odd powers
)

func (k termKind) isMinor() bool { return k > imageTerm && k < cubicTerm }

// termKinds lists the terms up to an order.
func termKinds(order int) []termKind {
	last := cubicTerm + termKind(order-3)/2
	switch order {
	case 1:
		last = linearTerm
	case 2:
		last = squareTerm
	}
	var kinds []termKind
	for kind := range last + 1 {
		kinds = append(kinds, kind)
	}
	return kinds
}

// envelopeLimit is the scaled power at which the non-linear terms stop growing,
// 12 dB above the mean of a Gaussian signal. A polynomial explodes beyond its data.
const envelopeLimit = 8

// halfSample interpolates midway between two samples: a windowed sinc.
var halfSample = []complex64{-0.0117, 0.0551, -0.1648, 0.6214, 0.6214, -0.1648, 0.0551, -0.0117}

// basisMargin is how far beyond their taps the non-linear terms read the reference.
const basisMargin = 4

// envelope fits the terms to one reference's level and amplitude distribution.
type envelope struct {
	// Scale gives u = |Scale·x|² a mean of 1 when each sample counts by its power,
	// so that pauses in the reference do not matter.
	Scale float64 `json:"scale"`
	// The odd powers are x·q[k](u), with q[0] = 1 and
	// q[k+1] = (u-Centres[k])·q[k] - Norms[k]·q[k-1]. That makes them orthogonal
	// on this reference, where plain powers would be nearly collinear.
	Centres []float64 `json:"centres"`
	Norms   []float64 `json:"norms"`
}

// measureEnvelope builds the polynomials by Stieltjes's recurrence.
func measureEnvelope(samples []complex64, order int) envelope {
	powers := make([]float64, len(samples))
	var energy, squares float64
	for i, sample := range samples {
		powers[i] = linalg.Power(complex128(sample))
		energy += powers[i]
		squares += powers[i] * powers[i]
	}
	e := envelope{Scale: 1, Centres: make([]float64, (order-1)/2), Norms: make([]float64, (order-1)/2)}
	if !(squares > 0 && energy/squares < largestPower) {
		return e
	}
	e.Scale = math.Sqrt(energy / squares)
	current, previous := make([]float64, len(samples)), make([]float64, len(samples))
	for i := range powers {
		powers[i], current[i] = min(powers[i]*energy/squares, envelopeLimit), 1
	}
	previousNorm := math.Inf(1)
	for k := range e.Centres {
		var norm, moment float64
		for i, u := range powers {
			norm += u * current[i] * current[i]
			moment += u * u * current[i] * current[i]
		}
		// A constellation with few amplitudes runs out of polynomials; the rest are then zero on it.
		if e.Centres[k] = 1; norm > 1e-9*float64(len(powers)) {
			e.Centres[k], e.Norms[k], previousNorm = moment/norm, norm/previousNorm, norm
		}
		for i, u := range powers {
			current[i], previous[i] = (u-e.Centres[k])*current[i]-e.Norms[k]*previous[i], current[i]
		}
	}
	return e
}

// basis computes one reference's terms for one block.
type basis struct {
	envelope
	// signals has each kind of term, starting where its oldest tap reads the
	// block's first sample: the linear window for that term, else the non-linear one.
	signals []simd.Planar
	// Scratch. The first two start basisMargin samples earlier.
	limited, power, between, ones simd.Planar
	length                        int // of the non-linear signals, padded for the kernels
}

func roundUp(count, step int) int { return (count + step - 1) / step * step }

func newBasis(e envelope, l layout, order int) *basis {
	b := &basis{envelope: e, length: roundUp(blockLength+l.Nonlinear.taps()-1, simd.PlanarStep)}
	b.signals = []simd.Planar{simd.NewPlanar(blockLength + l.Linear.taps() + simd.LagStep)}
	size := roundUp(b.length, simd.FilterStep) + simd.PlanarStep
	for range termKinds(order)[1:] {
		b.signals = append(b.signals, simd.NewPlanar(size))
	}
	b.limited, b.power, b.between, b.ones = simd.NewPlanar(size), simd.NewPlanar(size), simd.NewPlanar(size), onesPlanar(size)
	return b
}

func onesPlanar(length int) simd.Planar {
	ones := simd.NewPlanar(length)
	for i := range ones.Re {
		ones.Re[i] = 1
	}
	return ones
}

// load computes the terms for the block whose first sample echoes the reference
// at `centre`. It returns the scaled energy under the linear taps, and how many
// samples went beyond envelopeLimit.
func (b *basis) load(ref *tape, lane, centre int, l layout) (energy float64, limited int) {
	scale := float32(b.Scale)
	ref.read(b.signals[linearTerm], lane, span{centre - l.Linear.After, centre + blockLength + l.Linear.Before}, scale)
	_, energy = simd.MomentsPlanar(b.signals[linearTerm])
	if len(b.signals) == 1 {
		return energy, 0
	}
	wanted := span{centre - l.Nonlinear.After - basisMargin, centre + blockLength + l.Nonlinear.Before + basisMargin}
	ref.read(b.limited, lane, wanted, scale)
	limited = b.limit(wanted.length())

	term := func(kind termKind) simd.Planar { return b.signals[kind].Slice(0, b.length) }
	x, power := b.limited.From(basisMargin), b.power.From(basisMargin)
	simd.MultiplyPlanar(term(imageTerm), b.ones, x, true)
	simd.MultiplyPlanar(term(squareTerm), x, x, false)
	term(envelopeTerm).Copy(power)
	if len(b.signals) <= int(cubicTerm) {
		return energy, limited
	}
	simd.MultiplyPlanar(term(cubeTerm), term(squareTerm), x, false)
	for k := range b.Centres {
		current, previous := x, x
		if k > 0 {
			current = term(cubicTerm + termKind(k-1))
		}
		if k > 1 {
			previous = term(cubicTerm + termKind(k-2))
		}
		simd.RecurPlanar(term(cubicTerm+termKind(k)), current, previous, power.Re, float32(b.Centres[k]), float32(b.Norms[k]))
	}
	simd.MultiplyPlanar(term(imageCubicTerm), b.ones, term(cubicTerm), true)
	// Taking x away, like q[1] does, leaves the linear part of the echo to the linear taps.
	simd.RecurPlanar(term(earlierEnvelopeTerm), x, x, b.power.Re[basisMargin-1:], 1, 0)
	simd.RecurPlanar(term(laterEnvelopeTerm), x, x, b.power.Re[basisMargin+1:], 1, 0)

	between := b.between.Slice(0, roundUp(b.length, simd.FilterStep))
	between.Clear()
	simd.FilterPlanar(between, b.limited.From(basisMargin+1-len(halfSample)/2), halfSample)
	simd.MultiplyPlanar(term(betweenTerm), between, between, true)
	simd.RecurPlanar(term(betweenTerm), between, between, term(betweenTerm).Re, 1, 0)
	return energy, limited
}

// limit sets the power of the first samples, and scales back those beyond envelopeLimit.
func (b *basis) limit(count int) (limited int) {
	re, im, power := b.limited.Re[:count], b.limited.Im[:count], b.power.Re[:count]
	for i := range power {
		u := re[i]*re[i] + im[i]*im[i]
		if u > envelopeLimit {
			shrink := float32(math.Sqrt(envelopeLimit / float64(u)))
			re[i], im[i], u = re[i]*shrink, im[i]*shrink, envelopeLimit
			limited++
		}
		power[i] = u
	}
	return limited
}
