// Package receive is the whole QCSP receiver: front end, detector, synchroniser
// and decoder, and a second look under each frame once it is subtracted.
package receive

import (
	"github.com/gr-undertone/undertone/internal/parallel"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/detect"
	"github.com/gr-undertone/undertone/internal/qcsp/framesync"
	"github.com/gr-undertone/undertone/internal/qcsp/frontend"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
)

// Config is all of a receiver's settings.
type Config struct {
	Search
	Sync   framesync.Config
	Decode accept.Config
	// Subtract removes each decoded frame, and looks again where it was.
	Subtract bool
}

// DefaultConfig returns the default settings for a profile and a rate, on one core.
func DefaultConfig(p *profile.Profile, samplesPerChip float64) Config {
	return Config{
		Search: Search{
			Profile: p, SamplesPerChip: samplesPerChip, Score: detect.Coherent,
			MaxCFO: detect.DefaultMaxCFO, Workers: 1,
		},
		Sync: framesync.DefaultConfig, Decode: accept.DefaultConfig, Subtract: true,
	}
}

// Counts is what a receiver has done so far.
type Counts struct {
	Candidates, Frames int64
	// Failed counts candidates that had hypotheses but gave no frame.
	Failed int64
	// Uncovered counts the frames that only subtraction brought out.
	Uncovered int64
	// Shed counts the candidates and second looks skipped for lack of time.
	Shed int64
}

// Receiver decodes a stream. Unless it sheds work, its frames and their order
// do not depend on how the stream arrives, or on the number of workers.
type Receiver struct {
	Counts Counts
	// Backlog, from 0 to 1, is how far a live receiver has fallen behind.
	Backlog float64

	config   Config
	finder   *Finder
	workers  []*worker
	repeats  accept.Repeats
	residual *residual // nil without subtraction
	forecast forecast
	frames   []accept.Frame
}

// worker is one core's scratch space.
type worker struct {
	synchroniser *framesync.Synchroniser
	decoder      *accept.Decoder
	// For second looks.
	leveller *frontend.Leveller
	level    frontend.Samples
	detector *detect.Detector
}

type outcome struct {
	frames []accept.Frame
	failed bool
}

// New returns a receiver at offset 0.
func New(config Config) (*Receiver, error) {
	finder, err := NewFinder(config.Search)
	if err != nil {
		return nil, err
	}
	r := &Receiver{config: config, finder: finder, workers: make([]*worker, max(config.Workers, 1))}
	if config.Subtract {
		r.residual = newResidual(finder)
	}
	return r, nil
}

// Restart begins a new stream, whose first sample has that offset. Call Finish first.
func (r *Receiver) Restart(offset uint64) {
	r.finder.Restart(offset)
	r.repeats = accept.Repeats{} // a stream that starts over has the same frames at the same offsets
}

// Write takes more samples, and returns the frames that it could complete.
func (r *Receiver) Write(samples []complex64) []accept.Frame {
	r.frames = nil
	r.decodeAll(r.finder.Write(samples))
	r.lookAgain(r.finder.detector.Scanned())
	return r.frames
}

// Finish ends the stream, and returns the last frames.
func (r *Receiver) Finish() []accept.Frame {
	r.frames = nil
	r.decodeAll(r.finder.Finish())
	r.lookAgain(never)
	return r.frames
}

// Settled returns the input offset before which no further frame can start.
// Frames that subtraction brings out come later than their neighbours.
func (r *Receiver) Settled() float64 {
	return r.finder.base + r.finder.front.Position(min(r.finder.detector.Oldest(), r.finder.detector.Scanned()-r.finder.history))
}

// Unusable counts the stretches of 32 chips that held NaN or infinity.
func (r *Receiver) Unusable() int64 { return r.finder.Unusable() }

func (r *Receiver) worker(index int) *worker {
	if p := r.config.Profile; r.workers[index] == nil {
		r.workers[index] = &worker{synchroniser: framesync.New(p, r.config.Sync), decoder: accept.New(p, r.config.Decode)}
	}
	return r.workers[index]
}

func (w *worker) decode(candidate *Candidate) outcome {
	hypotheses := candidate.Hypotheses(w.synchroniser)
	frames := w.decoder.Decode(hypotheses, candidate.SamplesPerChip)
	return outcome{frames, len(hypotheses) > 0 && len(frames) == 0}
}

func (r *Receiver) decodeAll(candidates []Candidate) {
	outcomes := make([]outcome, len(candidates))
	parallel.For(len(r.workers), len(candidates), func(worker, i int) {
		if !candidates[i].Shed(r.Backlog) {
			outcomes[i] = r.worker(worker).decode(&candidates[i])
		}
	})
	r.makeForecast(candidates, outcomes)
	for i, result := range outcomes {
		r.lookAgain(candidates[i].Decided)
		r.Counts.Candidates++
		if candidates[i].Shed(r.Backlog) {
			r.Counts.Shed++
		} else if result.failed {
			r.Counts.Failed++
		}
		r.report(result.frames, candidates[i].Decided)
	}
}

// report passes on the frames that are new, and returns their number. The
// stream had been scanned up to the index now when they were found.
func (r *Receiver) report(frames []accept.Frame, now int64) (count int64) {
	for _, frame := range frames {
		if r.repeats.Seen(frame, float64(r.config.Profile.FrameChips())*r.config.SamplesPerChip) {
			continue
		}
		r.frames = append(r.frames, frame)
		count++
		if r.residual != nil {
			r.residual.subtract(frame, now)
		}
	}
	r.Counts.Frames += count
	return count
}

// lookAgain takes the second looks that fall due before that index.
func (r *Receiver) lookAgain(before int64) {
	for r.residual != nil {
		look, due := r.residual.next(before)
		if !due {
			return
		}
		if r.Backlog > shedFrom {
			r.Counts.Shed++
			continue
		}
		frames, known := r.forecast.result(r.residual, look)
		if !known {
			frames = r.worker(0).lookUnder(r.residual, look)
		}
		r.Counts.Uncovered += r.report(frames, look.due)
	}
}
