package idd

import (
	"slices"

	"github.com/gr-undertone/undertone/internal/mimo"
	"github.com/gr-undertone/undertone/internal/window"
)

// Frame is one attempt at decoding.
type Frame struct {
	Result
	Estimate
	// Start is the offset of its first pilot.
	Start int64
}

// Receiver finds and decodes the frames in a stream. It is told nothing of the air.
type Receiver struct {
	*Loop
	// Broken counts the samples that were NaN or infinite, which are taken as zeros.
	Broken int64
	// Cut counts the frames that were found, but whose end never came.
	Cut int64

	antennas, refs, refDelay int
	finder                   *finder
	estimator                *estimator
	heard, own               window.Buffer[complex64]
	// next is the first start that has not been ruled out, and scores are those known from there on.
	next   int64
	scores []float64
}

// NewReceiver takes the number of receive antennas, and of the receiver's own transmit antennas
// whose signal it is given, which may be 0. That signal is heard refDelay items later.
func NewReceiver(loop *Loop, antennas, refs, refDelay int) *Receiver {
	r := &Receiver{Loop: loop, antennas: antennas, refs: refs, refDelay: refDelay,
		finder: newFinder(loop.Format, antennas, refs), estimator: newEstimator(loop.Format, antennas, refs)}
	r.Restart(0)
	return r
}

// Restart forgets the stream, which goes on at that offset.
func (r *Receiver) Restart(offset int64) {
	if len(r.scores) > 0 {
		r.Cut++
	}
	r.next, r.scores = offset, nil
	r.heard.Reset(offset * int64(r.antennas))
	r.own.Reset(offset * int64(r.refs))
	clear(r.own.Grow(r.refDelay * r.refs))
}

// SharesPilots reports whether the own signal has held this link's pilots, which hides frames that start with its own.
func (r *Receiver) SharesPilots() bool { return r.refs > 0 && r.finder.ownPilots }

// Process takes the next items of both streams, and returns the attempts that they complete.
func (r *Receiver) Process(heard, own []complex64) (frames []Frame) {
	r.keep(&r.heard, heard)
	r.keep(&r.own, own)
	for {
		for len(r.scores) > 0 && !(r.scores[0] > r.finder.threshold) {
			r.next, r.scores = r.next+1, r.scores[1:]
		}
		switch held := int(r.heard.End()/int64(r.antennas) - r.next); {
		case len(r.scores) == 0 && held >= r.finder.span():
			r.scores = r.finder.score(r.upcoming(r.finder.span()))
		case len(r.scores) > 0 && held >= r.Items():
			frames = append(frames, r.decode())
		default:
			r.heard.Discard(r.next * int64(r.antennas))
			r.own.Discard(r.next * int64(r.refs))
			return frames
		}
	}
}

func (r *Receiver) keep(buffer *window.Buffer[complex64], samples []complex64) {
	kept := buffer.Grow(len(samples))
	copy(kept, samples)
	r.Broken += int64(mimo.ZeroBroken(kept))
}

func (r *Receiver) upcoming(items int) (heard, own []complex64) {
	end := r.next + int64(items)
	return r.heard.Slice(r.next*int64(r.antennas), end*int64(r.antennas)), r.own.Slice(r.next*int64(r.refs), end*int64(r.refs))
}

// decode skips a frame only if it is intact: a false alarm must not hide a true frame.
func (r *Receiver) decode() Frame {
	frame := Frame{Start: r.next, Result: r.Run(r.estimator.learn(r.upcoming(r.Items())), r.estimator.relearn)}
	frame.Payload = slices.Clone(frame.Payload)
	if frame.Intact {
		r.estimator.relearn(r.Belief())
		r.next, r.scores = r.next+int64(r.Items()), nil
	} else {
		r.next, r.scores = r.next+1, r.scores[1:]
	}
	frame.Estimate = r.estimator.Estimate
	return frame
}
