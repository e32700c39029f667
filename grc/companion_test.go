//go:build linux

package grc_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/grcfiles"
)

// everyKind declares what no block may have yet, but the generator must handle.
var everyKind = &blocks.Spec{
	Name: "every-kind", Family: "test", Summary: "Costs $5: \"quoted\"", Doc: "One\nparagraph.",
	Inputs: []blocks.Port{
		{Name: "in", Type: blocks.Float, Width: "width", Repeat: "copies"},
		{Name: "side", Type: blocks.Byte, Optional: true, Sized: true},
		{Name: "notes", Type: blocks.Stats, Repeat: "copies"},
	},
	Params: []blocks.Param{
		{Name: "width", Kind: blocks.Int, Min: 1, Max: 8},
		{Name: "copies", Kind: blocks.Int, Default: "2", Min: 1, Max: 3},
		{Name: "lambda", Kind: blocks.Real, Default: "-0.5", Live: true},
		{Name: "id", Kind: blocks.Choice, Default: "b", Choices: []string{"a", "b"}, Live: true},
		{Name: "mode", Kind: blocks.Choice, Choices: []string{"1", "on"}},
		{Name: "list", Kind: blocks.Reals, Default: "1 2", Min: 0, Max: 5},
		{Name: "flag", Kind: blocks.Bool},
	},
}

// testCompanion compiles the installed examples, and runs them and what else needs GRC.
func testCompanion(t *testing.T, u user) {
	if err := os.WriteFile(filepath.Join(u.blocksDir(), grcfiles.DefinitionName(everyKind)), grcfiles.Definition(everyKind, ""), 0o600); err != nil {
		t.Fatal(err)
	}
	examples, _ := filepath.Glob(filepath.Join(u.blocksDir(), grcfiles.ExamplesDir, "*.grc"))
	output := u.run(t, "grcc", append([]string{"-o", filepath.Join(u.home, "compiled")}, examples...)...)
	if compiled, _ := filepath.Glob(filepath.Join(u.home, "compiled", "*.py")); len(examples) < 5 || len(compiled) != len(examples) || strings.Contains(output, "undertone_") {
		t.Fatalf("compiled %d of %d examples:\n%s", len(compiled), len(examples), output)
	}
	u.runCases(t, "companion")
}
