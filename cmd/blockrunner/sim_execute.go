package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"sync"
	"syscall"
	"time"

	"github.com/gr-undertone/undertone/internal/chart"
	"github.com/gr-undertone/undertone/internal/outfile"
	"github.com/gr-undertone/undertone/internal/progress"
	"github.com/gr-undertone/undertone/internal/sim"
)

const (
	// saveEvery bounds what a killed run loses.
	saveEvery     = 10 * time.Second
	progressSteps = 1000
	maxWorkers    = 4096
)

// checkOutputs finds what would fail at the end, before the time is spent.
func (c *simCall) checkOutputs(run *sim.Run) (plot sim.Plot, err error) {
	switch {
	case c.asJSON && c.asCSV:
		return plot, wrongCallf("choose --json or --csv")
	case c.workers < 0 || c.workers > maxWorkers:
		return plot, wrongCallf("--workers %d is outside the range 1 to %d", c.workers, maxWorkers)
	case run.IsShard() && (c.plot != "" || c.asCSV):
		return plot, wrongCallf("a shard has no rows: give --plot and --csv to --merge")
	case c.save == "-":
		return plot, wrongCallf("--save needs a file")
	case c.plot == "" && (c.x != "" || c.y != nil):
		return plot, wrongCallf("--x and --y need --plot")
	case c.plot == "":
		return plot, nil
	case filepath.Clean(c.plot) == filepath.Clean(c.save):
		return plot, wrongCallf("--plot and --save name one file")
	}
	if plot, err = run.ChoosePlot(c.x, c.y); err != nil {
		return plot, wrongCall{err}
	}
	return plot, checkPlotFlag(c.plot)
}

// checkPlotFlag refuses a picture that could not be written.
func checkPlotFlag(path string) error {
	if err := chart.CheckPath(path); err != nil {
		return wrongCall{err}
	}
	file, err := outfile.CreateWhole(path)
	if err == nil {
		file.Abandon()
	}
	return err
}

func (c *simCall) execute(run *sim.Run) error {
	plot, err := c.checkOutputs(run)
	if err != nil {
		return err
	}
	if c.workers > 0 {
		run.Workers = c.workers
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C kills
	finishSaving, err := keepSaving(run, c.save)
	if err != nil {
		return err
	}

	bar, shown := progress.New(run.Experiment.Name, progressSteps), 0
	run.Progress = func(share float64) {
		step := max(shown, int(share*progressSteps))
		bar.Add(step - shown)
		shown = step
	}
	var all []sim.Row
	printRows := c.printer(run)
	err = run.Execute(ctx, func(rows []sim.Row) error {
		bar.Clear()
		if c.plot != "" {
			all = append(all, rows...)
		}
		return printRows(rows)
	})
	bar.Clear()
	if saveErr := finishSaving(); saveErr != nil {
		return errors.Join(err, saveErr)
	}
	interrupted := errors.Is(err, sim.ErrInterrupted)
	if len(all) > 0 && (err == nil || interrupted) {
		figure, plotErr := run.Figure(plot, all)
		if plotErr == nil {
			plotErr = figure.Save(c.plot)
		}
		err = errors.Join(err, plotErr)
	}
	switch {
	case interrupted:
		return c.keepInterrupted(run)
	case err == nil && run.IsShard() && c.save == "":
		return saveRun(run, "-")
	case err == nil && c.merge && run.Simulated > 0:
		notef("sim")("the shards stopped short of the limits: %d more frames were run here", run.Simulated)
	}
	return err
}

func (c *simCall) printer(run *sim.Run) sim.Printer {
	switch {
	case c.asJSON:
		return run.JSONPrinter(outfile.Stdout())
	case c.asCSV:
		return run.CSVPrinter(outfile.Stdout())
	}
	return run.TablePrinter(outfile.Stdout())
}

func saveRun(run *sim.Run, path string) error {
	data, err := run.Marshal()
	if err != nil {
		return err
	}
	return outfile.Write(path, data)
}

// keepSaving saves the run now, at intervals, and in finish.
func keepSaving(run *sim.Run, path string) (finish func() error, err error) {
	if path == "" {
		return func() error { return nil }, nil
	}
	if err := saveRun(run, path); err != nil {
		return nil, err
	}
	done := make(chan struct{})
	var saver sync.WaitGroup
	saver.Go(func() {
		for {
			select {
			case <-done:
				return
			case <-time.After(saveEvery):
				if err := saveRun(run, path); err != nil {
					notef("sim")("the run goes on, but was not saved: %v", err)
				}
			}
		}
	})
	return func() error {
		close(done)
		saver.Wait()
		return saveRun(run, path)
	}, nil
}

// keepInterrupted saves a run that has no file yet, and says how to go on.
func (c *simCall) keepInterrupted(run *sim.Run) error {
	if c.save == "" {
		if run.Simulated == 0 {
			return sim.ErrInterrupted
		}
		file, err := os.CreateTemp("", run.Experiment.Name+"-*.sim")
		if err != nil {
			return fmt.Errorf("interrupted, and not saved: %w", err)
		}
		file.Close()
		if err := saveRun(run, file.Name()); err != nil {
			return fmt.Errorf("interrupted, and not saved: %w", err)
		}
		c.save = file.Name()
	}
	return fmt.Errorf("interrupted; continue with: blockrunner sim --resume %s", shellPath(c.save))
}
