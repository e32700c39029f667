package qcsp

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/qcsp/message"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/qcsp/profileparam"
	"github.com/gr-undertone/undertone/internal/qcsp/receive"
	"github.com/gr-undertone/undertone/internal/radiotime"
)

var samplesInput = blocks.Port{Name: "in", Type: blocks.Complex, Summary: "received samples, at any gain"}

// stage is the part of a receiving block that differs.
type stage interface {
	configure(receive.Search) error
	restart(offset uint64)
	write(samples []complex64, out blocks.Output) error
	finish(out blocks.Output) error
	// unusable counts the stretches that held NaN or infinity.
	unusable() int64
}

// listener feeds a stage from a stream: it learns the rate and the time from
// the tags, and starts afresh after a gap.
type listener struct {
	stage   stage
	profile *profile.Profile
	values  blocks.Values
	search  receive.Search
	clock   radiotime.Clock
	running bool
	next    uint64
	warned  bool
}

func newListener(values blocks.Values, s stage) (listener, error) {
	p, err := profileparam.Load(values)
	if err == nil && !message.NeedsRate(values) {
		_, err = message.Search(p, values, 0)
	}
	return listener{stage: s, profile: p, values: values}, err
}

func (l *listener) Process(in []blocks.Chunk, out blocks.Output) error {
	chunk := in[0]
	if chunk.Gap && l.running {
		if err := l.bridge(chunk, out); err != nil {
			return err
		}
	}
	for len(chunk.Tags) > 0 && chunk.Tags[0].Offset == chunk.Offset {
		l.clock.Observe(chunk.Tags[0])
		chunk.Tags = chunk.Tags[1:]
	}
	if !l.running {
		if err := l.begin(chunk.Offset); err != nil {
			return err
		}
	}
	for _, tag := range chunk.Tags {
		l.clock.Observe(tag)
	}
	l.next = chunk.Offset + uint64(chunk.Items)
	err := l.stage.write(chunk.Complex(), out)
	if !l.warned && l.stage.unusable() > 0 {
		l.warned = true
		out.Logf("the input holds NaN or infinite samples, which count as silence; is it cf32?")
	}
	return err
}

// bridge fills a short gap of known length with silence, which a frame can survive. Any other ends the stream.
func (l *listener) bridge(chunk blocks.Chunk, out blocks.Output) error {
	lost := chunk.Offset - l.next
	if lost > 0 && float64(lost) < float64(l.profile.FrameChips())*l.search.SamplesPerChip/2 {
		return l.stage.write(make([]complex64, lost), out)
	}
	return l.Flush(out)
}

func (l *listener) begin(offset uint64) error {
	search, err := message.Search(l.profile, l.values, l.clock.Rate)
	if err == nil && search != l.search {
		l.search, err = search, l.stage.configure(search)
	}
	if err != nil {
		return err
	}
	l.running = true
	l.stage.restart(offset)
	return nil
}

func (l *listener) Flush(out blocks.Output) error {
	if !l.running {
		return nil
	}
	l.running = false
	return l.stage.finish(out)
}
