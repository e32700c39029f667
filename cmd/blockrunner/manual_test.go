//go:build linux

package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/testenv"
)

func TestManShowsEveryBlock(t *testing.T) {
	root := newRoot()
	root.Example += "\n.so 'a\\fB' --b"
	var warnings strings.Builder
	man := exec.Command(testenv.Program(t, "man"), "--warnings", "-l", "-")
	man.Stdin, man.Stderr, man.Env = strings.NewReader(manualPage(root)), &warnings, append(os.Environ(), "MANWIDTH=400", "LC_ALL=C.UTF-8")
	page, err := man.Output()
	if err != nil || warnings.Len() > 0 {
		t.Fatalf("%v\n%s", err, &warnings)
	}
	wanted := []string{".so 'a\\fB' --b", "blockrunner export systemd FLOWGRAPH\n"}
	for _, spec := range blocks.All() {
		wanted = append(wanted, "blockrunner "+spec.Name+"\n")
		for _, param := range spec.Params {
			wanted = append(wanted, "--"+param.Name)
		}
	}
	for _, want := range wanted {
		if !strings.Contains(string(page), want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}
