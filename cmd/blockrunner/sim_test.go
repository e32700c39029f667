//go:build unix

package main

import (
	"bufio"
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/testenv"
)

var shortSim = []string{"sim", "qcsp-detection", "--json", "--set", "n=4", "--set", "score=peak", "--set", "snr-db=-8,-3", "--errors", "50"}

func simOutput(t *testing.T, folder, program string, args ...string) string {
	t.Helper()
	var stderr bytes.Buffer
	command := exec.Command(program, args...)
	command.Dir, command.Stderr, command.Env = folder, &stderr, append(os.Environ(), "HOME="+folder)
	stdout, err := command.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", args, err, &stderr)
	}
	return string(stdout)
}

func TestGNUParallelGivesTheSameRows(t *testing.T) {
	parallel, folder := testenv.Program(t, "parallel"), t.TempDir()
	call := append(slices.Clone(shortSim), "--frames", "3000")
	want := simOutput(t, folder, "blockrunner", call...)
	simOutput(t, folder, parallel, slices.Concat([]string{"blockrunner"}, call, strings.Fields("--shard {}/3 --save part{}.sim ::: 1 2 3"))...)
	parts, _ := filepath.Glob(filepath.Join(folder, "part*.sim"))
	if got := simOutput(t, folder, "blockrunner", append([]string{"sim", "--json", "--merge"}, parts...)...); got != want || want == "" {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestCtrlCKeepsTheRunAndSaysHowToResume(t *testing.T) {
	folder := t.TempDir()
	var stderr bytes.Buffer
	command := exec.Command("blockrunner", append(slices.Clone(shortSim), "--frames", "1e9")...)
	command.Stderr, command.Env = &stderr, append(os.Environ(), "TMPDIR="+folder)
	stdout, _ := command.StdoutPipe()
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	lines := bufio.NewScanner(stdout)
	lines.Scan()
	first := lines.Text()
	command.Process.Signal(os.Interrupt)
	for lines.Scan() {
		if !strings.Contains(lines.Text(), `"partial":true`) {
			t.Errorf("an unfinished point gave %s", lines.Text())
		}
	}
	command.Wait()
	hint := regexp.MustCompile(`blockrunner sim --resume (\S+)`).FindStringSubmatch(stderr.String())
	if command.ProcessState.ExitCode() != exitFailure || hint == nil {
		t.Fatalf("%v: %s", command.ProcessState, &stderr)
	}
	resumed := exec.Command("blockrunner", "sim", "--json", "--resume", hint[1])
	stdout, _ = resumed.StdoutPipe()
	if err := resumed.Start(); err != nil {
		t.Fatal(err)
	}
	again, _ := bufio.NewReader(stdout).ReadString('\n')
	resumed.Process.Kill()
	resumed.Wait()
	if again != first+"\n" || !strings.Contains(first, `"errors":50`) {
		t.Errorf("got %swant %s", again, first)
	}
}
