package ofdm

import (
	"math"
	"math/cmplx"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

// The training's periods and lengths, in samples.
const (
	shortLag    = Oversampling * ShortPeriod
	longLag     = Oversampling * Carriers
	longSamples = LongRepeats * longLag
	longOffset  = Oversampling * LongStart
)

const (
	// leastPathShare is the least part of the energy that the strongest path may have. Data symbols give about 0.03.
	leastPathShare = 0.06
	// leastRepetition is the least part that must repeat as the long training does, and the short does not.
	leastRepetition = 0.25
)

// Locator finds a preamble to the sample, by the four peaks of its correlation with the long training symbol.
type Locator struct {
	template     []complex64
	samples      []complex64
	planar, sums simd.Planar
}

// NewLocator returns a locator that looks that far either way, a multiple of 32 samples.
func NewLocator(reach int) *Locator {
	l := &Locator{template: LongTraining(false).waveform(Oversampling), samples: make([]complex64, 2*reach+longSamples)}
	for n, sample := range l.template {
		l.template[n] = complex(real(sample), -imag(sample))
	}
	l.planar, l.sums = simd.NewPlanar(len(l.samples)), simd.NewPlanar(len(l.samples)-longLag)
	return l
}

func (l *Locator) reach() int { return (len(l.samples) - longSamples) / 2 }

// Locate looks for a preamble that starts near an index, with about that carrier offset.
// The packet that it returns starts where the strongest path does.
func (l *Locator) Locate(tape *Tape, near int64, frequency float64) (Packet, bool) {
	first := near - int64(l.reach())
	tape.Read(l.samples, first+longOffset)
	if frequency != 0 {
		Rotate(l.samples, -frequency, 0)
	}
	simd.SplitPlanar(l.planar, l.samples, 1)
	l.sums.Clear()
	simd.FilterPlanar(l.sums, l.planar, l.template)
	// Each peak times the one before: unlike their sum, this does not suffer from a carrier offset.
	best, peak := 0, 0.0
	for n := range 2 * l.reach() {
		var product complex128
		for at := n; at < n+longSamples-longLag; at += longLag {
			product += cmplx.Conj(l.sums.At(at)) * l.sums.At(at+longLag)
		}
		if power := linalg.Power(product); power > peak {
			best, peak = n, power
		}
	}
	training := l.samples[best:][:longSamples]
	earlier := training[:longSamples-longLag]
	energy := simd.SumSquares(training) * (LongRepeats - 1) / LongRepeats
	long, short := simd.DotConj(earlier, training[longLag:]), simd.DotConj(earlier, training[shortLag:])
	found := math.Sqrt(peak) > leastPathShare*longLag*energy && cmplx.Abs(long)-cmplx.Abs(short) > leastRepetition*energy
	return Packet{Start: first + int64(best), Frequency: frequency + cmplx.Phase(long)/(2*math.Pi*longLag)}, found
}
