//go:build unix

package main

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/gr-undertone/undertone/internal/testenv"
)

func blockExitCode(err error) int {
	if exit := new(exec.ExitError); errors.As(err, &exit) {
		return exit.ExitCode()
	}
	return 0
}

func TestBlockProcess(t *testing.T) {
	binary := testenv.Blockrunner(t)
	t.Run("endings", func(t *testing.T) { testBlockEndings(t, binary) })
	t.Run("wrong calls", func(t *testing.T) { testBlockWrongCalls(t, binary) })
}

func testBlockEndings(t *testing.T, binary string) {
	for name, c := range map[string]struct {
		end    func(*os.Process, io.WriteCloser)
		drains bool
	}{
		"SIGINT":       {func(p *os.Process, _ io.WriteCloser) { p.Signal(os.Interrupt) }, true},
		"SIGTERM":      {func(p *os.Process, _ io.WriteCloser) { p.Signal(syscall.SIGTERM) }, true},
		"stop":         {func(_ *os.Process, stdin io.WriteCloser) { io.WriteString(stdin, "stop\n") }, true},
		"closed stdin": {func(_ *os.Process, stdin io.WriteCloser) { stdin.Close() }, true},
		"abort":        {func(_ *os.Process, stdin io.WriteCloser) { io.WriteString(stdin, "abort\n"); stdin.Close() }, false},
	} {
		dir := testenv.SocketDir(t)
		out := filepath.Join(dir, "out.cf32")
		os.WriteFile(out, []byte("older"), 0o600)
		command := exec.CommandContext(t.Context(), binary, "delay", "--items", "3", "--in", "@ipc://"+dir+"/in", "--out", out, "--exit-with-stdin", "--status-fd", "2")
		log := &testenv.Log{}
		command.Stderr = log
		stdin, _ := command.StdinPipe()
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		log.Await(t, `"open"`)
		c.end(command.Process, stdin)
		code := blockExitCode(command.Wait())
		data, _ := os.ReadFile(out)
		if c.drains && (code != 0 || len(data) != 3*8) || !c.drains && (code != exitFailure || string(data) != "older") {
			t.Errorf("%s: exit %d, and the file holds %q\n%s", name, code, data, log)
		}
		if left, _ := os.ReadDir(dir); len(left) != 1 {
			t.Errorf("%s: left behind: %v", name, left)
		}
	}
}

func testBlockWrongCalls(t *testing.T, binary string) {
	for call, want := range map[string]string{
		"add --in a --out b":                        "--in2 is required",
		"add --in a --in2 a --in3 a --out b":        "the ports are in, in2, out",
		"add --in - --in2 - --out b":                "standard input is already in use",
		"add --inputs 99":                           "outside the range",
		"delay --in udp://a:1 --out b":              "only tcp:// and ipc://",
		"delay --in a --out b --on-full maybe":      "neither block nor drop",
		"delay --in a --out b --subscribers outt=2": `unknown port "outt"`,
		"delay --in a --out b --tags false":         "--NAME=false",
		"delay --in a --out b --format cf33":        "cf33",
		"dellay --in a":                             "did you mean delay",
	} {
		command := exec.Command(binary, strings.Fields(call)...)
		command.Dir = t.TempDir()
		output, err := command.CombinedOutput()
		if blockExitCode(err) != exitWrongCall || !strings.Contains(string(output), want) || strings.Count(string(output), "\n") != 1 {
			t.Errorf("%s: %v, %q; want one line with %q", call, err, output, want)
		}
	}
}
