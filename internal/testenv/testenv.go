// Package testenv finds what tests need from outside the repository. A missing
// piece skips the test with a message, except in CI, where it fails it.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/gr-undertone/undertone/internal/cputime"
)

// SystemPython is the interpreter that sees the distribution's GNU Radio and NumPy.
const SystemPython = "/usr/bin/python3"

// Root returns the top folder of the repository.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Dir(filepath.Dir(filepath.Dir(file)))
}

// ProcessorTime is for benchmarks: unlike the clock, it does not count other programs' turns.
func ProcessorTime() time.Duration { return cputime.Used() }

// Missing skips the test, or fails it in CI.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is missing, and CI must run this test", what)
	}
	t.Skipf("skipped: %s is missing", what)
}

// Shared returns a path inside the folder `shared` beside the repository.
func Shared(t testing.TB, path string) string {
	t.Helper()
	full := filepath.Join(Root(), "..", "shared", path)
	if _, err := os.Stat(full); err != nil {
		Missing(t, "../shared/"+path)
	}
	return full
}

// Program returns the path of a program on PATH.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, "the program "+name)
	}
	return path
}

// Python returns the system's Python, once it is known to import the module.
func Python(t testing.TB, module string) string {
	t.Helper()
	if exec.Command(SystemPython, "-c", "import "+module).Run() != nil {
		Missing(t, "the Python module "+module)
	}
	return SystemPython
}

// Blockrunner builds the command and returns its path.
func Blockrunner(t testing.TB) string {
	t.Helper()
	binary := filepath.Join(t.TempDir(), "blockrunner")
	build := exec.Command("go", "build", "-buildvcs=false", "-o", binary, "./cmd/blockrunner")
	build.Dir = Root()
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("go build: %v\n%s", err, output)
	}
	return binary
}
