package receive

import (
	"math"
	"slices"

	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/detect"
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

// secondLook subtracts frames from the front end's clean samples, and searches what is left.
type secondLook struct {
	finder       *Finder
	frameSamples int64
	subtractor   *subtractor
	pending      []look // by due
	leveller     *frontend.Leveller
	level        frontend.Samples
	detector     *detect.Detector
}

func newSecondLook(finder *Finder) *secondLook {
	p, rate := finder.search.Profile, finder.detector.Rate
	s := &secondLook{
		finder: finder, frameSamples: int64(p.FrameChips() * rate), subtractor: newSubtractor(p, rate),
		leveller: frontend.NewLeveller(rate), detector: finder.detector.Twin(),
	}
	finder.history = historyFrames*s.frameSamples + int64(4*frontend.LevelLag*rate)
	return s
}

// readable returns the part of the stream that is certain to be there at the index now.
func (s *secondLook) readable(now int64) (from, to int64) {
	return max(now-s.finder.history, 0), min(now, s.finder.detector.Scanned())
}

func (s *secondLook) subtract(frame accept.Frame, now int64) {
	start := s.finder.index(frame.Sample)
	from, to := s.readable(now)
	s.subtractor.subtract(s.finder.front.Clean.Slice(from, to), start-float64(from), frame)
	next := look{start: int64(start), due: max(int64(start)+lookDelay*s.frameSamples, now)}
	place := len(s.pending)
	for place > 0 && s.pending[place-1].due > next.due {
		place--
	}
	s.pending = slices.Insert(s.pending, place, next)
}

func (s *secondLook) next(before int64) (first look, due bool) {
	if len(s.pending) == 0 || s.pending[0].due >= before {
		return look{}, false
	}
	first, s.pending = s.pending[0], s.pending[1:]
	return first, true
}

// search returns the candidates that overlap a subtracted frame.
func (s *secondLook) search(l look) []Candidate {
	rate := int64(s.detector.Rate)
	block, symbol := frontend.BlockChips*rate, int64(len(s.finder.search.Profile.PN))*rate
	from, to := s.readable(l.due)
	from = (max(from, l.start-s.frameSamples-2*symbol) + block - 1) / block * block
	to = min(to, l.start+2*s.frameSamples+frontend.LevelLag*rate)
	s.level.Reset(from)
	s.leveller.Reset(from)
	s.leveller.Level(&s.level, &s.finder.front.Clean, to)
	s.detector.Restart(from)
	var candidates []Candidate
	for _, found := range s.detector.Finish(s.detector.Scan(nil, &s.level), &s.level) {
		candidates = append(candidates, s.finder.place(found))
	}
	return candidates
}
