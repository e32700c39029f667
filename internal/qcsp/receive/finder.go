package receive

import (
	"github.com/gr-undertone/undertone/internal/qcsp/detect"
	"github.com/gr-undertone/undertone/internal/qcsp/frontend"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
)

// Search says what the input is, and where to look in it.
type Search struct {
	Profile *profile.Profile
	// SamplesPerChip is 1 for bare chips, or at least 2.
	SamplesPerChip float64
	// Offset is where the signal lies, in cycles per sample.
	Offset    float64
	KeepTones bool
	// These are as in detect.Config.
	Score              detect.Score
	MaxCFO, FalseAlarm float64
	Bins, Step         int
	// Workers is how many cores to use. The results do not depend on it.
	Workers int
}

// BatchSize returns how many samples to write at a time: few enough for the
// cache on one core, and else enough to share out, in bounded memory.
func (s Search) BatchSize() int {
	if s.Workers <= 1 {
		return 1 << 15
	}
	const mostSamples, mostChips = 1 << 20, 1 << 18
	return int(min(float64(min(s.Workers*12*s.Profile.FrameChips(), mostChips))*s.SamplesPerChip, mostSamples))
}

// Finder is the receiver up to the candidates: the front end and the detector.
type Finder struct {
	search   Search
	front    *frontend.FrontEnd
	detector *detect.Detector
	// base is the input offset at which the stream began.
	base   float64
	nextID int64
	// history is how many clean samples to keep behind the scan.
	history int64
	trace   func()
}

// NewFinder returns a finder at offset 0.
func NewFinder(search Search) (*Finder, error) {
	p := search.Profile
	front := frontend.Config{
		SamplesPerChip: search.SamplesPerChip, Offset: search.Offset, RollOff: p.RollOff,
		Lead: margin(p), KeepTones: search.KeepTones, Workers: search.Workers,
	}
	if err := front.Check(); err != nil {
		return nil, err
	}
	return &Finder{search: search, front: frontend.New(front), detector: detect.New(detect.Config{
		Profile: p, Rate: front.Rate(), Score: search.Score, MaxCFO: search.MaxCFO, FalseAlarm: search.FalseAlarm,
		Bins: search.Bins, Step: search.Step, Workers: search.Workers,
	})}, nil
}

// margin is the silence around a stream, in chips, which lets the search find
// a frame at its very edge, or one that the edge cuts short.
func margin(p *profile.Profile) int { return (p.Code.N/3 + 4) * len(p.PN) }

// Restart begins a new stream, whose first sample has that offset.
func (f *Finder) Restart(offset uint64) {
	f.base = float64(offset)
	f.front.Reset()
	f.detector.Restart(0)
}

// Write takes more samples, and returns the candidates that are final, valid until the next call.
func (f *Finder) Write(samples []complex64) []Candidate {
	f.front.Level.Discard(f.detector.Oldest())
	f.front.Clean.Discard(min(f.front.Level.End(), f.detector.Scanned()-f.history))
	f.front.Write(samples)
	return f.number(f.scan())
}

// Finish ends the stream, and returns the last candidates.
func (f *Finder) Finish() []Candidate {
	f.front.Finish(margin(f.search.Profile))
	return f.number(f.detector.Finish(f.scan(), &f.front.Level))
}

func (f *Finder) scan() []detect.Candidate {
	if f.trace != nil {
		f.trace()
	}
	return f.detector.Scan(nil, &f.front.Level)
}

// Trace has the scores of the best cells visited, with their starts in the
// input, for one stream. Call it before the first Write.
func (f *Finder) Trace(visit func(sample, score float64)) {
	tracer := f.detector.NewTracer()
	f.trace = func() {
		tracer.Scan(&f.front.Level, func(cell detect.Cell) {
			visit(f.base+f.front.Position(0)+cell.Start*f.search.SamplesPerChip, cell.Score)
		})
	}
}

// Threshold returns the score above which a cell makes a candidate.
func (f *Finder) Threshold() float64 { return f.detector.Threshold() }

// Unusable counts the stretches of 32 chips that held NaN or infinity.
func (f *Finder) Unusable() int64 { return f.front.Unusable }

func (f *Finder) number(found []detect.Candidate) []Candidate {
	candidates := make([]Candidate, len(found))
	for i, candidate := range found {
		candidates[i] = f.place(candidate)
		candidates[i].ID = f.nextID
		f.nextID++
	}
	return candidates
}

func (f *Finder) place(candidate detect.Candidate) Candidate {
	return Candidate{Candidate: candidate, FirstSample: f.base + f.front.Position(candidate.First), SamplesPerChip: f.search.SamplesPerChip}
}

// index is the inverse of the front end's Position.
func (f *Finder) index(sample float64) float64 {
	return (sample - f.base - f.front.Position(0)) / f.front.InputStep()
}
