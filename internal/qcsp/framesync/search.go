package framesync

import (
	"math"
	"slices"

	"github.com/gr-undertone/undertone/internal/qcsp/detect"
)

// The search narrows in steps, and each drops what is too unlikely to be worth the next. Scores are in nats.
const (
	// At most maxFrames alignments, within frameDepth of the best and near the floor, get their timing refined.
	maxFrames  = 8
	frameDepth = 14
	// climbReach is the most that refining the carrier is expected to gain.
	climbReach = 5
	// timingGain is the most that refining the timing is expected to gain.
	timingGain = 5
	// Hypotheses lie within chipDepth of the best, and above the floor.
	chipDepth = 13
	// chipReach is the chips tried on each side, in 64ths of a symbol.
	chipReach = 14
)

// coarseShifts is how many symbol shifts are tried for a detector that ignores the phase.
const coarseShifts = 16

// floor returns the least score worth decoding. The frames that a stricter
// detector passes score more, so a higher floor loses none and spares the decoder noise.
func floor(candidate *detect.Candidate) float64 { return min(-2*math.Log(candidate.FalseAlarm)-10, 14) }

// likeliestFrames ranks the candidate's cells by their exact likelihood.
func (s *Synchroniser) likeliestFrames(candidate *detect.Candidate) []alignment {
	var frames []alignment
	if candidate.Coherent {
		for _, cell := range candidate.Cells {
			frames = append(frames, alignment{time: cell.Start, rotation: cell.Rotation})
		}
	} else {
		frames = best(s.thesis.symbolShifts(candidate.Cells[0], ML), coarseShifts, math.Inf(1), math.Inf(-1))
	}
	bar := floor(candidate) - timingGain
	for i, frame := range frames {
		s.correlate(frame.time, frame.rotation, 0)
		frame = s.withSoftPhase(frame)
		if frame.score = s.weigh(frame, s.design); frame.score > bar-climbReach {
			frame = s.climb(frame, 3)
			bar = max(bar, frame.score-frameDepth)
		}
		frames[i] = frame
	}
	return best(frames, maxFrames, frameDepth, floor(candidate)-timingGain)
}

// likeliestChips ranks the chips around each alignment. Moving by one chip changes
// only one chip in each symbol, so several stay likely, and the code must decide.
func (s *Synchroniser) likeliestChips(frames []alignment, floor float64) []alignment {
	var starts []alignment
	for _, frame := range frames {
		if s.rate > 1 {
			frame = s.refineTiming(frame)
		}
		s.eachChip(frame, chipReach*s.q/64, func(start alignment) {
			start.score = s.weigh(start, s.design)
			switch known := slices.IndexFunc(starts, func(other alignment) bool { return s.same(start, other) }); {
			case known < 0:
				starts = append(starts, start)
			case start.score > starts[known].score:
				starts[known] = start
			}
		})
	}
	return best(starts, s.config.Hypotheses, chipDepth, floor)
}

func (s *Synchroniser) same(a, b alignment) bool {
	return math.Abs(a.time-b.time) < 0.5 && math.Abs(a.rotation-b.rotation) < math.Pi/float64(s.symbols)
}

// timingProbe is the distance, in chips, at which the likelihood is sampled to find its top.
const timingProbe = 0.125

// refineTiming finds the best timing within a chip, as the top of a parabola.
func (s *Synchroniser) refineTiming(a alignment) alignment {
	probe := func(chips float64) alignment {
		at := s.moved(a, chips)
		s.correlate(at.time, at.rotation, 0)
		at.score = s.weigh(at, s.design)
		return at
	}
	a = probe(0)
	early, late := probe(-timingProbe), probe(timingProbe)
	for range 4 {
		if early.score > a.score && early.score > late.score {
			a, late = early, a
			early = probe(-timingProbe)
		} else if late.score > a.score {
			a, early = late, a
			late = probe(timingProbe)
		}
	}
	if bend := 2*a.score - early.score - late.score; bend > 0 {
		a = s.moved(a, timingProbe*min(max((late.score-early.score)/(2*bend), -1), 1))
	}
	s.correlate(a.time, a.rotation, 0)
	a.score = s.weigh(a, s.design)
	return s.climb(a, 2)
}
