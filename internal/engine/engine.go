// Package engine drives one block: it aligns the inputs, applies control
// messages, carries tags and counts. It does no I/O, so a block behaves the
// same over ZeroMQ, on files and in a test.
package engine

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/wire"
)

// MaxChunk bounds the items in one call to a block and in one outgoing segment.
const MaxChunk = 1 << 15

// Sink takes a block's output. Segment data is valid only during the call.
type Sink interface {
	Stream(port string, segment wire.Segment) error
	Frame(port string, frame blocks.Frame) error
	Connected(port string) bool
	Logf(format string, args ...any)
	Backlog() float64
}

// PortCounts is what passed through a port: items of a stream, or frames.
type PortCounts struct {
	Items int64 `json:"items"`
	// Dropped counts items lost here to a full queue or a vanished peer.
	Dropped int64 `json:"dropped"`
	// Gaps counts breaks in an input, and Lost the items in those of known length.
	Gaps      int64 `json:"gaps"`
	Lost      int64 `json:"lost"`
	Malformed int64 `json:"malformed"`
}

// Counts is a block's closing report.
type Counts struct {
	Inputs  map[string]*PortCounts `json:"inputs"`
	Outputs map[string]*PortCounts `json:"outputs"`
	Block   map[string]int64       `json:"block,omitempty"`
}

// Engine runs one block instance. It is not safe for concurrent use.
type Engine struct {
	instance *blocks.Instance
	sink     Sink
	counts   Counts
	inputs   []*streamInput // the main one first
	chunks   []blocks.Chunk
	out      *output
	controls []control
	position uint64 // the next offset of the main input, or of a source's output
	inTail   bool
	done     bool
}

// New prepares an instance to run.
func New(instance *blocks.Instance, sink Sink) *Engine {
	e := &Engine{instance: instance, sink: sink}
	e.counts = Counts{Inputs: map[string]*PortCounts{}, Outputs: map[string]*PortCounts{}}
	for _, port := range instance.Inputs {
		counts := &PortCounts{}
		e.counts.Inputs[port.Name] = counts
		if port.Type.IsStream() {
			unused := port.Optional && !sink.Connected(port.Name)
			e.inputs = append(e.inputs, &streamInput{port: port, counts: counts, logf: sink.Logf, ended: unused, saidShort: unused})
		}
	}
	e.chunks = make([]blocks.Chunk, len(e.inputs))
	e.out = newOutput(instance, sink, e.counts.Outputs)
	return e
}

// IsSource reports whether the block has no main input, and so needs Generate.
func (e *Engine) IsSource() bool {
	_, ok := e.instance.Block.(blocks.Source)
	return ok
}

// Done reports whether the main input has ended and all of it is processed.
func (e *Engine) Done() bool { return e.done }

// Start lets the block open its files and emit its declared delay.
func (e *Engine) Start() error {
	if starter, ok := e.instance.Block.(blocks.Starter); ok {
		return starter.Start(e.out)
	}
	return nil
}

// Generate runs a source once.
func (e *Engine) Generate(ctx context.Context) error {
	limit := e.applyControls(MaxChunk)
	err := e.instance.Block.(blocks.Source).Generate(ctx, limit, e.out)
	e.position = e.out.mainOffset()
	if errors.Is(err, io.EOF) || (err != nil && ctx.Err() != nil && errors.Is(err, ctx.Err())) {
		e.done, err = true, nil
	}
	return err
}

// Receive hands a frame to the block. An error that wraps blocks.ErrBadFrame
// leaves the block able to go on.
func (e *Engine) Receive(port string, frame blocks.Frame) (err error) {
	counts := e.counts.Inputs[port]
	if port == blocks.ControlPort {
		err = e.addControl(frame)
	} else {
		err = e.instance.Block.(blocks.FrameBlock).Receive(port, frame, e.out)
	}
	if errors.Is(err, blocks.ErrBadFrame) {
		counts.Malformed++
	} else {
		counts.Items++
	}
	return err
}

// End notes that an input has ended.
func (e *Engine) End(port string) error {
	if input := e.input(port); input != nil {
		input.ended = true
		return e.process()
	}
	if !e.IsSource() && port == e.instance.Inputs[0].Name {
		e.done = true
	}
	return nil
}

// Finish processes what is queued, flushes the block, and reports unused input.
func (e *Engine) Finish() error {
	interrupted := !e.done
	for _, input := range e.inputs {
		input.saidShort = input.saidShort || !input.ended // interrupted, not short
		input.ended = true
	}
	if len(e.inputs) > 0 {
		if err := e.process(); err != nil {
			return err
		}
		for _, input := range e.inputs[1:] {
			if input.queued > 0 && !interrupted {
				e.sink.Logf("input %s is longer than %s, which ended after %d items; the rest is not used",
					input.port.Name, e.inputs[0].port.Name, e.inputs[0].counts.Items)
			}
		}
	}
	if flusher, ok := e.instance.Block.(blocks.Flusher); ok {
		return flusher.Flush(e.out)
	}
	return nil
}

// Close releases what the block holds, whether or not it finished.
func (e *Engine) Close() error {
	if closer, ok := e.instance.Block.(io.Closer); ok {
		return closer.Close()
	}
	return nil
}

// OutputOffset returns the offset of a stream output's next item.
func (e *Engine) OutputOffset(port string) uint64 { return e.out.streams[port].offset }

// Counts returns the counts so far.
func (e *Engine) Counts() Counts {
	if counter, ok := e.instance.Block.(blocks.Counter); ok {
		e.counts.Block = counter.Counts()
	}
	return e.counts
}

func (e *Engine) input(port string) *streamInput {
	for _, input := range e.inputs {
		if input.port.Name == port {
			return input
		}
	}
	return nil
}

func (e *Engine) checkWhole(input *streamInput, segment wire.Segment) error {
	if size := input.port.ItemBytes(); len(segment.Data)%size != 0 {
		return fmt.Errorf("input %s: %d bytes are not whole items of %d bytes", input.port.Name, len(segment.Data), size)
	}
	return nil
}
