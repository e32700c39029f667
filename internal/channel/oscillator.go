package channel

import (
	"math"
	"math/cmplx"
)

// A whole turn of a phase is 2^64, so it wraps for free and never loses precision.
const (
	turn       = 1 << 64
	circleBits = 10
)

var circle = func() (points [1 << circleBits]complex64) {
	for i := range points {
		points[i] = complex64(cmplx.Rect(1, 2*math.Pi*float64(i)/float64(len(points))))
	}
	return points
}()

func toPhase(cycles float64) uint64 { return uint64(int64(math.Remainder(cycles, 1)*turn/2)) << 1 }

// phasor turns the nearest point of the table by the small angle that remains.
func phasor(phase uint64) complex64 {
	const shift = 64 - circleBits
	nearest := (phase + 1<<(shift-1)) >> shift
	angle := float32(int64(phase-nearest<<shift)) * (2 * math.Pi / turn)
	return times(circle[nearest], complex(1-angle*angle/2, angle))
}

// times multiplies in 32 bits, where Go's operator would widen to 64 and back.
func times(a, b complex64) complex64 {
	return complex(real(a)*real(b)-imag(a)*imag(b), real(a)*imag(b)+imag(a)*real(b))
}

func scaled(a complex64, by float32) complex64 { return complex(real(a)*by, imag(a)*by) }

// Oscillator makes a tone, or moves a signal in frequency.
type Oscillator struct {
	phase, frequency uint64
	// The frequency strays by drift at each item, and turns round at +-span.
	stray, drift, span int64
}

// NewOscillator takes cycles per item and the first item's phase in radians.
func NewOscillator(frequency, phase float64) *Oscillator {
	return &Oscillator{phase: toPhase(phase / (2 * math.Pi)), frequency: toPhase(frequency)}
}

// SetFrequency retunes without a jump in phase.
func (o *Oscillator) SetFrequency(frequency float64) { o.frequency = toPhase(frequency) }

func (o *Oscillator) advance() {
	o.phase += o.frequency + uint64(o.stray+o.drift/2)
	if o.stray += o.drift; o.span > 0 && (o.stray > o.span || o.stray < -o.span) {
		o.drift = -o.drift
	}
}

// Mix multiplies items of that many samples by the tone.
func (o *Oscillator) Mix(samples []complex64, width int, amplitude float32) {
	local := *o
	for first := 0; first < len(samples); first += width {
		tone := scaled(phasor(local.phase), amplitude)
		local.advance()
		for i := first; i < first+width; i++ {
			samples[i] = times(samples[i], tone)
		}
	}
	*o = local
}

// Add adds the tone to every sample of each item.
func (o *Oscillator) Add(samples []complex64, width int, amplitude float32) {
	local := *o
	for first := 0; first < len(samples); first += width {
		tone := scaled(phasor(local.phase), amplitude)
		local.advance()
		for i := first; i < first+width; i++ {
			samples[i] += tone
		}
	}
	*o = local
}
