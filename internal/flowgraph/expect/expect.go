// Package expect judges what a flowgraph's ports emitted, from recordings of them.
package expect

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/gr-undertone/undertone/internal/engine"
	"github.com/gr-undertone/undertone/internal/runner"
	"github.com/gr-undertone/undertone/internal/suggest"
)

// Expectation is a check, and the place in the graph that asks for it.
type Expectation struct {
	Place string
	Check
}

// Check is one thing that must hold after a run.
type Check interface {
	// Verify gets each block's closing counts. Its error says what differs.
	Verify(counts map[string]engine.Counts) error
}

// Bound is a closed range, which may be infinite on one side.
type Bound struct{ Min, Max float64 }

func (b Bound) String() string {
	switch {
	case b.Min == b.Max:
		return number(b.Min)
	case math.IsInf(b.Max, 1):
		return "at least " + number(b.Min)
	case math.IsInf(b.Min, -1):
		return "at most " + number(b.Max)
	}
	return number(b.Min) + " to " + number(b.Max)
}

func (b Bound) verify(got float64, what string) error {
	if got >= b.Min && got <= b.Max {
		return nil
	}
	return fmt.Errorf("%s is %s; expected %s", what, number(got), b)
}

func number(value float64) string {
	if value == math.Trunc(value) && math.Abs(value) < 1e18 {
		return fmt.Sprintf("%.0f", value)
	}
	return fmt.Sprintf("%.7g", value)
}

// Count bounds the number of items or frames.
type Count struct {
	Of Recording
	Bound
}

// Verify implements [Check].
func (c Count) Verify(map[string]engine.Counts) error {
	first, end, err := c.Of.span()
	if err != nil {
		return err
	}
	return c.verify(float64(end-first), "the count of "+c.Of.String())
}

// BlockCount bounds one of a block's closing counts.
type BlockCount struct {
	Block, Name string
	Bound
}

// Verify implements [Check].
func (c BlockCount) Verify(counts map[string]engine.Counts) error {
	closing := counts[c.Block]
	in, out := runner.Total(closing.Inputs), runner.Total(closing.Outputs)
	all := map[string]int64{"dropped": in.Dropped + out.Dropped, "gaps": in.Gaps, "lost": in.Lost, "malformed": in.Malformed}
	for _, ports := range []map[string]*engine.PortCounts{closing.Inputs, closing.Outputs} {
		for name, port := range ports {
			all[name] = port.Items
		}
	}
	maps.Copy(all, closing.Block)
	count, known := all[c.Name]
	if !known {
		return fmt.Errorf("block %s has no count %q%s", c.Block, c.Name, suggest.Hint(c.Name, slices.Sorted(maps.Keys(all))))
	}
	return c.verify(float64(count), fmt.Sprintf("the count %q of block %s", c.Name, c.Block))
}
