package framesync

import (
	"math"
	"math/cmplx"

	"github.com/gr-undertone/undertone/internal/qcsp/correlate"
	"github.com/gr-undertone/undertone/internal/qcsp/detect"
)

// Portrait shows a candidate around its best hypothesis, or its best cell if it has none.
type Portrait struct {
	// Start is in chips from the candidate's first sample, and CFO in cycles per chip.
	Start, CFO float64
	// Scores holds the thesis's score (4.3), in deviations of one correlation's
	// noise: a row for each of CFOs, at each of Delays, in chips after Start.
	Delays, CFOs []float64
	Scores       [][]float64
	// Phases are those of the symbols' hard decisions, less the over-modulation and the fitted carrier.
	Phases []float64
	// Reliabilities run from 0, where two values tie, towards 1.
	Reliabilities []float64
}

// A portrait spans portraitSymbols on each side in time, and a whole turn per symbol on each side in frequency.
const (
	portraitSymbols   = 3
	portraitRotations = 16
)

// Portray looks at a candidate more closely than the receiver needs to.
func (s *Synchroniser) Portray(candidate *detect.Candidate) (p Portrait) {
	toCFO := 1 / (2 * math.Pi * float64(s.q))
	p.Start, p.CFO = candidate.Cells[0].Start, candidate.Cells[0].Rotation*toCFO
	if hypotheses := s.Synchronise(candidate); len(hypotheses) > 0 {
		p.Start, p.CFO = hypotheses[0].Start, hypotheses[0].CFO
	}
	a := alignment{time: p.Start, rotation: p.CFO / toCFO}
	for delay := -portraitSymbols * s.q; delay <= portraitSymbols*s.q; delay += max(s.q/32, 1) {
		p.Delays = append(p.Delays, float64(delay))
	}
	for step := -portraitRotations; step <= portraitRotations; step++ {
		rotation := a.rotation + 2*math.Pi*float64(step)/portraitRotations
		var row []float64
		for _, delay := range p.Delays {
			s.correlate(a.time+delay, rotation, 0)
			row = append(row, s.thesis.decide()/correlate.NoiseAmplitude)
		}
		p.CFOs, p.Scores = append(p.CFOs, rotation*toCFO), append(p.Scores, row)
	}
	s.correlate(a.time, a.rotation, 0)
	s.setAxes(s.withSoftPhase(a))
	s.thesis.decide()
	for k, d := range s.thesis.decisions {
		p.Phases, p.Reliabilities = append(p.Phases, cmplx.Phase(d.peak*cmplx.Conj(s.axes[k]))), append(p.Reliabilities, d.reliability)
	}
	return p
}
