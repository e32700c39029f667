package framesync

import (
	"math"
	"math/cmplx"
)

// Carrier is a frame's rotation in radians per symbol, and its phase in mid-frame.
type Carrier struct{ Rotation, Phase float64 }

// FindCarrier runs the phase stage alone, on bare chips of unit power that hold exactly one frame.
func (s *Synchroniser) FindCarrier(chips []complex64) Carrier {
	s.load(chips, 1)
	s.correlate(0, 0, 0)
	if s.config.Phase != ML {
		a := s.thesis.findPhase(alignment{}, s.config.Phase)
		return Carrier{a.rotation, a.phase}
	}
	s.summarise()
	phasors := make([]complex128, s.symbols)
	for k := range phasors {
		phasors[k], _ = s.softPhasor(k)
	}
	carrier := s.FitCarrier(phasors)
	a := alignment{rotation: carrier.Rotation, phase: carrier.Phase}
	s.correlate(0, a.rotation, 0)
	a.score = s.weigh(a, s.design)
	a = s.climb(a, 4)
	return Carrier{a.rotation, a.phase}
}

// FitCarrier is the direct method (5.28) on one correlation for each symbol, over-modulation included.
func (s *Synchroniser) FitCarrier(correlations []complex128) Carrier {
	rotation, sum := s.thesis.strongestTone(correlations, 0)
	return Carrier{rotation, math.Remainder(cmplx.Phase(sum)+rotation*float64(s.symbols-1)/2, 2*math.Pi)}
}

// Demodulate returns the likelihoods of such chips under a carrier.
func (s *Synchroniser) Demodulate(chips []complex64, carrier Carrier) []float32 {
	a := alignment{rotation: carrier.Rotation, phase: carrier.Phase}
	s.load(chips, 1)
	s.correlate(0, a.rotation, 0)
	return s.likelihoods(a, s.measureLevel(a))
}
