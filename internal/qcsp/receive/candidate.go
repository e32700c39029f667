package receive

import (
	"math"

	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/detect"
	"github.com/gr-undertone/undertone/internal/qcsp/framesync"
)

// Candidate is a detection with its place in the input.
type Candidate struct {
	detect.Candidate
	ID int64
	// FirstSample is where Samples begin in the input, which has SamplesPerChip.
	FirstSample, SamplesPerChip float64
}

// Sample returns where a time, in chips from the candidate's first sample, lies in the input.
func (c *Candidate) Sample(chips float64) float64 {
	return round(c.FirstSample+chips*c.SamplesPerChip, 1e2)
}

// round keeps figures short. Adding 0 turns -0 into 0.
func round(value, steps float64) float64 { return math.Round(value*steps)/steps + 0 }

// Hypotheses synchronises the candidate.
func (c *Candidate) Hypotheses(synchroniser *framesync.Synchroniser) []accept.Hypothesis {
	var placed []accept.Hypothesis
	for _, h := range synchroniser.Synchronise(&c.Candidate) {
		placed = append(placed, accept.Hypothesis{
			Sample: c.Sample(h.Start), CFO: round(h.CFO, 1e8), SNRdB: round(h.SNRdB, 1e2), Score: round(h.Score, 1e1), LLR: h.LLR,
		})
	}
	return placed
}

const (
	// shedFrom is the backlog at which a live receiver starts to shed work.
	shedFrom = 0.25
	// shedNats sets how fast the bar rises from there: to half of it at a backlog of a half.
	shedNats = 20
)

// Shed reports whether a receiver with that backlog, from 0 to 1, should skip
// the candidate. The bar rises with the backlog, so the weakest go first.
func (c *Candidate) Shed(backlog float64) bool {
	return backlog > shedFrom && c.Margin*(1-backlog) < shedNats*(backlog-shedFrom)
}
