// Package framesync turns a candidate into a ranked list of hypotheses: exact
// time, carrier and phase, and the likelihoods of every symbol.
//
// It has three stages: symbol timing, chip timing and phase. Each can use
// maximum likelihood, or a method of the thesis (Saied, "Quasi-Cyclic Short
// Packet (QCSP) Transmission for IoT", chapter 5).
package framesync

import (
	"cmp"
	"math"
	"slices"

	"github.com/gr-undertone/undertone/internal/qcsp/detect"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
)

// Method names a way to do one stage.
type Method string

// The methods.
const (
	// ML, for any stage, ranks by the exact coherent likelihood.
	ML Method = "ml"

	OM  Method = "om"  // symbol timing by the over-modulation
	WOM Method = "wom" // the same, weighted by each decision's reliability

	SB  Method = "sb"  // chip timing by the syndrome
	VNB Method = "vnb" // by check-to-variable messages
	FCI Method = "fci" // every offset goes to the decoder

	DM Method = "dm" // phase from the hard decisions' correlations
	PM Method = "pm" // phase from a model of each decision's error
)

// DefaultHypotheses is the default length of the list.
const DefaultHypotheses = 17

// Config chooses the methods.
type Config struct {
	SymbolTiming, ChipTiming, Phase Method
	// Hypotheses bounds the list.
	Hypotheses int
}

// DefaultConfig is the most sensitive.
var DefaultConfig = Config{ML, ML, ML, DefaultHypotheses}

// Hypothesis is one reading of a candidate.
type Hypothesis struct {
	// Start is where the first chip peaks, in chips from the candidate's first sample.
	Start float64
	// CFO is in cycles per chip, and SNRdB per chip.
	CFO, SNRdB float64
	// Score is the log-likelihood ratio of a weak frame here against noise, in nats.
	Score float64
	// LLR[k*q+v] is the log-likelihood ratio of value v in symbol k against noise alone.
	LLR []float32
}

// Synchroniser holds the scratch space for one goroutine.
type Synchroniser struct {
	*view
	config   Config
	profile  *profile.Profile
	design   level
	axes     []complex128
	expected []complex128
	energy   []float64
	thesis   *thesis
}

// New returns a synchroniser.
func New(p *profile.Profile, config Config) *Synchroniser {
	n := p.Code.N
	s := &Synchroniser{
		view: newView(p), config: config, profile: p, design: designLevel(len(p.PN), n, p.Code.K),
		axes: make([]complex128, n), expected: make([]complex128, n), energy: make([]float64, n),
	}
	s.thesis = newThesis(s)
	return s
}

// Synchronise returns the hypotheses, best first, or none for what looks like noise.
func (s *Synchroniser) Synchronise(candidate *detect.Candidate) []Hypothesis {
	s.load(candidate.Samples, candidate.Rate)
	var frames []alignment
	if s.config.SymbolTiming == ML {
		frames = s.likeliestFrames(candidate)
	} else {
		frames = []alignment{s.thesis.findFrame(candidate.Cells[0], s.config.SymbolTiming)}
	}
	if len(frames) == 0 {
		return nil
	}
	var starts []alignment
	if s.config.ChipTiming == ML {
		starts = s.likeliestChips(frames, floor(candidate))
	} else {
		starts = s.thesis.findChips(frames[0], s.config.ChipTiming)
	}
	var hypotheses []Hypothesis
	for _, start := range starts[:min(len(starts), s.config.Hypotheses)] {
		hypotheses = append(hypotheses, s.describe(start))
	}
	return hypotheses
}

func (s *Synchroniser) describe(a alignment) Hypothesis {
	s.correlate(a.time, a.rotation, 0)
	if s.config.Phase != ML {
		a = s.thesis.findPhase(a, s.config.Phase, toneReach)
	}
	if a.score = s.weigh(a, s.design); s.config.Phase == ML {
		a = s.climb(a, 4)
	}
	l := s.measureLevel(a)
	return Hypothesis{
		Start: a.time, CFO: a.rotation / (2 * math.Pi * float64(s.q)), SNRdB: 10 * math.Log10(l.snr()),
		Score: a.score, LLR: s.likelihoods(a, l),
	}
}

// best sorts alignments, and keeps at most count that are within depth of the first and above floor.
func best(list []alignment, count int, depth, floor float64) []alignment {
	slices.SortStableFunc(list, func(a, b alignment) int { return cmp.Compare(b.score, a.score) })
	kept := 0
	for kept < min(len(list), count) && list[kept].score >= max(list[0].score-depth, floor) {
		kept++
	}
	return list[:kept]
}
