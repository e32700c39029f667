package main

import (
	"math"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/picture"
	"github.com/gr-undertone/undertone/internal/qcsp/receive"
)

var (
	plotParam = blocks.Param{Name: "plot", Kind: blocks.Path, Summary: "draw the spectrum, the detection score and the frames in a .png, .svg or .pdf file"}
	// A candidate is chosen by its place, which both the frames' lines and the plot show.
	plotAtParam = blocks.Param{Name: "plot-at", Kind: blocks.Real, Unit: "samples", Summary: "also draw the time-frequency map and the phases of the candidate nearest to this sample"}
)

// capturePlotter draws decode's picture. A nil one does nothing.
type capturePlotter struct {
	recorder *picture.Recorder
	values   blocks.Values
}

func newCapturePlotter(path string, rate float64, config receive.Config, values blocks.Values) (*capturePlotter, error) {
	options := picture.Options{Rate: rate, At: math.NaN()}
	if values.Has("plot-at") {
		options.At = values.Real("plot-at")
	}
	if !values.Has("plot") {
		if values.Has("plot-at") {
			return nil, wrongCallf("--plot-at needs --plot")
		}
		return nil, nil
	}
	if err := checkNotInput([]string{values.Text("plot")}, capture.Files(path)...); err != nil {
		return nil, err
	}
	if err := checkPlotFlag(values.Text("plot")); err != nil {
		return nil, err
	}
	recorder, err := picture.New(config, options)
	return &capturePlotter{recorder, values}, err
}

func (p *capturePlotter) write(samples []complex64) {
	if p != nil {
		p.recorder.Write(samples)
	}
}

func (p *capturePlotter) add(frame accept.Frame) {
	if p != nil {
		p.recorder.Add(frame)
	}
}

func (p *capturePlotter) save(note func(string, ...any)) error {
	if p == nil {
		return nil
	}
	figure := p.recorder.Finish()
	if p.values.Has("plot-at") && !p.recorder.HasCandidate() {
		note("the capture has no candidate to draw")
	}
	return figure.Save(p.values.Text("plot"))
}
