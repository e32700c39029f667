package flowgraph

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
	"pgregory.net/rapid"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/testenv"
)

// leavesFolder matches a path that would have the check open a file outside the test's own folder.
var leavesFolder = regexp.MustCompile(`(^|[^.:/\w])/|\.\.|\\`)

func FuzzLoad(f *testing.F) {
	for _, seed := range []string{
		expect7 + "  - {port: b, count: {min: 1}, from: -5, power-db: 0, relative-to: a}|  - {block: b, counts: {in: 1}}",
		"version: 1|live: true|timeout: 2m|variables: {x: 1, y: '${x}$$'}|blocks: {a: &a {type: delay, items: $x}, b: {<<: *a}, c: add}|connections: ['- -> c -> a -> b -> c.in2', {from: a, to: 'tcp://*:1', key: k}]",
		"version: 1|hosts: {h: '::1', g: {address: g, bind: '*', port: 9}}|blocks: {a: frame-source, b: {type: frame-sink, host: g}}|connections: [a -> b, a -> ./x]|expect: [{port: a, payloads: [aa], first: 1}, {port: a, field: x, max: 1}]",
		"version: 1|variables: {v: $scratch/x}|prepare: [{unless-set: v, blocks: {s: signal-source}, connections: [{from: s, to: $v, format: ci16}]}]|blocks: {r: {type: file-source, path: $v}}|expect: [{port: r, equals: r, tolerance: 1}]",
	} {
		f.Add(strings.ReplaceAll(seed, "|", "\n"), "", "")
		f.Add(strings.ReplaceAll(seed, "|", "\n"), "x=2", "g")
	}
	folder := f.TempDir()
	f.Fuzz(func(t *testing.T, text, setting, host string) {
		if leavesFolder.MatchString(text) || strings.ContainsAny(setting, `/\`) || strings.Contains(setting, scratchVariable) {
			return
		}
		graph, err := loadText(Source{Name: folder + "/g.yaml"}, []byte(text), Options{Settings: strings.Fields(setting), Host: host, Testing: host == ""})
		if err != nil {
			if !errors.As(err, new(*Error)) {
				t.Errorf("the error names no place: %v", err)
			}
			return
		}
		defer graph.Close()
		graph.Plan()
		for _, node := range graph.allNodes() {
			if spec, _ := blocks.Lookup(node.Spec.Name); spec != node.Spec {
				t.Errorf("%s is not one of our blocks", node.Spec.Name)
			}
			for name := range node.Settings {
				if _, known := node.Spec.Param(name); !known {
					t.Errorf("--%s would reach the command line", name)
				}
			}
		}
	})
}

// A chain on any hosts, as the YAML library writes it, comes back with its text, and both ends of each link agree.
func TestAnyChainRoundTrips(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		key := rapid.StringN(1, 30, -1).Draw(t, "key")
		placed := rapid.SliceOfN(rapid.SampledFrom([]string{"a", "b", "c"}), 1, 8).Draw(t, "hosts")
		declared, chain := map[string]any{}, []string{}
		for i, host := range placed {
			chain = append(chain, fmt.Sprint("n", i))
			declared[chain[i]] = map[string]any{"type": "delay", "items": i + 1, "host": host}
		}
		text, _ := yaml.Marshal(map[string]any{
			"version": 1, "hosts": map[string]string{"a": "localhost", "b": "localhost", "c": "::1"}, "blocks": declared,
			"connections": []any{map[string]string{"from": "ipc://in", "to": "n0", "key": "$key"}, strings.Join(chain, " -> ") + " -> ipc://out"},
			"variables":   map[string]string{"key": ""},
		})
		nodes, bound := map[string]*Node{}, map[string]bool{}
		for _, host := range placed {
			graph, err := loadText(Source{}, text, Options{Host: host, Settings: []string{"key=" + key}})
			if err != nil {
				t.Fatal(err)
			}
			stage, _ := graph.Stage(0)
			for _, node := range stage.Nodes {
				nodes[node.Name] = node
			}
		}
		for i := 1; i < len(chain); i++ {
			from, to, crosses := nodes[chain[i-1]].Outputs[0], nodes[chain[i]].Main(), placed[i-1] != placed[i]
			if to.Node.delay != i+1 || from.Outside != to.Outside || crosses != (to.Writer == nil) || crosses != to.OnEndpoint() || (crosses && bound[from.Outside]) {
				t.Fatalf("link %d leads from %q to %q", i, from.Outside, to.Outside)
			}
			bound[from.Outside] = true
		}
		if got := nodes["n0"].Main().Options[keyOption]; got != key {
			t.Fatalf("the key is %q", got)
		}
	})
}
