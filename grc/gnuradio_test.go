//go:build linux

package grc_test

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/gr-undertone/undertone/internal/testenv"
)

// user is someone with an empty home folder, and blockrunner on their PATH.
type user struct{ home, binary string }

func (u user) blocksDir() string { return filepath.Join(u.home, ".grc_gnuradio") }

// try runs a program in a scratch folder that is also its folder for temporary files.
func (u user) try(t *testing.T, program string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(t.Context(), 3*testenv.Patience)
	defer cancel()
	command := exec.CommandContext(ctx, program, args...)
	command.Dir, command.WaitDelay = testenv.SocketDir(t), 10*time.Second
	command.Env = []string{
		"HOME=" + u.home, "PATH=" + filepath.Dir(u.binary) + ":/usr/bin:/bin", "TMPDIR=" + command.Dir, "XDG_RUNTIME_DIR=" + command.Dir,
		"QT_QPA_PLATFORM=offscreen", "PYTHONDONTWRITEBYTECODE=1", "OPENBLAS_NUM_THREADS=1",
	}
	output, err := command.CombinedOutput()
	return string(output), err
}

func (u user) run(t *testing.T, program string, args ...string) string {
	t.Helper()
	output, err := u.try(t, program, args...)
	if err != nil {
		t.Fatalf("%s %s: %v\n%s", program, strings.Join(args, " "), err, output)
	}
	return output
}

// runCases runs each test_ function of a Python file in a process of its own.
func (u user) runCases(t *testing.T, name string) {
	script, _ := filepath.Abs(filepath.Join("testdata", name+".py"))
	source, err := os.ReadFile(script)
	if err != nil {
		t.Fatal(err)
	}
	for _, match := range regexp.MustCompile(`(?m)^def (test_(\w+))\(`).FindAllStringSubmatch(string(source), -1) {
		t.Run(match[2], func(t *testing.T) {
			t.Parallel()
			if output := u.run(t, testenv.SystemPython, script, match[1]); strings.Contains(output, "Traceback") {
				t.Error(output)
			}
		})
	}
}

func TestWithGNURadio(t *testing.T) {
	testenv.Python(t, "gnuradio.gr, zmq")
	u := user{home: t.TempDir(), binary: testenv.Blockrunner(t)}
	u.run(t, u.binary, "grc", "install")
	for name, test := range map[string]func(*testing.T){
		"launcher":  func(t *testing.T) { u.runCases(t, "launcher") },
		"stock":     func(t *testing.T) { u.runCases(t, "stock") },
		"companion": func(t *testing.T) { testCompanion(t, u) },
		"install":   func(t *testing.T) { testInstall(t, u.binary) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t)
		})
	}
}
