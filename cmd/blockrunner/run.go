package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/gr-undertone/undertone/internal/flowgraph"
	"github.com/gr-undertone/undertone/internal/flowgraph/launch"
	"github.com/gr-undertone/undertone/internal/logline"
	"github.com/gr-undertone/undertone/internal/metrics"
)

func init() { commands = append(commands, newRunCommand) }

func newRunCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "run FLOWGRAPH",
		Short: "Run a flowgraph, with a process for each block",
		Long: `Run a flowgraph: a YAML file, or the name of a built-in graph.

The graph is checked first. It runs until its sources end, and then prints each
block's counts. Ctrl-C drains and flushes; a second one abandons the run.`,
		Example: `  blockrunner run --list
  blockrunner run loopback --set snr=-11 --set source.count=100
  blockrunner run replay --set capture=field.cf32 --set sps=8
  blockrunner run station.yaml --host radio --metrics 9100 --log-format json`,
		ValidArgsFunction: completeFlowgraphs,
	}
	settings := addSetFlag(command)
	list := command.Flags().Bool("list", false, "name the built-in graphs")
	show := command.Flags().Bool("show", false, "print the graph's YAML, to start your own from")
	check := command.Flags().Bool("check", false, "check the graph, and run nothing")
	plan := command.Flags().Bool("plan", false, "check the graph, and list the files and endpoints that it would touch")
	host := command.Flags().String("host", "", "start only the blocks that the graph places on the host `NAME` (default all, on this machine)")
	monitoring := addMonitoringFlags(command)
	command.RunE = func(_ *cobra.Command, args []string) error {
		if *list {
			return listFlowgraphs()
		} else if len(args) != 1 {
			return wrongCallf("name one flowgraph: a file, or one of those that --list shows")
		}
		source, err := flowgraph.Find(args[0])
		if err != nil {
			return err
		}
		if *show {
			return showFlowgraph(source)
		}
		graph, err := flowgraph.Load(source, flowgraph.Options{Settings: *settings, Host: *host})
		if err != nil {
			return blameSetting(err)
		}
		defer graph.Close()
		if *plan {
			return printPlan(graph)
		} else if *check {
			return nil
		}
		observe, stopServing, err := monitoring.serve()
		if err != nil {
			return err
		}
		defer stopServing()
		results, err := runGraph(graph, launch.Options{Stdin: os.Stdin, Stdout: os.Stdout, Log: monitoring.log(), Observe: observe, ObserveInterval: metrics.Interval})
		launch.WriteCounts(monitoring.log(), results)
		return blameSetting(err)
	}
	return command
}

// showFlowgraph escapes only characters that YAML forbids, or that could hide a line from its reader.
func showFlowgraph(source flowgraph.Source) error {
	text, err := source.Text()
	if err == nil {
		_, err = fmt.Print(logline.PrintableLines(string(text)))
	}
	return err
}

func printPlan(graph *flowgraph.Graph) error {
	plan, err := graph.Plan()
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	for _, access := range plan {
		fmt.Fprintf(table, "%s\t%s\t%s\n", access.User, access.Action, logline.Printable(access.Target))
	}
	return cmp.Or(err, table.Flush())
}

func addSetFlag(command *cobra.Command) *[]string {
	flag := &listFlag{valueName: "KEY=VALUE"}
	command.Flags().Var(flag, "set", "set a variable of the graph, or BLOCK.PARAMETER; may be repeated")
	return &flag.values
}

// blameSetting makes a fault in a --set the caller's mistake.
func blameSetting(err error) error {
	if fault := new(flowgraph.Error); errors.As(err, &fault) && fault.Setting != "" {
		return wrongCall{err}
	}
	return err
}

func completeFlowgraphs(*cobra.Command, []string, string) (names []string, _ cobra.ShellCompDirective) {
	for _, source := range flowgraph.BuiltIn() {
		names = append(names, source.Name)
	}
	return names, cobra.ShellCompDirectiveDefault
}

func listFlowgraphs() error {
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	for _, source := range flowgraph.BuiltIn() {
		fmt.Fprintf(table, "%s\t%s\n", source.Name, source.Summary())
	}
	return table.Flush()
}

// endingSignals includes a closed terminal, except under nohup.
func endingSignals() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) {
		return []os.Signal{os.Interrupt, syscall.SIGTERM}
	}
	return []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
}

// repeatedSignal is how soon a second signal counts as the first: timeout(1) sends each one twice.
const repeatedSignal = 250 * time.Millisecond

// runGraph runs a graph on this executable. One interrupt drains it, and a second abandons it.
func runGraph(graph *flowgraph.Graph, options launch.Options) (_ []launch.Result, err error) {
	if options.Executable, err = os.Executable(); err != nil {
		return nil, err
	}
	ctx, abandon := context.WithCancelCause(context.Background())
	defer abandon(nil)
	stop, signals := make(chan struct{}), make(chan os.Signal, 1)
	signal.Notify(signals, endingSignals()...)
	go func() {
		<-signals
		close(stop)
		for first := time.Now(); time.Since(first) < repeatedSignal; {
			<-signals
		}
		abandon(errors.New("abandoned before it had drained"))
	}()
	options.Stop = stop
	return launch.Run(ctx, graph, options)
}
