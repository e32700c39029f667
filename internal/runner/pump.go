package runner

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"time"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/engine"
)

// ErrAbandoned is the result of a run that was cancelled before it drained.
var ErrAbandoned = errors.New("stopped before it had drained")

// pump moves input into the engine until the block is done or told to stop.
func (r *runner) pump(ctx context.Context) error {
	running, stop := context.WithCancel(ctx)
	defer stop()
	go func() {
		select {
		case <-r.config.Stop:
			stop()
		case <-running.Done():
		}
	}()
	if err := r.readOptionalFiles(running); err != nil {
		return err
	}
	for !r.engine.Done() && running.Err() == nil {
		step := r.receive
		if r.engine.IsSource() {
			step = r.generate
		}
		if err := step(running); err != nil {
			return err
		}
		r.shareCounts()
	}
	if ctx.Err() != nil {
		return ErrAbandoned
	}
	if r.engine.Done() {
		return nil
	}
	r.closeInputs()
	return r.deliverQueued()
}

// readOptionalFiles takes files of control messages and the like first, so that a replay is repeatable.
func (r *runner) readOptionalFiles(ctx context.Context) error {
	for _, in := range r.inputs {
		for in.port.Optional && !in.port.Type.IsStream() && in.isRegularFile && !in.ended {
			select {
			case <-ctx.Done():
				return nil
			case next := <-in.queue:
				if err := r.deliver(in, next); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (r *runner) generate(ctx context.Context) error {
	if err := r.deliverQueued(); err != nil {
		return err
	}
	return r.engine.Generate(ctx)
}

func (r *runner) deliverQueued() error {
	for _, in := range r.inputs {
		for count := len(in.queue); count > 0 && !in.ended; count-- {
			if err := r.deliver(in, <-in.queue); err != nil {
				return err
			}
		}
	}
	return nil
}

// receive waits on all inputs at once, so that none can block another.
func (r *runner) receive(ctx context.Context) error {
	from := func(channel any) reflect.SelectCase {
		return reflect.SelectCase{Dir: reflect.SelectRecv, Chan: reflect.ValueOf(channel)}
	}
	var cases []reflect.SelectCase
	var open []*input
	for _, in := range r.inputs {
		if !in.ended && r.engine.Wants(in.port.Name) {
			cases, open = append(cases, from(in.queue)), append(open, in)
		}
	}
	cases = append(cases, from(ctx.Done()))
	starved, deadline := r.starvation()
	if starved != nil {
		cases = append(cases, from(time.After(time.Until(deadline))))
	}
	switch chosen, value, _ := reflect.Select(cases); {
	case chosen < len(open):
		return r.deliver(open[chosen], value.Interface().(arrival))
	case chosen == len(open) || len(starved.queue) > 0:
		return nil
	case r.engine.InTail():
		r.Logf("input %s gave nothing for %v after %s had ended; finishing without it", starved.port.Name, r.config.InputTimeout, r.inputs[0].port.Name)
		return r.deliver(starved, arrival{end: true})
	}
	return fmt.Errorf("input %s (%s) gave nothing for %v while %s was waiting; is its publisher running?",
		starved.port.Name, starved.config.Target, r.config.InputTimeout, r.inputs[0].port.Name)
}

// starvation returns the input that holds up the main one, and when to give up on it.
func (r *runner) starvation() (*input, time.Time) {
	name, isStarved := r.engine.Starved()
	for _, in := range r.inputs {
		if isStarved && in.port.Name == name && r.config.InputTimeout > 0 {
			if in.awaitedSince.IsZero() {
				in.awaitedSince = time.Now()
			}
			return in, in.awaitedSince.Add(r.config.InputTimeout)
		}
	}
	return nil, time.Time{}
}

func (r *runner) deliver(in *input, next arrival) error {
	in.awaitedSince = time.Time{}
	in.queuedBytes.Add(-int64(next.bytes))
	name := in.port.Name
	switch {
	case next.err != nil:
		return fmt.Errorf("input %s: %w", name, next.err)
	case next.frame != nil:
		err := r.engine.Receive(name, next.frame)
		if !errors.Is(err, blocks.ErrBadFrame) {
			return err
		}
		if next.locate != nil {
			return next.locate(err)
		}
		if count := r.engine.Counts().Inputs[name].Malformed; engine.WorthLogging(count) {
			r.Logf("input %s: dropped frame (%d so far): %.300v", name, count, err)
		}
		return nil
	case in.port.Type.IsStream():
		if in == r.inputs[0] {
			r.bar.Add(len(next.segment.Data) / in.port.ItemBytes())
		}
		if err := r.engine.Push(name, next.segment, next.reconnected); err != nil {
			return err
		}
	}
	if next.end {
		in.ended = true
		in.close()
		return r.engine.End(name)
	}
	return nil
}
