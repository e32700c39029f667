package runner

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/engine"
	"github.com/gr-undertone/undertone/internal/progress"
	"github.com/gr-undertone/undertone/internal/transport"
	"github.com/gr-undertone/undertone/internal/wire"
)

// runner joins an engine to its ports. It is the engine's Sink.
type runner struct {
	config   Config
	instance *blocks.Instance
	engine   *engine.Engine
	inputs   []*input
	outputs  map[string]output
	bar      *progress.Bar
	printing sync.Mutex
	shared   atomic.Pointer[engine.Counts]
}

// Run runs the block until its main input ends or config.Stop closes.
// Cancelling ctx abandons whatever is still queued.
func Run(ctx context.Context, instance *blocks.Instance, config Config) (engine.Counts, error) {
	r := &runner{config: config, instance: instance, outputs: map[string]output{}}
	r.engine = engine.New(instance, r)
	err := r.run(ctx)
	r.bar.Clear()
	counts := r.withLosses(r.engine.Counts())
	done := Event{Event: EventDone, Counts: &counts}
	if err != nil {
		done.Error = err.Error()
	}
	r.report(done)
	return counts, err
}

func (r *runner) run(ctx context.Context) error {
	ctx, abandon := context.WithCancel(ctx)
	var reporting sync.WaitGroup
	defer func() {
		abandon()
		reporting.Wait()
		r.closeInputs()
		for _, out := range r.outputs {
			out.abandon()
		}
		r.engine.Close()
	}()
	if err := r.open(ctx); err != nil {
		return err
	}
	r.report(Event{Event: EventOpen})
	if r.config.Status != nil {
		reporting.Go(func() { r.reportReady(ctx) })
	}
	if r.shareCounts(); r.config.Interval > 0 {
		reporting.Go(func() { r.reportProgress(ctx) })
	}
	if err := r.engine.Start(); err != nil {
		return err
	}
	if err := r.pump(ctx); err != nil {
		return err
	}
	r.closeInputs()
	if err := r.engine.Finish(); err != nil {
		return err
	}
	if ctx.Err() != nil {
		return ErrAbandoned
	}
	if err := r.finishOutputs(); err != nil || ctx.Err() == nil {
		return err
	}
	return ErrAbandoned
}

// open touches output files last, so that any other mistake leaves them alone.
func (r *runner) open(ctx context.Context) error {
	if err := checkOverwrites(r.instance, r.config.Ports); err != nil {
		return err
	}
	for _, port := range r.instance.Inputs {
		if config, ok := r.config.Ports[port.Name]; ok {
			in, err := r.openInput(ctx, port, config)
			if err != nil {
				return fmt.Errorf("input %s: %w", port.Name, err)
			}
			r.inputs = append(r.inputs, in)
		}
	}
	for _, endpoints := range []bool{true, false} {
		for _, port := range r.instance.Outputs {
			if config, ok := r.config.Ports[port.Name]; ok && transport.IsEndpoint(config.Target) == endpoints {
				out, err := r.openOutput(ctx, port, config)
				if err != nil {
					return fmt.Errorf("output %s: %w", port.Name, err)
				}
				r.outputs[port.Name] = out
			}
		}
	}
	return nil
}

func (r *runner) closeInputs() {
	for _, in := range r.inputs {
		in.close()
	}
}

// finishOutputs ends all outputs at once: a reader may need one's end before it reads another.
func (r *runner) finishOutputs() error {
	failures := make([]error, len(r.instance.Outputs))
	var group sync.WaitGroup
	for i, port := range r.instance.Outputs {
		if out, ok := r.outputs[port.Name]; ok {
			var offset uint64
			if port.Type.IsStream() {
				offset = r.engine.OutputOffset(port.Name)
			}
			group.Go(func() { failures[i] = describe(port.Name, out.finish(offset)) })
		}
	}
	group.Wait()
	return errors.Join(failures...)
}

func (r *runner) reportReady(ctx context.Context) {
	outputs := slices.Collect(maps.Values(r.outputs))
	for slices.ContainsFunc(r.inputs, func(in *input) bool { return !in.port.Optional && !in.connected.Load() }) ||
		slices.ContainsFunc(outputs, func(out output) bool { return !out.ready() }) {
		select {
		case <-ctx.Done():
			return
		case <-time.After(5 * time.Millisecond):
		}
	}
	r.report(Event{Event: EventReady})
}

func (r *runner) report(event Event) {
	if r.config.Observe != nil {
		r.config.Observe(event)
	}
	if r.config.Status != nil {
		r.printing.Lock()
		defer r.printing.Unlock()
		json.NewEncoder(r.config.Status).Encode(event)
	}
}

func describe(port string, err error) error {
	if err != nil {
		return fmt.Errorf("output %s: %w", port, err)
	}
	return nil
}

func (r *runner) Stream(port string, segment wire.Segment) error {
	if out, ok := r.outputs[port]; ok {
		return describe(port, out.stream(segment))
	}
	return nil
}

func (r *runner) Frame(port string, frame blocks.Frame) error {
	if out, ok := r.outputs[port]; ok {
		r.bar.Clear()
		return describe(port, out.frame(frame))
	}
	return nil
}

func (r *runner) Connected(port string) bool {
	_, ok := r.config.Ports[port]
	return ok
}

func (r *runner) Logf(format string, args ...any) {
	r.printing.Lock()
	defer r.printing.Unlock()
	r.config.Log.Note(r.config.Name, fmt.Sprintf(format, args...))
}

func (r *runner) Backlog() float64 {
	if len(r.inputs) == 0 || !r.inputs[0].config.Drop || !transport.IsEndpoint(r.inputs[0].config.Target) {
		return 0
	}
	return r.inputs[0].fill()
}
