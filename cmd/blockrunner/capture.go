package main

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture"
	"github.com/gr-undertone/undertone/internal/logline"
	"github.com/gr-undertone/undertone/internal/outfile"
)

var captureFormatParam = blocks.Param{Name: "format", Kind: blocks.Text, Summary: capture.FormatHelp + "; by default what the content or the name says, or cf32"}

var errInterrupted = errors.New("interrupted")

func oneArgument(ifMissing string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) == 0 {
			return wrongCallf("%s", ifMissing)
		}
		return noArguments(nil, args[1:])
	}
}

// notef returns a function that tells the user something on behalf of a command.
func notef(command string) func(format string, args ...any) {
	return func(format string, args ...any) {
		logline.Log{Writer: os.Stderr}.Note("blockrunner "+command, fmt.Sprintf(format, args...))
	}
}

// openCapture opens one channel, and gives up on a silent pipe once stop closes.
func openCapture(path, format string, stop <-chan struct{}) (*capture.Reader, error) {
	var reader *capture.Reader
	opened := make(chan error, 1)
	go func() {
		var err error
		reader, err = capture.Open(path, format, 1)
		opened <- err
	}()
	select {
	case err := <-opened:
		return reader, err
	case <-stop:
		return nil, errInterrupted
	}
}

// checkNotInput refuses outputs that would spoil one of the inputs.
func checkNotInput(outputs []string, inputs ...string) error {
	for _, output := range outputs {
		for _, input := range inputs {
			if outfile.Overwrites(output, input) {
				return fmt.Errorf("the output would overwrite the input %s", input)
			}
		}
	}
	return nil
}

var plainWord = regexp.MustCompile(`^[\pL\pN_@%+:,./-][\pL\pN_@%+=:,./#-]*$`)

// shellWord quotes text so that a shell reads it back, and a terminal only shows it.
func shellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	} else if logline.Printable(text) == text && !strings.Contains(text, "\t") {
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	quoted := []byte("$'")
	for _, b := range []byte(text) {
		if b < ' ' || b > '~' || b == '\'' || b == '\\' {
			quoted = fmt.Appendf(quoted, `\x%02x`, b)
		} else {
			quoted = append(quoted, b)
		}
	}
	return string(quoted) + "'"
}

// shellPath also keeps a file's name from looking like a flag.
func shellPath(path string) string {
	if strings.HasPrefix(path, "-") && capture.DataPath(path) != "-" {
		path = "./" + path
	}
	return shellWord(path)
}
