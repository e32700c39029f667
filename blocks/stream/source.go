package stream

import (
	"context"
	"io"
	"time"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture"
)

// pacedChunk is how many seconds of a paced stream go into one message.
const pacedChunk = 0.01

// maxChunkSamples bounds the buffer of a source of wide items.
const maxChunkSamples = 1 << 16

// emitter gives the stream sources their length, rate tag and pace.
type emitter struct {
	width, length   int
	rate, frequency float64
	paced           bool

	sent   int
	begun  time.Time
	buffer []complex64
}

func newEmitter(values blocks.Values) emitter {
	return emitter{width: values.Int("width"), length: values.Int("length"), rate: values.Real("rate"), paced: values.Bool("paced")}
}

func (e *emitter) checkPace() error {
	if e.paced && e.rate == 0 {
		return blocks.BadParam("paced", "pacing needs a rate")
	}
	return nil
}

// next returns room for the next items, or io.EOF.
func (e *emitter) next(limit int) ([]complex64, error) {
	items := min(limit, maxChunkSamples/e.width)
	if e.paced {
		items = min(items, max(int(e.rate*pacedChunk), 1))
	}
	if e.length > 0 {
		if items = min(items, e.length-e.sent); items == 0 {
			return nil, io.EOF
		}
	}
	if e.buffer == nil {
		e.buffer = make([]complex64, maxChunkSamples)
	}
	return e.buffer[:items*e.width], nil
}

func (e *emitter) send(ctx context.Context, samples []complex64, out blocks.Output) error {
	var tags []blocks.Tag
	if e.sent == 0 {
		tags = capture.Description{Rate: e.rate, Frequency: e.frequency}.Tags()
	}
	err := out.Write("out", blocks.Bytes(samples), tags...)
	if e.sent == 0 {
		e.begun = time.Now() // the first write may have waited for subscribers
	}
	e.sent += len(samples) / e.width
	if err != nil || !e.paced {
		return err
	}
	return sleepUntil(ctx, e.begun, float64(e.sent)/e.rate)
}

func sleepUntil(ctx context.Context, begun time.Time, seconds float64) error {
	const century = 3e9 // and so within a Duration
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(time.Duration(min(seconds, century)*float64(time.Second)) - time.Since(begun)):
		return nil
	}
}

// interruptible gives up on a call that waits for a pipe, once ctx is done.
func interruptible[T any](ctx context.Context, call func() (T, error)) (T, error) {
	var value T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = call()
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		var nothing T
		return nothing, ctx.Err()
	}
}
