package frontend

import (
	"math"
	"math/cmplx"
	"slices"
)

// mixerSpan is how many samples share one exactly computed phase.
const mixerSpan = 1024

// mixer shifts the frequency. The phase depends only on a sample's index.
type mixer struct {
	frequency float64 // cycles per sample
	turns     [mixerSpan]complex64
	spanPhase float64 // cycles
	place     int
	mixed     []complex64
}

func newMixer(frequency float64) *mixer {
	m := &mixer{frequency: frequency}
	for i := range m.turns {
		m.turns[i] = turn(frequency * float64(i))
	}
	return m
}

func turn(cycles float64) complex64 { return complex64(cmplx.Rect(1, 2*math.Pi*cycles)) }

// multiply stays in float32, where Go's operator would widen.
func multiply(a, b complex64) complex64 {
	return complex(real(a)*real(b)-imag(a)*imag(b), real(a)*imag(b)+imag(a)*real(b))
}

// mix returns samples that are valid until the next call.
func (m *mixer) mix(samples []complex64) []complex64 {
	m.mixed = slices.Grow(m.mixed[:0], len(samples))[:len(samples)]
	for done := 0; done < len(samples); {
		count, phase := min(len(samples)-done, mixerSpan-m.place), turn(m.spanPhase)
		for i, step := range m.turns[m.place : m.place+count] {
			m.mixed[done+i] = multiply(samples[done+i], multiply(phase, step))
		}
		done += count
		if m.place += count; m.place == mixerSpan {
			m.place, m.spanPhase = 0, math.Mod(m.spanPhase+m.frequency*mixerSpan, 1)
		}
	}
	return m.mixed
}
