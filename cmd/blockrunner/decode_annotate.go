package main

import (
	"cmp"
	"fmt"
	"math"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture"
	"github.com/gr-undertone/undertone/internal/capture/sigmf"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/receive"
)

// frameAnnotator turns frames into SigMF annotations. A nil one does nothing.
type frameAnnotator struct {
	*capture.Annotator
	reader *capture.Reader
	search receive.Search
	rate   float64
	frames int
}

func newFrameAnnotator(reader *capture.Reader, search receive.Search, values blocks.Values) (*frameAnnotator, error) {
	if !values.Bool("annotate") {
		return nil, nil
	}
	rate := cmp.Or(values.Real("rate"), reader.Rate, values.Real("sps")*values.Real("chip-rate"))
	annotator, err := reader.Annotator(rate)
	return &frameAnnotator{Annotator: annotator, reader: reader, search: search, rate: rate}, err
}

func (a *frameAnnotator) add(frame accept.Frame) {
	if a == nil {
		return
	}
	p, sps := a.search.Profile, a.search.SamplesPerChip
	first, end := max(math.Round(frame.Sample), 0), math.Round(frame.Sample+float64(p.FrameChips())*sps)
	if a.reader.Items >= 0 {
		end = min(end, float64(a.reader.Items))
	}
	note := sigmf.Annotation{
		Start: uint64(first), Count: uint64(max(end-first, 0)), Label: fmt.Sprintf("%.20s", "QCSP "+p.Name), Generator: "gr-undertone",
		Comment: fmt.Sprintf("payload=%x snr_db=%.1f cfo=%+.6f", frame.Payload, frame.SNRdB, frame.CFO),
	}
	if a.reader.Channels > 1 {
		note.Comment = fmt.Sprintf("channel=%d,%s", a.reader.Channel(), note.Comment)
	}
	if a.rate > 0 {
		centre, reach := a.search.Offset+frame.CFO/sps, (1+p.RollOff)/2/sps
		note.LowerEdge, note.UpperEdge = new(math.Round(a.rate*max(centre-reach, -0.5))), new(math.Round(a.rate*min(centre+reach, 0.5)))
	}
	a.frames++
	a.Add(note)
}

func (a *frameAnnotator) commit(note func(string, ...any)) error {
	if a == nil || a.frames == 0 {
		return nil
	}
	added, err := a.Commit()
	if err == nil {
		note("%s: %d annotation(s) added, %d there already", a.Path, added, a.frames-added)
	}
	return err
}
