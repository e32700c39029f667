package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/gr-undertone/undertone/internal/sim"
)

func listExperiments(out io.Writer, asJSON bool) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, experiment := range sim.All() {
		if !asJSON {
			fmt.Fprintf(table, "%s\t%s\t%s\n", experiment.Name, experiment.Family, experiment.Summary)
			continue
		}
		columns := []object{}
		for _, column := range experiment.Columns {
			columns = append(columns, object{"name": column.Name, "summary": column.Summary, "unit": column.Unit})
		}
		err := json.NewEncoder(out).Encode(object{
			"name": experiment.Name, "family": experiment.Family, "summary": experiment.Summary,
			"parameters": describeParams(experiment.Params), "columns": columns, "frames": experiment.Frames, "errors": experiment.Errors,
		})
		if err != nil {
			return err
		}
	}
	return table.Flush()
}

func describeExperiment(out io.Writer, experiment *sim.Experiment) {
	fmt.Fprintf(out, "%s\n\n%s\n\nUsage:\n  blockrunner sim %s [--set KEY=VALUE ...]\n", experiment.Summary, strings.TrimSpace(experiment.Method), experiment.Name)
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "\nParameters and defaults; a value may be a list (a,b,c) or a range (FIRST:STEP:LAST):")
	for _, param := range experiment.Params {
		fmt.Fprintf(table, "  %s=%s\t%s\n", param.Name, param.Default, paramUsage(param))
	}
	fmt.Fprintln(table, "\nColumns:")
	for _, column := range experiment.Columns {
		fmt.Fprintf(table, "  %s\t%s", column.Name, column.Summary)
		if column.Unit != "" {
			fmt.Fprintf(table, " [%s]", column.Unit)
		}
		fmt.Fprintln(table)
	}
	table.Flush()
	if experiment.Errors > 0 {
		fmt.Fprintf(out, "\nA point stops at %d frames or %d errors.\n", experiment.Frames, experiment.Errors)
	} else if experiment.Frames > 0 {
		fmt.Fprintf(out, "\nA point stops at %d frames.\n", experiment.Frames)
	}
}
