package capture

import (
	"io"
	"iter"
	"runtime"
)

// Batches yields the capture in runs of at most size samples, each valid until
// the next. It ends early once stop closes, even if a pipe is silent.
func (r *Reader) Batches(size int, stop <-chan struct{}) iter.Seq2[[]complex64, error] {
	if r.Items >= 0 {
		size = int(min(int64(size), max(r.Items, 1<<15)*int64(r.Width)))
	}
	return func(yield func([]complex64, error) bool) {
		if !r.Live && runtime.GOMAXPROCS(0) == 1 {
			r.readInTurn([][]complex64{make([]complex64, size)}, stop, yield)
		} else {
			r.readAhead(size, stop, yield)
		}
	}
}

// readInTurn fills the buffers one after the other, round and round.
func (r *Reader) readInTurn(buffers [][]complex64, stop <-chan struct{}, yield func([]complex64, error) bool) {
	for turn := 0; ; turn = (turn + 1) % len(buffers) {
		select {
		case <-stop:
			return
		default:
		}
		count, err := r.Read(buffers[turn])
		if err == io.EOF || !yield(buffers[turn][:count], err) || err != nil {
			return
		}
	}
}

// readAhead reads the next batch while the caller works on this one.
func (r *Reader) readAhead(size int, stop <-chan struct{}, yield func([]complex64, error) bool) {
	type batch struct {
		samples []complex64
		err     error
	}
	// The channel has no room, so a buffer is free again once the other has been taken.
	full, done := make(chan batch), make(chan struct{})
	defer close(done)
	go func() {
		defer close(full)
		r.readInTurn([][]complex64{make([]complex64, size), make([]complex64, size)}, done, func(samples []complex64, err error) bool {
			select {
			case full <- batch{samples, err}:
			case <-done:
			}
			return true
		})
	}()
	for {
		select {
		case <-stop:
			return
		case next, open := <-full:
			if !open || !yield(next.samples, next.err) {
				return
			}
		}
	}
}
