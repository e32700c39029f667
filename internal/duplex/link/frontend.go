package link

import (
	"math"

	"github.com/gr-undertone/undertone/internal/dsp/pulse"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
	"github.com/gr-undertone/undertone/internal/window"
)

// largestPower is where a sample counts as unusable.
const largestPower = 1e30

// tape is an input behind the matched filter, at 2 samples a symbol, or at 1 if it came so.
// Its sample 0 lies on the input's.
type tape struct {
	window.Buffer[complex128]
	unusable int64

	filter *simd.Polyphase
	// halves is the input's samples a symbol, which is the half samples that one output moves on by.
	halves, reach int64
	raw           window.Buffer[complex64]
	filtered      []complex64
}

func newTape(samplesPerSymbol int) *tape {
	t := &tape{halves: int64(samplesPerSymbol)}
	if samplesPerSymbol > 1 {
		t.reach = int64(pulse.Span(rollOff) * samplesPerSymbol)
		t.filter = simd.NewPolyphase(int(2*t.reach+1), 2, func(index, phase int) float64 {
			offset := float64(int64(index)-t.reach) - float64(phase)/2
			return pulse.RootRaisedCosine(offset/float64(t.halves), rollOff) / math.Sqrt(float64(t.halves))
		})
	}
	return t
}

// restart begins a stream, after that many zeros.
func (t *tape) restart(history int) {
	t.Reset(int64(-history))
	clear(t.Grow(history))
	t.raw.Reset(-t.reach)
	clear(t.raw.Grow(int(t.reach)))
}

func (t *tape) write(samples []complex64) {
	kept := t.raw.Grow(len(samples))
	for n, sample := range samples {
		if kept[n] = sample; !(linalg.Power(complex128(sample)) < largestPower) {
			kept[n] = 0
			t.unusable++
		}
	}
	if t.filter == nil {
		t.store(kept)
		t.raw.Discard(t.raw.End())
		return
	}
	// Output m takes the filter's length of samples, from m·halves/2 - reach on.
	lastStart := t.raw.End() - int64(t.filter.Length) + t.reach
	if count := (2*lastStart+1)/t.halves + 1 - t.End(); lastStart >= 0 && count > 0 {
		t.filtered = append(t.filtered[:0], make([]complex64, count)...)
		t.filter.Filter(t.filtered, t.raw.Slice(t.raw.Start(), t.raw.End()), uint64(t.End()*t.halves%2)<<31, uint64(t.halves)<<31)
		t.store(t.filtered)
		t.raw.Discard(t.End()*t.halves/2 - t.reach)
	}
}

func (t *tape) store(samples []complex64) {
	wide := t.Grow(len(samples))
	for n, sample := range samples {
		wide[n] = complex128(sample)
	}
}

// padTo writes zeros until the tape reaches that index.
func (t *tape) padTo(end int64) {
	var zeros [256]complex64
	for t.End() < end {
		t.write(zeros[:])
	}
}

// run returns that many samples.
func (t *tape) run(first int64, count int) []complex128 { return t.Slice(first, first+int64(count)) }

// interpolationReach is how many samples on each side give one between them, to about -55 dB.
const interpolationReach = 5

// interpolator returns the weights, from interpolationReach samples before on, for a point that far from a sample.
func interpolator(fraction float64) (weights [2*interpolationReach + 1]float64) {
	for i := range weights {
		if t := math.Pi * (float64(i-interpolationReach) - fraction); t == 0 {
			weights[i] = 1
		} else {
			weights[i] = math.Sin(t) / t * (1 + math.Cos(t/(interpolationReach+1))) / 2
		}
	}
	return weights
}
