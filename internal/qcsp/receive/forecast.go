package receive

import (
	"slices"

	"github.com/gr-undertone/undertone/internal/parallel"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/frontend"
)

// forecast spreads second looks over the cores. Each look may change what the
// next one sees, so they must count in order; but most find nothing. A forecast
// takes them all at once on a copy, and a result is used only if its samples
// turn out to be exactly the real ones.
type forecast struct {
	samples frontend.Samples
	looks   []look
	frames  [][]accept.Frame
}

func (r *Receiver) makeForecast(candidates []Candidate, outcomes []outcome) {
	f, actual := &r.forecast, r.residual
	if f.looks = nil; actual == nil || len(r.workers) == 1 || len(candidates) < 4 || r.Backlog > shedFrom {
		return
	}
	f.samples.Reset(actual.samples.Start())
	f.samples.Append(actual.samples.Slice(actual.samples.Start(), actual.samples.End()))
	guess := *actual
	guess.samples, guess.pending = &f.samples, slices.Clone(actual.pending)
	for i, result := range outcomes {
		for _, frame := range result.frames {
			guess.subtract(frame, candidates[i].Decided)
		}
	}
	f.looks = slices.DeleteFunc(guess.pending, func(l look) bool { return l.due >= r.finder.detector.Scanned() })
	f.frames = make([][]accept.Frame, len(f.looks))
	parallel.For(len(r.workers), len(f.looks), func(worker, i int) { f.frames[i] = r.worker(worker).lookUnder(&guess, f.looks[i]) })
}

func (f *forecast) result(actual *residual, l look) (frames []accept.Frame, holds bool) {
	i := slices.Index(f.looks, l)
	if from, to := actual.span(l); i < 0 || !slices.Equal(f.samples.Slice(from, to), actual.samples.Slice(from, to)) {
		return nil, false
	}
	return f.frames[i], true
}
