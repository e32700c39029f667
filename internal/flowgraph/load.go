package flowgraph

import (
	"cmp"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/suggest"
)

// DefaultTimeout is a test's time limit where the graph sets none.
const DefaultTimeout = time.Minute

// Options say how a graph is to be run.
type Options struct {
	// Settings are VARIABLE=VALUE or BLOCK.PARAMETER=VALUE.
	Settings []string
	// Testing records the ports that the expectations read, and keeps optional ports from dropping.
	Testing bool
	// Host keeps only that host's share of the blocks. Empty runs them all on this machine.
	Host string
	// Elsewhere says that this machine is none of the hosts, so their files are not looked for.
	Elsewhere bool
}

// Graph is a checked flowgraph. Close it to remove its scratch files.
type Graph struct {
	Name    string
	Timeout time.Duration
	// HasExpectations says that a test has something to check.
	HasExpectations bool

	scope
	options Options
	live    bool
	stages  []stageText
}

// stageText is a stage as it is written. Its ports depend on files that earlier stages may write.
type stageText struct {
	nodes                     []*Node
	connections, expectations []*yaml.Node
	skipped                   bool
}

var stageKeys = []string{"blocks", "connections", "expect"}

// Load reads a graph and checks all of it that does not depend on files that it will write itself.
func Load(source Source, options Options) (*Graph, error) {
	text, err := source.Text()
	if err != nil {
		return nil, err
	}
	return loadText(source, text, options)
}

func loadText(source Source, text []byte, options Options) (*Graph, error) {
	g := &Graph{Name: source.Name, scope: scope{source: source}, options: options}
	err := g.read(text, options.Settings)
	for i := 0; err == nil && i < len(g.stages); i++ {
		files := filesToCome
		if i == 0 {
			files = filesNeeded
		}
		if _, err = g.build(i, files); errors.Is(err, errNotYet) {
			err = nil
		}
	}
	if err != nil {
		g.Close()
		return nil, g.named(err)
	}
	return g, nil
}

// Summary returns a graph's own description, or nothing if it is unreadable.
func (s Source) Summary() string {
	text, _ := s.Text()
	root, _ := parseYAML(text)
	if top, _ := readMapping(root, "a flowgraph"); top.has("summary") {
		return top.values["summary"].Value
	}
	return ""
}

// Stages returns how many stages there are. Each runs to its end before the next is built.
func (g *Graph) Stages() int { return len(g.stages) }

// Stage builds a stage, counted from 0. The last is the graph proper.
func (g *Graph) Stage(index int) (*Stage, error) {
	stage, err := g.build(index, filesNeeded)
	return stage, g.named(err)
}

// Close removes the scratch folder, unless the caller chose it.
func (g *Graph) Close() { RemoveScratch(g.folder) }

// Scratch returns the folder that Close removes, if there is one so far.
func (g *Graph) Scratch() string { return g.folder }

// RemoveScratch does the work of Close for a graph whose process was killed. It leaves any other folder alone.
func RemoveScratch(folder string) {
	if strings.HasPrefix(filepath.Base(folder), folderPrefix) {
		os.RemoveAll(folder)
	}
}

func (g *Graph) named(err error) error {
	if fault := new(Error); errors.As(err, &fault) {
		fault.File = g.Name
	}
	return err
}

func (g *Graph) read(text []byte, settings []string) error {
	root, err := parseYAML(text)
	if err != nil {
		return err
	}
	if err := checkVersion(root); err != nil {
		return err
	}
	top, err := readMapping(root, "the flowgraph", slices.Concat([]string{"version", "summary", "live", "timeout", "variables", "hosts", "prepare"}, stageKeys)...)
	if err != nil {
		return err
	}
	if err := g.readSettings(settings); err != nil {
		return err
	}
	if err := g.readVariables(top.values["variables"]); err != nil {
		return err
	}
	if err := g.readHosts(top.values["hosts"]); err != nil {
		return err
	}
	values, err := g.values(top, blocks.Param{Name: "live", Kind: blocks.Bool})
	if err != nil {
		return err
	}
	g.live, g.Timeout = values.Bool("live"), DefaultTimeout
	if top.has("timeout") {
		given, err := g.text(top.values["timeout"])
		if err == nil {
			g.Timeout, err = parseDuration(given)
		}
		if err != nil {
			return err
		}
	}
	if err := g.readPreparations(top.values["prepare"]); err != nil {
		return err
	}
	if err := g.readStage(root, top, false); err != nil {
		return err
	}
	if err := g.checkSettingsUsed(); err != nil {
		return err
	}
	g.stages = slices.DeleteFunc(g.stages, func(stage stageText) bool { return stage.skipped })
	g.HasExpectations = slices.ContainsFunc(g.stages, func(stage stageText) bool { return len(stage.expectations) > 0 })
	return g.checkChosenHost()
}

// checkVersion comes before all else: a newer file may have keys that this build does not know.
func checkVersion(root *yaml.Node) error {
	top, err := readMapping(root, "a flowgraph")
	if err != nil {
		return err
	}
	if !top.has("version") {
		return at(root).errorf("a flowgraph needs the line \"version: %d\"", Version)
	}
	given := at(top.values["version"])
	if _, err := (blocks.Param{Kind: blocks.Int, Min: 1, Max: Version}).Parse(given.text); err != nil {
		return given.errorf("the flowgraph has version %q, and this build reads up to %d", given.text, Version)
	}
	return nil
}

// parseDuration takes seconds, or a number with its unit.
func parseDuration(given value) (time.Duration, error) {
	text := strings.ReplaceAll(given.text, " ", "")
	for _, unit := range []string{"", "s"} {
		if duration, err := time.ParseDuration(text + unit); err == nil && duration >= 0 {
			return duration, nil
		}
	}
	return 0, given.errorf("%q is not a time such as 30s or 2m", given.text)
}

func (g *Graph) readPreparations(node *yaml.Node) error {
	entries, err := readList(node, "prepare")
	if err != nil {
		return err
	}
	for _, entry := range entries {
		fields, err := readMapping(entry, "a stage", append([]string{"unless-set"}, stageKeys...)...)
		if err != nil {
			return err
		}
		skipped := false
		if fields.has("unless-set") {
			name := at(fields.values["unless-set"])
			if _, err := g.lookUp(name, name.text); err != nil {
				return err
			}
			_, skipped = g.settings[name.text]
		}
		if err := g.readStage(entry, fields, skipped); err != nil {
			return err
		}
	}
	return nil
}

func (g *Graph) readStage(whole *yaml.Node, fields mapping, skipped bool) error {
	declared, err := readMapping(fields.values["blocks"], "blocks")
	if err != nil {
		return err
	}
	if len(declared.keys) == 0 {
		return at(cmp.Or(fields.values["blocks"], whole)).errorf("there are no blocks")
	}
	if len(g.allNodes())+len(declared.keys) > maxBlocks {
		return tooManyBlocks(declared.keys[0])
	}
	stage := stageText{skipped: skipped}
	for _, name := range declared.keys {
		if other := g.node(name.text); other != nil {
			return name.errorf("there is a block called %s already, on line %d", name.text, other.declared.line)
		}
		node, err := g.readNode(name, declared.values[name.text])
		if err != nil {
			return err
		}
		stage.nodes = append(stage.nodes, node)
	}
	if stage.connections, err = readList(fields.values["connections"], "connections"); err != nil {
		return err
	}
	stage.expectations, err = readList(fields.values["expect"], "expect")
	g.stages = append(g.stages, stage)
	return err
}

func tooManyBlocks(place value) error {
	return place.errorf("the flowgraph is over the limit of %d blocks", maxBlocks)
}

func (g *Graph) allNodes() (nodes []*Node) {
	for _, stage := range g.stages {
		nodes = append(nodes, stage.nodes...)
	}
	return nodes
}

func (g *Graph) node(name string) *Node { return findNode(g.allNodes(), name) }

func (g *Graph) checkSettingsUsed() error {
	for _, key := range slices.Sorted(maps.Keys(g.settings)) {
		switch name, _, isParam := strings.Cut(key, "."); {
		case isParam && g.node(name) == nil:
			return g.settings[key].errorf("there is no block %q%s", name, suggest.Hint(name, nodeNames(g.allNodes())))
		case !isParam && !slices.Contains(g.variableNames(), name):
			return g.settings[key].errorf("there is no variable %q%s", name, suggest.Hint(name, g.variableNames()))
		}
	}
	return nil
}
