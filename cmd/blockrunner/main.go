// Command blockrunner runs the blocks of gr-undertone, alone or as flowgraphs.
package main

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/gr-undertone/undertone/blocks"
	_ "github.com/gr-undertone/undertone/blocks/all"
	"github.com/gr-undertone/undertone/internal/suggest"
)

// The exit codes, beside 0.
const (
	exitFailure   = 1
	exitWrongCall = 2
)

// The groups in the help.
const (
	commandGroup = "commands"
	blockGroup   = "blocks"
)

// commands holds a constructor for each command; their files add them in init.
var commands []func() *cobra.Command

// wrongCall marks an error as the caller's mistake.
type wrongCall struct{ error }

func wrongCallf(format string, args ...any) error { return wrongCall{fmt.Errorf(format, args...)} }

func main() { os.Exit(execute()) }

func execute() int {
	// A closed pipe must end as an error, with sockets and files cleaned up.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	root := newRoot()
	parsed := false
	root.PersistentPreRunE = func(command *cobra.Command, _ []string) error {
		err := command.ValidateRequiredFlags()
		parsed = err == nil
		return err
	}
	command, err := root.ExecuteC()
	if err == nil {
		return 0
	}
	logOf(command).Failure(command.CommandPath(), err)
	if !parsed || errors.As(err, new(wrongCall)) || errors.As(err, new(*blocks.ParamError)) {
		return exitWrongCall
	}
	return exitFailure
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "blockrunner",
		Short: "Radio blocks for signals under the noise, or under the radio's own transmitter",
		Example: `  blockrunner demo
  blockrunner decode capture.cf32 --profile n120 --sps 8
  blockrunner qcsp-rx --sps 8 --in tcp://127.0.0.1:5555 --out -`,
		Version:       versionText(),
		SilenceUsage:  true,
		SilenceErrors: true,
		Args:          cobra.ArbitraryArgs,
		RunE:          unknownCommand,
	}
	root.FParseErrWhitelist.UnknownFlags = true // a mistyped command is the cause, not its flags
	root.AddGroup(&cobra.Group{ID: commandGroup, Title: "Commands:"}, &cobra.Group{ID: blockGroup, Title: "Blocks:"})
	root.SetHelpCommandGroupID(commandGroup)
	root.SetCompletionCommandGroupID(commandGroup)
	for _, newCommand := range commands {
		command := newCommand()
		command.GroupID = commandGroup
		root.AddCommand(command)
	}
	for _, spec := range blocks.All() {
		root.AddCommand(newBlockCommand(spec))
	}
	return root
}

func unknownCommand(parent *cobra.Command, args []string) error {
	if len(args) == 0 {
		fmt.Fprint(os.Stderr, parent.UsageString()+"\n")
		return wrongCallf("name a command")
	}
	var names []string
	for _, command := range parent.Commands() {
		names = append(names, command.Name())
	}
	return wrongCallf("unknown command or block %q%s", args[0], suggest.Hint(args[0], names))
}
