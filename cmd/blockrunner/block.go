package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/gr-undertone/undertone/blocks"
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
	flags.BoolVar(&b.exitWithStdin, "exit-with-stdin", false, "drain and exit when standard input closes")
	flags.IntVar(&b.statusFD, "status-fd", 0, "write status events and the closing counts to this descriptor, as JSON lines")
	flags.StringVar(&b.privateDir, "private-dir", "", "a folder of sockets to remove, if it is empty, after standard input has closed")
	flags.MarkHidden("private-dir")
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
	b.config.Log, b.config.Progress = os.Stderr, b.statusFD == 0
	if b.statusFD > 0 {
		b.config.Status = os.NewFile(uintptr(b.statusFD), "status")
	}
	var orphaned chan struct{}
	if b.exitWithStdin {
		orphaned = make(chan struct{})
		go func() {
			io.Copy(io.Discard, os.Stdin)
			close(orphaned)
		}()
	}
	ctx, stop := watchInterrupts(orphaned)
	b.config.Stop = stop
	counts, err := runner.Run(ctx, instance, b.config)
	select {
	case <-orphaned:
		if b.privateDir != "" {
			os.Remove(b.privateDir) // the last block to leave succeeds
		}
	default:
	}
	if err == nil && b.statusFD == 0 {
		fmt.Fprintf(os.Stderr, "%s: %s\n", b.config.Name, runner.Summary(counts))
	}
	return err
}

// watchInterrupts closes stop at the first signal or when orphaned closes, and
// cancels ctx at the second signal or when an orphan has had its grace.
func watchInterrupts(orphaned <-chan struct{}) (ctx context.Context, stop <-chan struct{}) {
	ctx, abandon := context.WithCancel(context.Background())
	stopping := make(chan struct{})
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		select {
		case <-signals:
		case <-orphaned:
		}
		close(stopping)
		select {
		case <-signals:
		case <-orphaned:
			time.Sleep(orphanGrace)
		}
		abandon()
		// A write to a stalled pipe cannot be cancelled.
		time.Sleep(orphanGrace)
		os.Exit(exitFailure)
	}()
	return ctx, stopping
}
