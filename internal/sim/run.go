package sim

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/parallel"
)

// ErrInterrupted ends a run whose context ended first. The run keeps what it has.
var ErrInterrupted = errors.New("interrupted")

// Run is a sweep and all that is known of it so far.
type Run struct {
	*Sweep
	// Workers is the number of cores to use.
	Workers int
	// Progress, if set, hears the finished share of the run, one call at a time.
	Progress func(share float64)
	// Simulated counts the trials that this process ran.
	Simulated int64

	lock  sync.Mutex // guards the state's points, Progress and Simulated
	state state
}

// Options are what a run takes beside its sweep. Nil limits are the experiment's.
type Options struct {
	Seed           uint64
	Frames, Errors *int64
	Shard          Shard
}

// NewRun starts from nothing.
func NewRun(sweep *Sweep, options Options) (*Run, error) {
	experiment := sweep.Experiment
	run := &Run{Sweep: sweep, Workers: runtime.GOMAXPROCS(0), state: state{
		Format: stateFormat, Version: stateVersion, Experiment: experiment.Name, Settings: sweep.settings,
		Inputs: sweep.inputDigest(), Seed: options.Seed, Shard: options.Shard, Points: make([]ledger, sweep.size),
		Limits: Limits{Frames: int64(experiment.Frames), Errors: int64(experiment.Errors)},
	}}
	return run, run.SetLimits(options.Frames, options.Errors)
}

// SetLimits changes the limits that are not nil. Results that are summed cannot be cut back.
func (r *Run) SetLimits(frames, errorCount *int64) error {
	limits := r.state.Limits
	if frames != nil {
		if r.Experiment.Frames == 0 {
			return blocks.BadParam("frames", "%s simulates nothing", r.Experiment.Name)
		}
		if limits.Frames = *frames; *frames < 1 || *frames > MaxFrames {
			return blocks.BadParam("frames", "%d is outside the range 1 to %g", *frames, float64(MaxFrames))
		}
	}
	if errorCount != nil {
		if limits.Errors = *errorCount; *errorCount < 0 || *errorCount > MaxFrames {
			return blocks.BadParam("errors", "%d is outside the range 0 to %g", *errorCount, float64(MaxFrames))
		}
		if r.Experiment.Errors == 0 && *errorCount > 0 {
			return blocks.BadParam("errors", "%s counts no errors", r.Experiment.Name)
		}
	}
	old := r.state.Limits
	lower := limits.Frames < old.Frames || (limits.Errors > 0 && (old.Errors == 0 || limits.Errors < old.Errors))
	if lower && slices.ContainsFunc(r.state.Points, func(l ledger) bool { return l.Summed > 0 }) {
		return fmt.Errorf("the saved run goes to %d frames or %d errors, and its limits can only be raised", old.Frames, old.Errors)
	}
	r.state.Limits = limits
	r.state.Finished = r.state.Finished && limits == old
	return nil
}

// IsShard reports whether the run is a part, which has no rows of its own.
func (r *Run) IsShard() bool { return !r.state.Shard.whole() }

// Execute finishes the run and passes each point's rows to emit, in order.
// When the context ends, the point in progress is passed too, marked partial.
func (r *Run) Execute(ctx context.Context, emit func([]Row) error) error {
	// A simulated point uses every core by itself; points of pure theory take one each.
	width := 1
	if r.Experiment.Frames == 0 {
		width = r.Workers
	}
	for first := 0; first < r.size; first += width {
		count := min(width, r.size-first)
		rows, failures := make([][]Row, count), make([]error, count)
		parallel.For(count, count, func(_, i int) { rows[i], failures[i] = r.runPoint(ctx, first+i) })
		for i := range count {
			if len(rows[i]) > 0 {
				if err := emit(rows[i]); err != nil {
					return err
				}
			}
			if failures[i] != nil {
				return r.atPoint(first+i, failures[i])
			}
		}
		r.report(float64(first + count))
	}
	r.lock.Lock()
	defer r.lock.Unlock()
	r.state.Finished = true
	return nil
}

func (r *Run) report(points float64) {
	if r.Progress != nil {
		r.Progress(points / float64(r.size))
	}
}

func (r *Run) atPoint(index int, err error) error {
	var place []string
	for _, name := range r.swept() {
		place = append(place, fmt.Sprintf("%s=%v", name, r.values(index)[name]))
	}
	if len(place) == 0 || errors.Is(err, ErrInterrupted) {
		return err
	}
	return fmt.Errorf("at %s: %w", strings.Join(place, " "), err)
}

func (r *Run) runPoint(ctx context.Context, index int) ([]Row, error) {
	if ctx.Err() != nil {
		return nil, ErrInterrupted
	}
	if r.IsShard() && r.Experiment.Frames == 0 {
		return nil, nil
	}
	values := r.values(index)
	point, err := r.Experiment.Prepare(values, r.state.Seed)
	if err != nil {
		return nil, err
	}
	common, tally := Row{}, new(Tally)
	for name, value := range values {
		common[fieldName(name)] = value
	}
	var interrupted error
	if point.NewTrial != nil {
		finished, err := r.simulate(ctx, index, point)
		if err != nil {
			return nil, err
		}
		if !finished {
			interrupted, common["partial"] = ErrInterrupted, true
		}
		tally = r.state.Points[index].result(r.state.Limits)
		common["seed"], common["frames"] = r.state.Seed, tally.Frames
		if r.Experiment.Errors > 0 {
			common["errors"] = tally.Errors
		}
	}
	if r.IsShard() || (interrupted != nil && tally.Frames == 0) {
		return nil, interrupted
	}
	rows, err := point.Rows(tally)
	if err != nil {
		return nil, err
	}
	for _, row := range rows {
		for name := range row {
			if !slices.ContainsFunc(r.Experiment.Columns, func(column Column) bool { return column.Name == name }) {
				return nil, fmt.Errorf("the column %s is not declared", name)
			}
		}
		for name, value := range common {
			row[name] = value
		}
	}
	return rows, interrupted
}
