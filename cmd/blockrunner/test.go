package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"

	"github.com/spf13/cobra"

	"github.com/gr-undertone/undertone/internal/flowgraph"
	"github.com/gr-undertone/undertone/internal/flowgraph/suite"
	"github.com/gr-undertone/undertone/internal/outfile"
)

func init() { commands = append(commands, newTestCommand) }

func newTestCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "test FLOWGRAPH|FOLDER ...",
		Short: "Run flowgraphs and check their expectations",
		Long: `Run flowgraphs and check the expectations that they hold.

A folder stands for every .yaml file below it. A graph with no expectations is
checked but not run. The exit code is 1 if any graph fails, or if none ran.`,
		Example:           "  blockrunner test flowgraphs --junit report.xml\n  blockrunner test loopback --set snr=-11",
		ValidArgsFunction: completeFlowgraphs,
	}
	var options suite.Options
	settings := addSetFlag(command)
	junit := command.Flags().String("junit", "", "also write the results to this `FILE`, as JUnit XML")
	command.Flags().DurationVar(&options.Timeout, "timeout", 0, "time limit for each graph (default its own, or "+flowgraph.DefaultTimeout.String()+")")
	command.RunE = func(_ *cobra.Command, args []string) (err error) {
		if len(args) == 0 {
			return wrongCallf("name a flowgraph or a folder of them")
		}
		var sources []flowgraph.Source
		for _, name := range args {
			found, err := flowgraph.FindAll(name)
			if sources = append(sources, found...); err != nil {
				return err
			}
		}
		if options.Executable, err = os.Executable(); err != nil {
			return err
		}
		options.Settings = *settings
		return testGraphs(sources, options, *junit)
	}
	return command
}

func testGraphs(sources []flowgraph.Source, options suite.Options, junitPath string) error {
	report, err := outfile.CreateWhole(cmp.Or(junitPath, os.DevNull))
	if err != nil {
		return err
	}
	defer report.Abandon()
	ctx, release := signal.NotifyContext(context.Background(), endingSignals()...)
	defer release()
	var outcomes []suite.Outcome
	for _, source := range sources {
		outcome := suite.Test(ctx, source, options)
		if ctx.Err() != nil {
			return errors.New("interrupted")
		}
		if err := blameSetting(outcome.Failure); errors.As(err, new(wrongCall)) {
			return err
		}
		outcome.Print(os.Stdout)
		outcomes = append(outcomes, outcome)
	}
	passed, failed, skipped := suite.Tally(outcomes)
	_, printErr := fmt.Printf("%d passed, %d failed, %d skipped\n", passed, failed, skipped)
	text, err := suite.JUnit(outcomes)
	if err == nil {
		_, err = report.Write(text)
	}
	switch {
	case err != nil:
		return err
	case failed > 0:
		err = fmt.Errorf("%d of %d flowgraphs failed", failed, len(outcomes))
	case passed == 0:
		err = errors.New("nothing was tested: no graph has expectations")
	}
	return cmp.Or(report.Commit(), err, printErr)
}
