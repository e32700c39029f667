package framesync

import (
	"math"
	"math/cmplx"
)

// Carrier is a frame's rotation in radians per symbol, and its phase in mid-frame.
type Carrier struct{ Rotation, Phase float64 }

// FindCarrier runs the phase stage alone, for rotations within reach, on bare
// chips of unit power that hold exactly one frame.
func (s *Synchroniser) FindCarrier(chips []complex64, reach float64) Carrier {
	s.load(chips, 1)
	s.correlate(0, 0, 0)
	if s.config.Phase != ML {
		a := s.thesis.findPhase(alignment{}, s.config.Phase, reach)
		return Carrier{a.rotation, a.phase}
	}
	s.summarise()
	phasors := make([]complex128, s.symbols)
	for k := range phasors {
		phasors[k], _ = s.softPhasor(k)
	}
	top := alignment{score: math.Inf(-1)}
	s.thesis.eachTone(phasors, 0, reach, func(rotation, phase float64) {
		a := s.withFirstPhase(alignment{rotation: rotation}, phase)
		a.score = s.weigh(a, s.design)
		if a = s.climb(a, 4); a.score > top.score {
			top = a
		}
	})
	return Carrier{top.rotation, top.phase}
}

// FitCarrier is the direct method (5.28) on one correlation for each symbol, over-modulation included.
func (s *Synchroniser) FitCarrier(correlations []complex128, reach float64) Carrier {
	rotation, sum := s.thesis.strongestTone(correlations, 0, reach)
	return Carrier{rotation, cmplx.Phase(sum) + rotation*float64(s.symbols-1)/2}
}

// Demodulate returns the likelihoods of such chips under a carrier.
func (s *Synchroniser) Demodulate(chips []complex64, carrier Carrier) []float32 {
	a := alignment{rotation: carrier.Rotation, phase: carrier.Phase}
	s.load(chips, 1)
	s.correlate(0, a.rotation, 0)
	return s.likelihoods(a, s.measureLevel(a))
}
