package main

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/flowgraph"
	"github.com/gr-undertone/undertone/internal/metrics"
	"github.com/gr-undertone/undertone/internal/runner"
)

// orphanGrace is how long a block may drain once its parent is gone.
const orphanGrace = 2 * time.Second

type blockCommand struct {
	spec          *blocks.Spec
	settings      map[string]string
	ports         *portFlags
	config        runner.Config
	exitWithStdin bool
	statusFD      int
	privateDir    string
	scratchDir    string
	monitoring    *monitoring
}

func newBlockCommand(spec *blocks.Spec) *cobra.Command {
	b := &blockCommand{spec: spec}
	command := &cobra.Command{
		Use: spec.Name, GroupID: blockGroup, Short: spec.Summary,
		Long:    strings.TrimSpace(spec.Summary+".\n\n"+spec.Doc) + "\n\n" + portHelp,
		Example: "  " + strings.ReplaceAll(spec.Example, "\n", "\n  "),
		Args:    noArguments, RunE: b.run,
	}
	b.settings = addParamFlags(command, spec.Params)
	b.ports = addPortFlags(command, spec)
	flags := command.Flags()
	if len(spec.Inputs) > 1 || (len(spec.Inputs) == 1 && spec.Inputs[0].Repeat != "") {
		flags.DurationVar(&b.config.InputTimeout, "input-timeout", 10*time.Second, "fail when another input holds up the main one for this long; 0 waits for ever")
	}
	flags.StringVar(&b.config.Name, "label", spec.Name, "the block's name in messages")
	b.monitoring = addMonitoringFlags(command)
	flags.BoolVar(&b.exitWithStdin, "exit-with-stdin", false, "drain and exit when standard input closes; the lines stop and abort are obeyed too")
	flags.IntVar(&b.statusFD, "status-fd", 0, "write status events and the closing counts to this descriptor, as JSON lines")
	flags.DurationVar(&b.config.Interval, "status-interval", 0, "time between progress events on --status-fd, and between updates of --metrics (default none, and 1s)")
	flags.StringVar(&b.privateDir, "private-dir", "", "a folder of sockets to remove, if it is empty, after standard input has closed")
	flags.StringVar(&b.scratchDir, "scratch-dir", "", "a flowgraph's own folder of files, to remove after standard input has closed")
	flags.MarkHidden("private-dir")
	flags.MarkHidden("scratch-dir")
	return command
}

func noArguments(_ *cobra.Command, args []string) error {
	switch {
	case len(args) == 0:
		return nil
	case args[0] == "true" || args[0] == "false":
		return wrongCallf("unexpected argument %q; write a switch as --NAME=%s", args[0], args[0])
	}
	return wrongCallf("unexpected argument %q; ports and parameters are flags, such as --in", args[0])
}

func (b *blockCommand) run(*cobra.Command, []string) error {
	instance, err := b.spec.Build(b.settings)
	if err != nil {
		return err
	}
	if b.config.Ports, err = b.ports.configure(instance, b.exitWithStdin); err != nil {
		return err
	}
	for name, port := range b.config.Ports {
		port.Private = b.privateDir != "" && strings.Contains(port.Target, b.privateDir)
		b.config.Ports[name] = port
	}
	observe, stopServing, err := b.monitoring.serve()
	if err != nil {
		return err
	}
	defer stopServing()
	if observe != nil {
		b.config.Observe = func(event runner.Event) { observe(b.config.Name, event) }
		b.config.Interval = cmp.Or(max(b.config.Interval, 0), metrics.Interval)
	}
	b.config.Log, b.config.Progress = b.monitoring.log(), b.statusFD == 0 && !b.monitoring.jsonLog
	if b.statusFD > 0 {
		b.config.Status = os.NewFile(uintptr(b.statusFD), "status")
	}
	var parent parentOrders
	if b.exitWithStdin {
		parent = readOrders(os.Stdin)
	}
	ctx, stop := watchInterrupts(parent)
	b.config.Stop = stop
	counts, err := runner.Run(ctx, instance, b.config)
	select {
	case <-parent.gone:
		if b.privateDir != "" {
			os.Remove(b.privateDir) // the last block to leave succeeds
		}
		flowgraph.RemoveScratch(b.scratchDir)
	default:
	}
	if err == nil && b.statusFD == 0 {
		b.config.Log.Counts(b.config.Name, runner.Summary(counts), counts)
	}
	return err
}

// parentOrders holds channels that close as a parent speaks on standard input, or goes away.
type parentOrders struct{ stop, abort, gone chan struct{} }

func readOrders(stdin io.Reader) parentOrders {
	parent := parentOrders{make(chan struct{}), make(chan struct{}), make(chan struct{})}
	go func() {
		pending := map[string]chan struct{}{"stop": parent.stop, "abort": parent.abort}
		for lines := bufio.NewScanner(stdin); lines.Scan(); {
			if order, ok := pending[lines.Text()]; ok {
				delete(pending, lines.Text())
				close(order)
			}
		}
		io.Copy(io.Discard, stdin) // an overlong line is not the end
		close(parent.gone)
	}()
	return parent
}

// watchInterrupts closes stop at the first signal, or when the parent says stop
// or is gone. It cancels ctx at the next signal, when the parent says abort, or
// when an orphan has had its grace.
func watchInterrupts(parent parentOrders) (ctx context.Context, stop <-chan struct{}) {
	ctx, abandon := context.WithCancel(context.Background())
	stopping := make(chan struct{})
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		select {
		case <-signals:
		case <-parent.stop:
		case <-parent.gone:
		case <-parent.abort:
		}
		select {
		case <-parent.abort: // without stopping first, so that no file is completed
		default:
			close(stopping)
			select {
			case <-signals:
			case <-parent.abort:
			case <-parent.gone:
				time.Sleep(orphanGrace)
			}
		}
		abandon()
		// A write to a stalled pipe cannot be cancelled.
		time.Sleep(orphanGrace)
		os.Exit(exitFailure)
	}()
	return ctx, stopping
}
