// Package suite runs flowgraphs as tests, and reports on them.
package suite

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/gr-undertone/undertone/internal/flowgraph"
	"github.com/gr-undertone/undertone/internal/flowgraph/launch"
	"github.com/gr-undertone/undertone/internal/logline"
)

// logTail is how much of the blocks' messages an outcome keeps.
const logTail = 8 << 10

// Options apply to every graph.
type Options struct {
	Executable string
	Settings   []string
	// Timeout, if set, replaces each graph's own.
	Timeout time.Duration
}

// Outcome is how one graph did.
type Outcome struct {
	Name     string
	Duration time.Duration
	// Skipped marks a sound graph that has no expectations, and so was not run.
	Skipped bool
	Failure error
	// Log is the end of the blocks' messages, and their counts.
	Log string
}

// Test checks one graph, runs it and verifies its expectations.
func Test(ctx context.Context, source flowgraph.Source, options Options) (outcome Outcome) {
	outcome.Name = source.Name
	defer func(begun time.Time) { outcome.Duration = time.Since(begun) }(time.Now())
	graph, err := flowgraph.Load(source, flowgraph.Options{Settings: options.Settings, Testing: true})
	if outcome.Failure = err; err != nil {
		return outcome
	}
	defer graph.Close()
	if outcome.Skipped = !graph.HasExpectations; outcome.Skipped {
		return outcome
	}
	limit := graph.Timeout
	if options.Timeout > 0 {
		limit = options.Timeout
	}
	if limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, limit, fmt.Errorf("it did not end within its time limit of %v", limit))
		defer cancel()
	}
	kept := new(tail)
	log := logline.Log{Writer: kept}
	results, err := launch.Run(ctx, graph, launch.Options{Executable: options.Executable, Log: log})
	launch.WriteCounts(log, results)
	outcome.Failure, outcome.Log = errors.Join(launch.Verify(results), err), string(*kept)
	return outcome
}

// tail keeps the end of what is written to it.
type tail []byte

func (t *tail) Write(data []byte) (int, error) {
	*t = append(*t, data...)
	*t = (*t)[max(len(*t)-logTail, 0):]
	return len(data), nil
}

// Print writes the verdict, and for a failure its causes and the log.
func (o Outcome) Print(w io.Writer) {
	indented := func(text, margin string) {
		for line := range strings.Lines(text) {
			fmt.Fprintln(w, margin+logline.Printable(strings.TrimSuffix(line, "\n")))
		}
	}
	o.Name = logline.Printable(o.Name)
	switch {
	case o.Skipped:
		fmt.Fprintf(w, "skip  %s (checked, but it has no expectations)\n", o.Name)
	case o.Failure == nil:
		fmt.Fprintf(w, "ok    %s (%.1fs)\n", o.Name, o.Duration.Seconds())
	default:
		fmt.Fprintf(w, "FAIL  %s (%.1fs)\n", o.Name, o.Duration.Seconds())
		indented(o.Failure.Error(), "      ")
		indented(o.Log, "      | ")
	}
}

// Tally counts the outcomes of each kind.
func Tally(outcomes []Outcome) (passed, failed, skipped int) {
	for _, outcome := range outcomes {
		switch {
		case outcome.Failure != nil:
			failed++
		case outcome.Skipped:
			skipped++
		default:
			passed++
		}
	}
	return passed, failed, skipped
}
