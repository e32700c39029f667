package engine

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/wire"
)

const (
	atField     = "at"
	maxControls = 1 << 16
)

// control is a change of live parameters that waits for its offset.
type control struct {
	at      uint64
	changes blocks.Values
}

func (e *Engine) addControl(frame blocks.Frame) error {
	next := control{changes: blocks.Values{}}
	for name, value := range frame {
		switch name {
		case wire.TypeField, wire.VersionField:
		case atField:
			at, err := frame.Int(atField)
			if err != nil {
				return err
			}
			next.at = uint64(max(at, 0))
		default:
			param, known := e.instance.Spec.Param(strings.ReplaceAll(name, "_", "-"))
			if !known || !param.Live {
				return fmt.Errorf("%w: %.40s is not a parameter that can change while running", blocks.ErrBadFrame, name)
			}
			parsed, err := param.Parse(fmt.Sprint(value))
			if err != nil {
				return fmt.Errorf("%w: %w", blocks.ErrBadFrame, err)
			}
			next.changes[param.Name] = parsed
		}
	}
	if next.at <= e.position || (len(e.inputs) == 0 && !e.IsSource()) {
		return e.tune(next.changes)
	}
	if len(e.controls) >= maxControls {
		return fmt.Errorf("%w: %d changes are waiting for their offsets already", blocks.ErrBadFrame, maxControls)
	}
	place, _ := slices.BinarySearchFunc(e.controls, next.at+1, func(c control, at uint64) int { return cmp.Compare(c.at, at) })
	e.controls = slices.Insert(e.controls, place, next)
	return nil
}

// applyControls makes the changes that are due, and shortens items to stop at the next.
func (e *Engine) applyControls(items int) int {
	for len(e.controls) > 0 {
		next := e.controls[0]
		if next.at > e.position {
			return int(min(uint64(items), next.at-e.position))
		}
		e.controls = e.controls[1:]
		if err := e.tune(next.changes); err != nil {
			counts := e.counts.Inputs[blocks.ControlPort]
			if counts.Malformed++; WorthLogging(counts.Malformed) {
				e.sink.Logf("input %s: %v", blocks.ControlPort, err)
			}
		}
	}
	return items
}

func (e *Engine) tune(changes blocks.Values) error {
	values := maps.Clone(e.instance.Values)
	maps.Copy(values, changes)
	if err := e.instance.Block.(blocks.Tuner).Tune(values); err != nil {
		return fmt.Errorf("%w: %w", blocks.ErrBadFrame, err)
	}
	e.instance.Values = values
	return nil
}
