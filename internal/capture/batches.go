package capture

import (
	"io"
	"iter"
)

// Batches yields the capture in runs of at most size samples, each valid until
// the next, and reads one ahead. It ends early once stop closes, even if a pipe is silent.
func (r *Reader) Batches(size int, stop <-chan struct{}) iter.Seq2[[]complex64, error] {
	type batch struct {
		samples []complex64
		err     error
	}
	return func(yield func([]complex64, error) bool) {
		full, done := make(chan batch), make(chan struct{})
		defer close(done)
		go func() {
			defer close(full)
			if r.Items >= 0 {
				size = int(min(int64(size), max(r.Items, 1<<15)*int64(r.channels)))
			}
			// The channel has no room, so a buffer is free again once the other has been taken.
			buffers := [2][]complex64{make([]complex64, size), make([]complex64, size)}
			for turn := 0; ; turn ^= 1 {
				count, err := r.Read(buffers[turn])
				if err == io.EOF {
					return
				}
				select {
				case full <- batch{buffers[turn][:count], err}:
				case <-done:
					return
				}
			}
		}()
		for {
			select {
			case <-stop:
				return
			case next, open := <-full:
				if !open || !yield(next.samples, next.err) || next.err != nil {
					return
				}
			}
		}
	}
}
