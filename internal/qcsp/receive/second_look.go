package receive

import (
	"math"
	"slices"

	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/frontend"
)

const (
	// lookDelay, in frames, lets a frame's later neighbours be subtracted before the search under it.
	lookDelay = 4
	// historyFrames bounds how far back a chain of overlapping frames is followed.
	historyFrames = 16
	never         = math.MaxInt64
)

// look is a search under a subtracted frame. It reads the stream only up to the
// index at which it is due, however much more has arrived.
type look struct{ start, due int64 }

// residual is the front end's clean samples less the frames decoded so far, and the looks that those call for.
type residual struct {
	finder       *Finder
	samples      *frontend.Samples
	frameSamples int64
	subtractor   *subtractor
	pending      []look // by due
}

func newResidual(finder *Finder) *residual {
	p, rate := finder.search.Profile, finder.detector.Rate
	r := &residual{finder: finder, samples: &finder.front.Clean, frameSamples: int64(p.FrameChips() * rate), subtractor: newSubtractor(p, rate)}
	finder.history = historyFrames*r.frameSamples + int64(4*frontend.LevelLag*rate)
	return r
}

// readable returns the part of the stream that is certain to be there at the index now.
func (r *residual) readable(now int64) (from, to int64) {
	return max(now-r.finder.history, 0), min(now, r.finder.detector.Scanned())
}

func (r *residual) subtract(frame accept.Frame, now int64) {
	start := r.finder.index(frame.Sample)
	from, to := r.readable(now)
	r.subtractor.subtract(r.samples.Slice(from, to), start-float64(from), frame)
	next := look{start: int64(start), due: max(int64(start)+lookDelay*r.frameSamples, now)}
	place := len(r.pending)
	for place > 0 && r.pending[place-1].due > next.due {
		place--
	}
	r.pending = slices.Insert(r.pending, place, next)
}

func (r *residual) next(before int64) (first look, due bool) {
	if len(r.pending) == 0 || r.pending[0].due >= before {
		return look{}, false
	}
	first, r.pending = r.pending[0], r.pending[1:]
	return first, true
}

// span returns the stretch that holds every frame that overlaps the subtracted one.
func (r *residual) span(l look) (from, to int64) {
	rate := int64(r.finder.detector.Rate)
	block, symbol := frontend.BlockChips*rate, int64(len(r.finder.search.Profile.PN))*rate
	from, to = r.readable(l.due)
	from = (max(from, l.start-r.frameSamples-2*symbol) + block - 1) / block * block
	return from, max(min(to, l.start+2*r.frameSamples+frontend.LevelLag*rate), from)
}

// lookUnder searches a look's span, and returns the frames in it.
func (w *worker) lookUnder(r *residual, l look) (frames []accept.Frame) {
	if w.detector == nil {
		w.leveller, w.detector = frontend.NewLeveller(r.finder.detector.Rate), r.finder.detector.Twin()
	}
	from, to := r.span(l)
	w.level.Reset(from)
	w.leveller.Reset(from)
	w.leveller.Level(&w.level, r.samples, to)
	w.detector.Restart(from)
	for _, found := range w.detector.Finish(w.detector.Scan(nil, &w.level), &w.level) {
		candidate := r.finder.place(found)
		frames = append(frames, w.decode(&candidate).frames...)
	}
	return frames
}
