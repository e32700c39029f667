// Package blocktest runs blocks in memory, and holds the conformance test that
// every block passes.
package blocktest

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/engine"
	"github.com/gr-undertone/undertone/internal/wire"
)

// Case is one run of a block. Maps are keyed by parameter or port name.
type Case struct {
	Params  map[string]string
	Streams map[string][]complex64
	Tags    map[string][]blocks.Tag
	// Frames for the control port are delivered first.
	Frames map[string][]blocks.Frame
}

// Result is all that a block emitted.
type Result struct {
	Streams map[string][]complex64
	Tags    map[string][]blocks.Tag
	Frames  map[string][]blocks.Frame
	Log     []string
	Counts  engine.Counts

	connected map[string]bool
}

// NewResult returns an empty result, which is an engine.Sink with every port connected.
func NewResult() *Result {
	return &Result{Streams: map[string][]complex64{}, Tags: map[string][]blocks.Tag{}, Frames: map[string][]blocks.Frame{}}
}

// Stream records a segment.
func (r *Result) Stream(port string, segment wire.Segment) error {
	r.Streams[port] = append(r.Streams[port], blocks.View[complex64](segment.Data)...)
	r.Tags[port] = append(r.Tags[port], segment.Tags...)
	return nil
}

// Frame records a frame as it would arrive over the wire.
func (r *Result) Frame(port string, frame blocks.Frame) error {
	message, err := wire.EncodeMsgpack(frame)
	if err == nil {
		frame, err = wire.DecodeFrame(message, blocks.AnyFrame)
	}
	r.Frames[port] = append(r.Frames[port], frame)
	return err
}

// Connected is false only for an input that the case leaves out.
func (r *Result) Connected(port string) bool {
	connected, isInput := r.connected[port]
	return connected || !isInput
}

// Logf records a message.
func (r *Result) Logf(format string, args ...any) {
	r.Log = append(r.Log, fmt.Sprintf(format, args...))
}

// Backlog is 0: a test is not live.
func (r *Result) Backlog() float64 { return 0 }

// Run runs a block on whole inputs, and fails the test on any error.
func Run(t testing.TB, block string, c Case) *Result {
	t.Helper()
	result, err := Try(block, c, nil)
	if err != nil {
		t.Fatalf("%s: %v", block, err)
	}
	return result
}

// Try runs a block. With a generator, the streams are cut and interleaved at random.
func Try(block string, c Case, cuts *rand.Rand) (*Result, error) {
	spec, err := blocks.Lookup(block)
	if err != nil {
		return nil, err
	}
	instance, err := spec.Build(c.Params)
	if err != nil {
		return nil, err
	}
	result := NewResult()
	result.connected = map[string]bool{}
	for _, port := range instance.Inputs {
		result.connected[port.Name] = c.Streams[port.Name] != nil || c.Frames[port.Name] != nil
	}
	e := engine.New(instance, result)
	defer e.Close()
	if err := e.Start(); err != nil {
		return nil, err
	}
	for _, port := range slices.Backward(instance.Inputs) {
		for _, frame := range c.Frames[port.Name] {
			if err := e.Receive(port.Name, frame); err != nil {
				return nil, err
			}
		}
	}
	if err := feedStreams(e, instance, c, cuts); err != nil {
		return nil, err
	}
	for e.IsSource() && !e.Done() {
		if err := e.Generate(context.Background()); err != nil {
			return nil, err
		}
	}
	err = e.Finish()
	result.Counts = e.Counts()
	return result, err
}

func feedStreams(e *engine.Engine, instance *blocks.Instance, c Case, cuts *rand.Rand) error {
	open := slices.DeleteFunc(slices.Clone(instance.Inputs), func(port blocks.BoundPort) bool { return !port.Type.IsStream() })
	sent := map[string]int{}
	for len(open) > 0 {
		turn, items := len(open)-1, 1<<40
		if cuts != nil {
			turn, items = cuts.IntN(len(open)), 1+cuts.IntN(1<<cuts.IntN(15))
		}
		port := open[turn]
		first := sent[port.Name]
		rest := blocks.Bytes(c.Streams[port.Name])[first*port.ItemBytes():]
		items = min(items, len(rest)/port.ItemBytes())
		segment := wire.Segment{Offset: uint64(first), Data: rest[:items*port.ItemBytes()]}
		for _, tag := range c.Tags[port.Name] {
			if tag.Offset >= uint64(first) && tag.Offset < uint64(first+items) {
				segment.Tags = append(segment.Tags, tag)
			}
		}
		sent[port.Name] += items
		if items == 0 {
			segment, open = wire.EndSegment(uint64(first)), slices.Delete(open, turn, turn+1)
		}
		if err := e.Push(port.Name, segment, false); err != nil {
			return err
		}
	}
	return nil
}

// Noise returns seeded complex Gaussian samples of unit power.
func Noise(seed uint64, count int) []complex64 {
	random := rand.New(rand.NewPCG(seed, 0))
	samples := make([]complex64, count)
	for i := range samples {
		samples[i] = complex64(complex(random.NormFloat64(), random.NormFloat64()) * 0.7071067811865476)
	}
	return samples
}
