// Package simtest runs experiments in tests.
package simtest

import (
	"context"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/sim"
)

// Rows runs an experiment with seed 1 and returns its rows. Each setting is
// KEY=VALUE. Every point runs exactly that many frames; give 0 for pure theory.
func Rows(t testing.TB, name string, frames int64, settings ...string) []sim.Row {
	t.Helper()
	rows, err := Try(name, frames, settings...)
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

// Try is Rows, for a run that may be refused.
func Try(name string, frames int64, settings ...string) ([]sim.Row, error) {
	experiment, err := sim.Find(name)
	if err != nil {
		return nil, err
	}
	given := map[string]string{}
	for _, setting := range settings {
		key, value, _ := strings.Cut(setting, "=")
		given[key] = value
	}
	sweep, err := sim.NewSweep(experiment, given)
	if err != nil {
		return nil, err
	}
	options := sim.Options{Seed: 1}
	if frames > 0 {
		options.Frames, options.Errors = &frames, new(int64)
	}
	run, err := sim.NewRun(sweep, options)
	if err != nil {
		return nil, err
	}
	var all []sim.Row
	err = run.Execute(context.Background(), func(rows []sim.Row) error {
		all = append(all, rows...)
		return nil
	})
	return all, err
}
