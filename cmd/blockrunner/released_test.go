//go:build unix

package main

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"go.yaml.in/yaml/v3"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/flowgraph"
	"github.com/gr-undertone/undertone/internal/grcfiles"
	"github.com/gr-undertone/undertone/internal/sim"
	"github.com/gr-undertone/undertone/internal/version"
)

// Each folder in here is what one release wrote or shipped. Never change one.
const releases = "testdata/released"

var recordNames = flag.Bool("record-names", false, "store this version's names under "+releases)

// publicNames lists what users' scripts, flowgraphs and .grc files may hold, as "KIND OWNER: NAME ...".
func publicNames() map[string][]string {
	names := map[string][]string{}
	add := func(group, name string) { names[group] = append(names[group], name) }
	addParams := func(owner string, params []blocks.Param) {
		for _, param := range params {
			add("parameters of "+owner, param.Name)
			for _, choice := range param.Choices {
				add("parameters of "+owner, param.Name+"="+choice)
			}
		}
	}
	var walk func(*cobra.Command)
	walk = func(command *cobra.Command) {
		command.InitDefaultHelpFlag()
		command.Flags().VisitAll(func(f *pflag.Flag) { add("flags of "+command.CommandPath(), f.Name) })
		for _, child := range command.Commands() {
			walk(child)
		}
	}
	walk(newRoot())
	for _, source := range flowgraph.BuiltIn() {
		add("flowgraphs", source.Name)
	}
	for _, experiment := range sim.All() {
		addParams(experiment.Name, experiment.Params)
		for _, column := range experiment.Columns {
			add("columns of "+experiment.Name, column.Name)
		}
	}
	for _, spec := range blocks.All() {
		for side, ports := range map[string][]blocks.Port{"inputs": spec.DeclaredInputs(), "outputs": spec.Outputs} {
			streams := 0 // GRC knows a stream port by its number
			for _, port := range ports {
				if add(side+" of "+spec.Name, port.Name+"/"+port.Type.Name); port.Type.IsStream() {
					add(side+" of "+spec.Name, fmt.Sprint(port.Name, "/", streams))
					streams++
				}
			}
		}
		addParams(spec.Name, spec.Params)
		var definition struct {
			ID         string
			Parameters []struct{ ID string }
		}
		yaml.Unmarshal(grcfiles.Definition(spec, ""), &definition)
		for _, param := range definition.Parameters {
			add("GRC block "+definition.ID, param.ID)
		}
	}
	return names
}

func TestReleasedNamesStillExist(t *testing.T) {
	current := publicNames()
	if *recordNames {
		var lines []string
		for group, names := range current {
			lines = append(lines, group+": "+strings.Join(names, " ")+"\n")
		}
		slices.Sort(lines)
		os.MkdirAll(filepath.Join(releases, version.Number), 0o777)
		os.WriteFile(filepath.Join(releases, version.Number, "names.txt"), []byte(strings.Join(lines, "")), 0o666)
	}
	for _, path := range released(t, "names.txt") {
		text, _ := os.ReadFile(path)
		for line := range strings.Lines(string(text)) {
			group, names, _ := strings.Cut(line, ": ")
			for name := range strings.FieldsSeq(names) {
				if !slices.Contains(current[group], name) {
					t.Errorf("%s: %s has gone from the %s", path, name, group)
				}
			}
		}
	}
}

func released(t *testing.T, pattern string) []string {
	paths, _ := filepath.Glob(filepath.Join(releases, "*", pattern))
	if len(paths) == 0 {
		t.Fatalf("no release holds %s", pattern)
	}
	return paths
}

func TestReleasedFlowgraphsStillOpen(t *testing.T) {
	for _, folder := range released(t, "flowgraphs") {
		sources, err := flowgraph.FindAll(folder)
		if err != nil {
			t.Fatal(err)
		}
		for _, source := range sources {
			if graph, err := flowgraph.Load(source, flowgraph.Options{Testing: true}); err != nil {
				t.Error(err)
			} else {
				graph.Close()
			}
		}
	}
}

// These graphs use the release's profiles and weights, and expect what it made of them.
func TestReleasedFilesMeanTheSame(t *testing.T) {
	if output, err := exec.Command("blockrunner", append([]string{"test"}, released(t, "uses-*.yaml")...)...).CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}
