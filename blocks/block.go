package blocks

import (
	"context"
	"errors"
)

// Block is a running block. What it does is set by the interfaces that it
// implements: [Source] with no inputs, [StreamBlock] for stream inputs,
// [FrameBlock] for frame inputs, and any of the optional ones below.
type Block any

// Output is a block's view of the world.
type Output interface {
	// Write appends whole items to a stream port. Tag offsets count from the
	// first of these items. The block may reuse data once Write returns.
	Write(port string, data []byte, tags ...Tag) error
	// Send emits a frame, which the block must not change afterwards.
	Send(port string, frame Frame) error
	// Connected reports whether an optional port is in use.
	Connected(port string) bool
	// Logf tells the user something, on standard error.
	Logf(format string, args ...any)
	// Backlog is how full the main input's queue is, from 0 to 1. It is 0
	// unless that input is live (it drops when full), so replays are repeatable.
	Backlog() float64
}

// Source is a block with no main input.
type Source interface {
	// Generate emits at most limit items, or some frames. It returns io.EOF at
	// the end, and returns soon once ctx is done.
	Generate(ctx context.Context, limit int, out Output) error
}

// StreamBlock reads streams.
type StreamBlock interface {
	// Process takes one chunk per stream input, in declared order, all with the
	// same offset and length. They are valid only during the call, and read-only.
	Process(in []Chunk, out Output) error
}

// FrameBlock reads frames.
type FrameBlock interface {
	Receive(port string, frame Frame, out Output) error
}

// ErrBadFrame, wrapped in the error of Receive, drops and counts that one frame
// instead of stopping a block that reads from a socket. In a file it is fatal.
var ErrBadFrame = errors.New("bad frame")

// Starter acts once every port is open: it creates files, or emits a declared delay.
type Starter interface {
	Start(out Output) error
}

// Flusher emits what it holds and completes its files when the input ends. A
// block that is an io.Closer is closed after that, and also after a failure.
type Flusher interface {
	Flush(out Output) error
}

// Tuner takes new values for live parameters.
type Tuner interface {
	// Tune gets all the current values. An error refuses the change.
	Tune(values Values) error
}

// Sizer sets its stream ports' vector lengths itself, from a file for instance.
type Sizer interface {
	Width(port string) int
}

// TagMapper places tags for a PassTags block that is not one item in, one item out.
type TagMapper interface {
	// OutputIndex maps a count of items read to a count of items written.
	OutputIndex(inputIndex uint64) uint64
}

// TailReader needs items of its other stream inputs from past the end of the main one.
type TailReader interface {
	// TailItems is how many items it wants of each, once the main input has ended.
	TailItems() int
	// Tail delivers them in order, as far as that input goes, before Flush.
	Tail(port string, chunk Chunk)
}

// Counter adds figures of its own to a block's closing counts.
type Counter interface {
	Counts() map[string]int64
}
