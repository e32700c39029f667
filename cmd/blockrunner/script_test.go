//go:build unix

package main

import (
	"errors"
	"os"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain puts the test binary on the PATH as blockrunner.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"blockrunner": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script", RequireExplicitExec: true,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": scriptExits},
	})
}

// scriptExits is "exits CODE ARGUMENT...": blockrunner ends with that code, and leaves no temporary file.
func scriptExits(script *testscript.TestScript, _ bool, args []string) {
	code := 0
	if err, exit := script.Exec("blockrunner", args[1:]...), new(exec.ExitError); errors.As(err, &exit) {
		code = exit.ExitCode()
	} else {
		script.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		script.Fatalf("the exit code is %d, not %s", code, args[0])
	}
	if left, _ := os.ReadDir(script.Getenv("TMPDIR")); len(left) > 0 {
		script.Fatalf("left behind: %v", left)
	}
}
