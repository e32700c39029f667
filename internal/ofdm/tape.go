package ofdm

import (
	"math"
	"math/cmplx"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
	"github.com/gr-undertone/undertone/internal/window"
)

// largestPower keeps sums of squares within float32.
const largestPower = 1e24

// Sanitise zeroes the samples that are not finite, or too large to square and add, and counts them.
func Sanitise(samples []complex64) (bad int64) {
	if simd.SumSquares(samples) < largestPower/2 {
		return 0
	}
	for n, sample := range samples {
		if !(linalg.Power(complex128(sample)) < largestPower) {
			samples[n] = 0
			bad++
		}
	}
	return bad
}

// Tape holds the recent samples of a stream, and reads as zero beyond them.
type Tape struct {
	window.Buffer[complex64]
	// BadSamples counts those that [Sanitise] has zeroed.
	BadSamples int64
}

// Write appends samples.
func (t *Tape) Write(samples []complex64) {
	added := t.Grow(len(samples))
	copy(added, samples)
	t.BadSamples += Sanitise(added)
}

// overlap returns the samples held from that index on, up to count, and how many before them are not held.
func (t *Tape) overlap(from int64, count int) (held []complex64, skipped int) {
	first, end := max(from, t.Start()), min(from+int64(count), t.End())
	if first >= end {
		return nil, count
	}
	return t.Slice(first, end), int(first - from)
}

// Read fills dst with the samples from that index on.
func (t *Tape) Read(dst []complex64, from int64) {
	held, skipped := t.overlap(from, len(dst))
	clear(dst[:skipped])
	clear(dst[skipped+copy(dst[skipped:], held):])
}

// Overwrite replaces the samples from that index on, as far as they are held.
func (t *Tape) Overwrite(from int64, samples []complex64) {
	held, skipped := t.overlap(from, len(samples))
	copy(held, samples[skipped:])
}

// Power returns the mean power of count samples.
func (t *Tape) Power(from int64, count int) float64 {
	held, _ := t.overlap(from, count)
	return simd.SumSquares(held) / float64(count)
}

// Rotate shifts samples by a frequency in cycles per sample. The first one is turned by phase, in cycles.
func Rotate(samples []complex64, frequency, phase float64) {
	rotor, step := cmplx.Rect(1, 2*math.Pi*phase), cmplx.Rect(1, 2*math.Pi*frequency)
	for n, sample := range samples {
		samples[n] = complex64(complex128(sample) * rotor)
		rotor *= step
	}
}
