// Package picture draws what the receiver sees in a capture.
package picture

import (
	"fmt"
	"math"
	"slices"

	"github.com/gr-undertone/undertone/internal/chart"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/framesync"
	"github.com/gr-undertone/undertone/internal/qcsp/receive"
	"github.com/gr-undertone/undertone/internal/survey"
)

// Options say what to draw.
type Options struct {
	// Rate is in samples per second, or 0.
	Rate float64
	// At, unless NaN, adds the candidate that is nearest to that sample.
	At float64
}

// Recorder follows a capture beside the receiver, with a detector of its own, in bounded memory.
type Recorder struct {
	config         receive.Config
	options        Options
	finder         *receive.Finder
	spectrum       survey.Spectrum
	scores, frames envelope
	samples        int64
	frameCount     int
	nearest        *receive.Candidate
}

// New returns a recorder at the start of a capture.
func New(config receive.Config, options Options) (*Recorder, error) {
	finder, err := receive.NewFinder(config.Search)
	if err != nil {
		return nil, err
	}
	symbol := float64(len(config.Profile.PN)) * config.SamplesPerChip
	r := &Recorder{config: config, options: options, finder: finder, scores: envelope{width: symbol}, frames: envelope{width: symbol}}
	finder.Trace(r.scores.add)
	return r, nil
}

// Write takes more samples.
func (r *Recorder) Write(samples []complex64) {
	r.samples += int64(len(samples))
	r.spectrum.Add(samples)
	r.keepNearest(r.finder.Write(samples))
}

// Add takes a frame that the receiver found.
func (r *Recorder) Add(frame accept.Frame) {
	r.frameCount++
	r.frames.add(frame.Sample, frame.SNRdB)
}

func (r *Recorder) keepNearest(candidates []receive.Candidate) {
	distance := func(c *receive.Candidate) float64 { return math.Abs(c.Sample(c.Cells[0].Start) - r.options.At) }
	for _, candidate := range candidates {
		if !math.IsNaN(r.options.At) && (r.nearest == nil || distance(&candidate) < distance(r.nearest)) {
			candidate.Samples = slices.Clone(candidate.Samples)
			r.nearest = &candidate
		}
	}
}

// HasCandidate reports, after Finish, whether Options.At found one to draw.
func (r *Recorder) HasCandidate() bool { return r.nearest != nil }

// Finish ends the capture, and draws it.
func (r *Recorder) Finish() *chart.Figure {
	r.keepNearest(r.finder.Finish())
	figure := (&survey.Report{Source: "the capture", Rate: r.options.Rate, SpectrumDB: r.spectrum.Finish()}).Figure()
	end := float64(max(r.samples, 1))
	time := chart.Axis{Label: "start of the frame (samples)", Min: -end / 50, Max: end}

	score, threshold := r.scores.curve(), r.finder.Threshold()
	score.Label = "best cell"
	for i, value := range score.Y {
		score.Y[i] = max(value, 1) // the axis is logarithmic, since a strong frame scores thousands
	}
	figure.Panels = append(figure.Panels, chart.Panel{
		Title: "Detection score", X: time, Y: chart.Axis{Label: "score (nats over noise)", Log: threshold > 0},
		Curves: []chart.Curve{score, {Label: "threshold", X: []float64{time.Min, time.Max}, Y: []float64{threshold, threshold}, Dashed: true, Style: 1}},
	})

	frames := r.frames.curve()
	frames.Label, frames.NoLine, frames.Style = "decoded frame", true, 2
	figure.Panels = append(figure.Panels, chart.Panel{
		Title: fmt.Sprintf("Frames: %d", r.frameCount), X: time, Y: chart.Axis{Label: "SNR per chip (dB)"}, Curves: []chart.Curve{frames},
	})
	if r.nearest != nil {
		figure.Panels = append(figure.Panels, r.candidatePanels()...)
	}
	return figure
}

// sureReliability parts the decisions that are mostly right, in a weak frame, from the rest.
const sureReliability = 0.2

func (r *Recorder) candidatePanels() []chart.Panel {
	portrait := framesync.New(r.config.Profile, r.config.Sync).Portray(&r.nearest.Candidate)
	sure, doubtful := chart.Curve{Label: "clear decision", NoLine: true}, chart.Curve{Label: "close decision", NoLine: true, Style: 3}
	for k, phase := range portrait.Phases {
		curve := &doubtful
		if portrait.Reliabilities[k] >= sureReliability {
			curve = &sure
		}
		curve.X, curve.Y = append(curve.X, float64(k)), append(curve.Y, phase)
	}
	carrier := chart.Curve{Label: "fitted carrier", X: []float64{0, float64(len(portrait.Phases) - 1)}, Y: []float64{0, 0}, Dashed: true, Style: 1}
	return []chart.Panel{{
		Title: fmt.Sprintf("Candidate at sample %.0f: time and frequency", r.nearest.Sample(portrait.Start)),
		X:     chart.Axis{Label: "time from its start (chips)"}, Y: chart.Axis{Label: "carrier (cycles per chip)"},
		Map: &chart.Map{Label: "sum of peaks", X: portrait.Delays, Y: portrait.CFOs, Values: portrait.Scores},
	}, {
		Title: fmt.Sprintf("Its phase, less a carrier of %+.6f cycles per chip", portrait.CFO),
		X:     chart.Axis{Label: "symbol"}, Y: chart.Axis{Label: "phase (radians)", Min: -3.3, Max: 3.3},
		Curves: []chart.Curve{sure, doubtful, carrier},
	}}
}
