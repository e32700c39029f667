// Package launch runs a checked flowgraph, as one process for each block.
package launch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/gr-undertone/undertone/internal/engine"
	"github.com/gr-undertone/undertone/internal/flowgraph"
	"github.com/gr-undertone/undertone/internal/logline"
	"github.com/gr-undertone/undertone/internal/runner"
)

// Options connect a graph to its caller.
type Options struct {
	// Executable is the blockrunner that runs the blocks.
	Executable string
	// Stdin may be nil. Blocks write to Stdout at once, so one that is no file must be safe for that.
	Stdin  io.Reader
	Stdout io.Writer
	Log    logline.Log
	// Observe, if set, receives the blocks' events, with their progress every ObserveInterval.
	Observe         func(block string, event runner.Event)
	ObserveInterval time.Duration
	// Stop, once closed, ends the sources: the graph drains and flushes.
	Stop <-chan struct{}
}

// Report is how one block ended.
type Report struct {
	Name   string
	Counts engine.Counts
	// Unread says that it was stopped because all its readers had finished.
	Unread bool
}

// Result is one stage that has run to its end.
type Result struct {
	Stage   *flowgraph.Stage
	Reports []Report
}

// Run runs the stages in turn. If a block fails or ctx is cancelled, the others
// abandon their work, and the files that they would have replaced stay as they were.
func Run(ctx context.Context, graph *flowgraph.Graph, options Options) ([]Result, error) {
	var results []Result
	for index := range graph.Stages() {
		select {
		case <-options.Stop:
			return results, nil
		default:
		}
		stage, err := graph.Stage(index)
		if err != nil {
			return results, err
		}
		reports, err := supervise(ctx, stage, graph.Scratch(), options)
		if err != nil {
			return results, err
		}
		results = append(results, Result{stage, reports})
	}
	return results, nil
}

// Verify checks the expectations of a graph that was loaded for testing, and joins all that fail.
func Verify(results []Result) error {
	var failures []error
	for _, result := range results {
		counts := map[string]engine.Counts{}
		for _, report := range result.Reports {
			counts[report.Name] = report.Counts
		}
		for _, expectation := range result.Stage.Expectations {
			if err := expectation.Verify(counts); err != nil {
				failures = append(failures, fmt.Errorf("%s: %s", expectation.Place, strings.ReplaceAll(err.Error(), "\n", "\n  ")))
			}
		}
	}
	return errors.Join(failures...)
}

// WriteCounts prints a line for each block.
func WriteCounts(log logline.Log, results []Result) {
	table := tabwriter.NewWriter(log.Writer, 0, 0, 1, ' ', 0)
	for _, result := range results {
		for _, report := range result.Reports {
			note := ""
			if report.Unread && runner.Total(report.Counts.Outputs).Dropped > 0 {
				note = " (its readers had finished)"
			}
			if summary := runner.Summary(report.Counts) + note; log.JSON {
				log.Counts(report.Name, summary, report.Counts)
			} else {
				fmt.Fprintf(table, "%s:\t%s\n", report.Name, summary)
			}
		}
	}
	table.Flush()
}
