package flowgraph

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	_ "github.com/gr-undertone/undertone/blocks/all"
)

// load takes a graph with "|" for its line ends.
func load(t *testing.T, text string, options Options) (*Graph, error) {
	t.Chdir(t.TempDir())
	os.Mkdir("sub", 0o700)
	os.WriteFile("sub/in.cf32", nil, 0o600)
	os.WriteFile("sub/g.yaml", []byte(strings.ReplaceAll(text, "|", "\n")), 0o600)
	graph, err := Load(Source{Name: "sub/g.yaml"}, options)
	if err == nil {
		t.Cleanup(graph.Close)
	}
	return graph, err
}

func lastStage(t *testing.T, text string, options Options) *Stage {
	t.Helper()
	graph, err := load(t, text, options)
	if err != nil {
		t.Fatal(err)
	}
	stage, err := graph.Stage(graph.Stages() - 1)
	if err != nil {
		t.Fatal(err)
	}
	return stage
}

// Each of these ends on the line whose number is in its name.
const (
	blocks2 = "version: 1|blocks:|"
	links5  = blocks2 + "  a: signal-source|  b: channel|connections:|"
	expect7 = links5 + "  - a -> b|expect:|"
)

func TestFaultsAreNamedWithTheirLine(t *testing.T) {
	bomb := "version: 1|variables:|  v0: " + strings.Repeat("x", 1000)
	for i := range 9 {
		bomb += fmt.Sprintf("|  v%d: %s", i+1, strings.Repeat(fmt.Sprintf("$v%d", i), 10))
	}
	wide, crowd := bomb[:strings.Index(bomb, "|  v4:")], blocks2
	for i := range maxBlocks + 1 {
		wide, crowd = wide+fmt.Sprintf("|  w%d: $v3", i), crowd+fmt.Sprintf("  b%d: add|", i)
	}
	for _, c := range [][2]string{
		{wide, "over the limit of 64 MiB in all"},
		{crowd, ":3: the flowgraph is over the limit of 512 blocks"},
		{links5 + strings.Repeat("  - a -> ./x|", maxBlocks), "over the limit of 512 blocks"},
		{links5 + strings.Repeat("  - a -> b|", maxEntries+1), ":6: connections is over the limit of 4096 entries"},
		{"# nothing", ": the file is empty"},
		{"version: 1|summary: caf\xe9", ":2: the text is in a legacy encoding"},
		{"version:\u00a01|blocks: {}", ":2: there are no blocks"},
		{"- a", ":1: a flowgraph must be a map"},
		{"blocks: {}", `:1: a flowgraph needs the line "version: 1"`},
		{"version: 2|hosts: {}", `:1: the flowgraph has version "2", and this build reads up to 1`},
		{"version: 1|block:", `:2: unknown key "block" in the flowgraph; did you mean blocks?`},
		{"version: 1", ":1: there are no blocks"},
		{"version: 1|timeout: soon", `:2: "soon" is not a time`},
		{"version: 1|live: maybe", `:2: live: "maybe" is neither true nor false`},
		{"version: 1|---|version: 1", ":2: a second YAML document"},
		{"version: 1|variables:|  a: &a [*a]", ":3: the YAML is nested deeper"},
		{bomb, ":7: the value is over the limit"},
		{blocks2 + "\ta: channel", ":3: a.in is not connected"},
		{blocks2 + "  a: {seed: ${x}}", "write $name"},
		{blocks2 + "  a:|    type: chanel", `:4: unknown block "chanel"; did you mean channel?`},
		{blocks2 + "  a.b: channel", `:3: "a.b" cannot name a block`},
		{blocks2 + "  a: add|  a: add", `:4: "a" is in blocks twice, first on line 3`},
		{blocks2 + "  channel:|    seed: 1|    snr: 3", ":5: block channel: parameter snr: channel has no such parameter"},
		{blocks2 + "  channel:|    seed: 1|    bits: 99", ":5: block channel: parameter bits: 99 is outside the range"},
		{blocks2 + "  channel:|    seed: {a: 1}", ":4: expected a value or a list"},
		{blocks2 + "  channel:|    seed: $sed", `:4: unknown variable "sed"`},
		{blocks2 + "  channel:|    seed: 1|    tones: [9]", ":5: block channel: parameter tones: 9 is outside the band"},
		{blocks2 + "  file-source:", ":3: block file-source: parameter path: it is required"},
		{blocks2 + "  file-source:|    path: gone.cf32", ":4: block file-source: open sub/gone.cf32"},
		{blocks2 + "  a: {type: signal-source, width: 2}|  b: channel|connections: [a -> b]", ":5: a.out sends vectors of length 2, and b.in takes vectors of length 1"},
		{blocks2 + "  a: frame-source|  b: channel|connections: [a -> b]", ":5: a.out sends payload frames, and b.in takes a complex stream"},
		{blocks2 + "  a: signal-source|  b: add|  c: channel|connections:|  - a -> b -> c -> b.in2", ":7: the cycle b -> c -> b would wait for itself"},
		{blocks2 + "  a: delay|  b: channel|connections:|  - a -> b -> a", ":6: the cycle a -> b -> a would never end"},
		{blocks2 + "  a: signal-source|  b: add|  c: {type: delay, items: 0}|connections:|  - a -> b -> c -> b.in2", "would wait for itself"},
		{links5 + "  - a -> b", ":4: b.out is not connected"},
		{links5 + "  - a, b", ":6: expected a connection"},
		{links5 + "  - a -> c", `:6: there is no block "c"`},
		{links5 + "  - a -> b -> result.cf32", "a file is written ./result.cf32"},
		{links5 + "  - a -> b.inn", `:6: block b (channel) has no input "inn"; did you mean in?`},
		{links5 + "  - b -> a", ":6: block a (signal-source) has no input"},
		{links5 + "  - a -> b|  - a -> b", ":7: b.in is connected already, on line 6"},
		{links5 + "  - a -> udp://x:1", ":6: endpoint udp://x:1"},
		{links5 + "  - ./gone -> b", ":6: sub/gone: no such file"},
		{links5 + "  - a -> ./x|  - ./in.cf32 -> b -> ./x", ":7: a.out and b.out both write sub/x"},
		{links5 + "  - a -> -|  - ./in.cf32 -> b -> ../sub/in.cf32", ":7: sub/in.cf32 is both read and written"},
		{blocks2 + "  a: signal-source|  b: {type: rls-sic, save-weights: x}|connections: [a -> b -> -, a -> b.ref, a -> ./x]", "b and a.out recorder both write sub/x"},
		{links5 + "  - {from: a, to: b, key: k}", ":6: key applies only to a stream on an endpoint"},
		{links5 + "  - {from: a, to: ./x, format: wav}", ":6: unknown sample format"},
		{links5 + "  - {from: a}", ":6: a connection needs both from and to"},
		{links5 + "  - a -> b -> -|  - {from: a, to: ipc://x, tags: false}", ":7: a.out cannot also feed b"},
		{expect7 + "  - {port: b}", ":8: an expectation needs a port and one of"},
		{expect7 + "  - {port: b, cont: 1}", "did you mean count?"},
		{expect7 + "  - {port: b.in, count: 1}", `:8: block b (channel) has no output "in"`},
		{expect7 + "  - {port: b, payloads: [aa]}", ":8: payloads does not apply to b.out"},
		{expect7 + "  - {port: b, count: 1, tolerance: 1}", ":8: tolerance goes with equals"},
		{expect7 + "  - {port: b, count: {}}", ":8: the bound on count needs"},
		{expect7 + "  - {port: b, equals: a.ou}", `:8: equals: "sub/a.ou" is neither an output of a block nor a file`},
		{expect7 + "  - {block: c, counts: {in: 1}}", `:8: there is no block "c"`},
	} {
		_, err := load(t, c[0], Options{Testing: true})
		if err == nil || !strings.HasPrefix(err.Error(), "sub/g.yaml") || !strings.Contains(err.Error(), c[1]) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%.200s\n got %v\nwant %s", c[0], err, c[1])
		}
	}
}

func TestFaultsInSettings(t *testing.T) {
	for setting, want := range map[string]string{
		"snr":        "sub/g.yaml: with --set snr: expected VARIABLE=VALUE",
		"snrr=1":     `sub/g.yaml: with --set snrr=1: there is no variable "snrr"; did you mean snr?`,
		"snr=x":      `sub/g.yaml:3: with --set snr=x: block b: parameter snr-db: "x" is not a finite number`,
		"chan.cfo=1": `sub/g.yaml: with --set chan.cfo=1: there is no block "chan"`,
		"b.cf=1":     "sub/g.yaml: with --set b.cf=1: block b: parameter cf: channel has no such parameter; did you mean cfo?",
	} {
		_, err := load(t, "version: 1|variables: {snr: 1}|blocks: {b: {type: channel, snr-db: $snr}}|connections: ['- -> b -> -']", Options{Settings: []string{setting}})
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v\nwant %s", err, want)
		}
	}
}

func TestValuesAndPaths(t *testing.T) {
	stage := lastStage(t, `version: 1
variables: {stem: out, mine: ignored, tone: 0.1, name: "${stem}-$$.cf32"}
blocks:
  a: &common {type: channel, seed: 010, tones: [$tone, 0.2], snr-db: }
  b: {<<: *common, seed: 2}
  c: {type: file-sink, path: $name}
  d: {type: file-sink, path: $mine/x}
  e: {type: file-sink, path: ignored}
  f: {type: file-sink, path: $scratch/y}
connections: [./in.cf32 -> a -> b -> c, b -> d, b -> e, b -> f]`, Options{Settings: []string{"mine=here", "e.path=there", "b.cfo=3", "scratch=kept"}})
	var got []string
	for _, node := range stage.Nodes {
		got = append(got, filepath.ToSlash(fmt.Sprint(node.Settings)))
	}
	want := []string{
		"map[seed:010 snr-db: tones:[0.1, 0.2]]", "map[cfo:3 seed:2 snr-db: tones:[0.1, 0.2]]",
		"map[path:sub/out-$.cf32]", "map[path:here/x]", "map[path:there]", "map[path:kept/y]",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestWhoWaitsAndWhoDrops(t *testing.T) {
	const text = `version: 1
variables: {live: false}
live: $live
blocks: {sic: rls-sic, ref: signal-source, log: frame-sink}
connections:
  - ipc://radio -> sic -> ipc://clean
  - {from: ref, to: sic.ref, on-full: block}
  - sic.stats -> log`
	for _, c := range []struct {
		options Options
		want    string
	}{
		{Options{}, "log.in drop, ref.out block 1, sic.in ipc://radio block, sic.out ipc://clean block 1, sic.ref block, sic.stats block 1"},
		{Options{Testing: true}, "log.in block, ref.out block 1, sic.in ipc://radio block, sic.out ipc://clean block 1, sic.ref block, sic.stats block 1"},
		{Options{Settings: []string{"live=true"}}, "log.in drop, ref.out block 1, sic.in ipc://radio drop, sic.out ipc://clean drop 0, sic.ref block, sic.stats block 1"},
	} {
		if got := policies(lastStage(t, text, c.options)); got != c.want {
			t.Errorf("%+v:\n got %s\nwant %s", c.options, got, c.want)
		}
	}
}

func TestBuiltInAndDocumentedGraphsAreSound(t *testing.T) {
	for _, source := range BuiltIn() {
		graph, err := Load(source, Options{Testing: true})
		if err != nil {
			t.Error(err)
			continue
		}
		if graph.Close(); source.Summary() == "" {
			t.Errorf("%s has no summary", source.Name)
		}
	}
	manual, _ := os.ReadFile("../../docs/flowgraphs.md")
	deploying, _ := os.ReadFile("../../docs/deploying.md")
	manual = append(manual, deploying...)
	examples := regexp.MustCompile("(?s)```yaml\n(version.*?)```").FindAllSubmatch(manual, -1)
	if len(examples) == 0 {
		t.Error("the manual has no example")
	}
	for _, example := range examples {
		if _, err := load(t, string(example[1]), Options{Testing: true}); err != nil {
			t.Error(err)
		}
	}
}
