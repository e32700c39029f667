package receive

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/correlate"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/simd"
)

const (
	// pulseReach is how many chips the rebuilt pulse spans on each side.
	pulseReach  = 8
	pulsePhases = 256
	// fitChips is the stretch with one gain and one timing error. Shorter would
	// follow drift and gain steps better, but also take away more of what lies under.
	fitChips = 512
)

// subtractor rebuilds a frame as the matched filter saw it, and takes it away.
type subtractor struct {
	profile *profile.Profile
	rate    int
	pulse   *simd.Polyphase
	chips   []float32
	padded  []complex64
	shape   []complex64 // real
	carrier []complex64
}

func newSubtractor(p *profile.Profile, rate int) *subtractor {
	return &subtractor{profile: p, rate: rate, pulse: simd.NewPolyphase(2*pulseReach, pulsePhases, func(index, phase int) float64 {
		return correlate.RaisedCosine(float64(index-pulseReach+1)-float64(phase)/pulsePhases, p.RollOff)
	})}
}

// subtract removes the frame whose first chip peaks at that position in samples.
func (s *subtractor) subtract(samples []complex64, start float64, frame accept.Frame) {
	rate := float64(s.rate)
	if s.rate == 1 {
		start = math.Round(start)
	}
	tail := (pulseReach - 2) * (s.rate - 1) * s.rate
	first := max(int(math.Ceil(start))-tail, 0)
	last := min(int(math.Ceil(start))+s.profile.FrameChips()*s.rate+tail, len(samples))
	if last <= first {
		return
	}
	s.rebuild(frame.Codeword, (float64(first-1)-start)/rate, last-first+2)
	pieces := max((last-first)/(fitChips*s.rate), 1)
	s.carrier = s.carrier[:0]
	for turn, step := complex(1, 0), cmplx.Rect(1, 2*math.Pi*frame.CFO/rate); len(s.carrier) <= (last-first)/pieces; turn *= step {
		s.carrier = append(s.carrier, complex64(turn))
	}
	for piece := range pieces {
		from, to := (last-first)*piece/pieces, (last-first)*(piece+1)/pieces
		s.fitAndSubtract(samples[first+from:first+to], s.shape[from:to+2])
	}
}

// rebuild samples the frame's waveform count times, from a time in chips after its first chip.
func (s *subtractor) rebuild(codeword []uint8, time float64, count int) {
	const pad, fixedOne = 2 * pulseReach, 1 << 32
	s.chips = s.profile.Chips(s.chips, codeword)
	s.padded = slices.Grow(s.padded[:0], len(s.chips)+2*pad+1)[:len(s.chips)+2*pad+1]
	for i, chip := range s.chips {
		s.padded[pad+i] = complex(chip, 0)
	}
	s.shape = slices.Grow(s.shape[:0], count)[:count]
	position := (time + pad - pulseReach + 1 + 0.5/pulsePhases) * fixedOne
	s.pulse.Filter(s.shape, s.padded, uint64(position), fixedOne/uint64(s.rate))
}

// fitAndSubtract projects the samples on the waveform and on its slope, which
// absorbs a small error in timing. The shape has one more sample at each end.
func (s *subtractor) fitAndSubtract(samples, shape []complex64) {
	var gainRe, gainIm, energy, shiftRe, shiftIm, slopeEnergy float32
	carrier, shape := s.carrier[:len(samples)], shape[:len(samples)+2]
	for i, sample := range samples {
		value, slope := real(shape[i+1]), real(shape[i+2])-real(shape[i])
		re := real(sample)*real(carrier[i]) + imag(sample)*imag(carrier[i])
		im := imag(sample)*real(carrier[i]) - real(sample)*imag(carrier[i])
		gainRe, gainIm, energy = gainRe+re*value, gainIm+im*value, energy+value*value
		shiftRe, shiftIm, slopeEnergy = shiftRe+re*slope, shiftIm+im*slope, slopeEnergy+slope*slope
	}
	gainRe, gainIm = gainRe/(energy+1e-3), gainIm/(energy+1e-3)
	shiftRe, shiftIm = shiftRe/(slopeEnergy+1), shiftIm/(slopeEnergy+1)
	for i, turn := range carrier {
		value, slope := real(shape[i+1]), real(shape[i+2])-real(shape[i])
		re, im := gainRe*value+shiftRe*slope, gainIm*value+shiftIm*slope
		samples[i] -= complex(re*real(turn)-im*imag(turn), re*imag(turn)+im*real(turn))
	}
}
