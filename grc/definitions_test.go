package grc_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	_ "github.com/gr-undertone/undertone/blocks/all"
	"github.com/gr-undertone/undertone/grc"
	"github.com/gr-undertone/undertone/internal/grcfiles"
	"github.com/gr-undertone/undertone/internal/version"
)

func TestDefinitionsAreCurrent(t *testing.T) {
	for _, spec := range blocks.All() {
		name := grcfiles.DefinitionName(spec)
		if stored, _ := os.ReadFile(name); !bytes.Equal(stored, grcfiles.Definition(spec, "")) {
			t.Errorf("grc/%s is stale; run go generate ./...", name)
		}
	}
	if stored, _ := filepath.Glob(grcfiles.DefinitionPattern); len(stored) != len(blocks.All()) {
		t.Errorf("grc/ holds %d definitions for %d blocks; run go generate ./...", len(stored), len(blocks.All()))
	}
}

func TestLauncherHasTheBinarysVersion(t *testing.T) {
	source, _ := grc.Files.ReadFile("undertone/_process.py")
	if !bytes.Contains(source, []byte("\nVERSION = \""+version.Number+"\"\n")) {
		t.Errorf("set VERSION in grc/undertone/_process.py to %s", version.Number)
	}
}
