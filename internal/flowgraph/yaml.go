package flowgraph

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/gr-undertone/undertone/internal/suggest"
	"github.com/gr-undertone/undertone/internal/yamlfile"
)

// The limits on what aliases and variables can blow a small file up to.
const (
	maxNesting = 8
	maxText    = 1 << 20
	maxAllText = 64 << 20
	maxEntries = 1 << 12
	maxBlocks  = 512
)

// Error is a fault in a flowgraph, or in a setting that was applied to it.
type Error struct {
	File string
	// Line is 0 where the fault is in no line.
	Line int
	// Setting is the KEY=VALUE that the faulty value came from, if any.
	Setting string
	Message string
}

func (e *Error) Error() string {
	place := e.File
	if e.Line > 0 {
		place += ":" + strconv.Itoa(e.Line)
	}
	if e.Setting != "" {
		place += ": with --set " + e.Setting
	}
	return place + ": " + e.Message
}

// value is a piece of text, and where it came from.
type value struct {
	text    string
	line    int
	setting string
	// typed says that the text begins with a setting, so a path in it is the caller's.
	typed bool
}

func (v value) errorf(format string, args ...any) error {
	return &Error{Line: v.line, Setting: v.setting, Message: fmt.Sprintf(format, args...)}
}

func at(node *yaml.Node) value { return value{text: node.Value, line: node.Line} }

func parseYAML(text []byte) (*yaml.Node, error) {
	root, err := yamlfile.Parse(text)
	if fault := new(yamlfile.Error); errors.As(err, &fault) {
		return nil, &Error{Line: fault.Line, Message: fault.Message}
	}
	return root, err
}

func isNull(node *yaml.Node) bool { return node == nil || yamlfile.Resolved(node).Tag == "!!null" }

// mapping is a YAML map, in the order of the file.
type mapping struct {
	keys   []value
	values map[string]*yaml.Node
}

// readMapping reads a map with those keys, or with any if none is given. What names it in errors.
func readMapping(node *yaml.Node, what string, known ...string) (mapping, error) {
	m := mapping{values: map[string]*yaml.Node{}}
	if err := m.merge(node, what, 0); err != nil {
		return m, err
	}
	for _, key := range m.keys {
		if len(known) > 0 && !slices.Contains(known, key.text) {
			return m, key.errorf("unknown key %q in %s%s", key.text, what, suggest.Hint(key.text, known))
		}
	}
	return m, nil
}

// merge adds the entries that m lacks, and then those of a merge key (<<).
func (m *mapping) merge(node *yaml.Node, what string, depth int) error {
	if node = yamlfile.Resolved(node); isNull(node) {
		return nil
	}
	if node.Kind != yaml.MappingNode || depth > maxNesting || len(node.Content) > 2*maxEntries {
		return at(node).errorf("%s must be a map of at most %d lines such as \"name: value\"", what, maxEntries)
	}
	seen := map[string]int{}
	var inherited *yaml.Node
	for pair := range slices.Chunk(node.Content, 2) {
		key := at(pair[0])
		if first, repeated := seen[key.text]; repeated {
			return key.errorf("%q is in %s twice, first on line %d", key.text, what, first)
		}
		if seen[key.text] = key.line; pair[0].Tag == "!!merge" {
			inherited = pair[1]
		} else if !m.has(key.text) {
			m.keys, m.values[key.text] = append(m.keys, key), yamlfile.Resolved(pair[1])
		}
	}
	return m.merge(inherited, what, depth+1)
}

func (m mapping) has(key string) bool { return m.values[key] != nil }

func readList(node *yaml.Node, what string) ([]*yaml.Node, error) {
	if isNull(node) {
		return nil, nil
	}
	if node.Kind != yaml.SequenceNode {
		return nil, at(node).errorf("%s must be a list, with - in front of each entry", what)
	}
	if len(node.Content) > maxEntries {
		return nil, at(node).errorf("%s is over the limit of %d entries", what, maxEntries)
	}
	entries := make([]*yaml.Node, len(node.Content))
	for i, entry := range node.Content {
		entries[i] = yamlfile.Resolved(entry)
	}
	return entries, nil
}

// writeText writes a scalar as it stands, and a list as [a, b].
func writeText(text *strings.Builder, node *yaml.Node, depth int) error {
	switch node = yamlfile.Resolved(node); {
	case depth > maxNesting || text.Len() > maxText:
		return at(node).errorf("the value is over the limit of %d levels or %d MiB", maxNesting, maxText>>20)
	case node.Kind == yaml.MappingNode:
		return at(node).errorf("expected a value or a list, not a map")
	case node.Kind == yaml.SequenceNode:
		text.WriteString("[")
		for i, entry := range node.Content {
			if i > 0 {
				text.WriteString(", ")
			}
			if err := writeText(text, entry, depth+1); err != nil {
				return err
			}
		}
		text.WriteString("]")
	case !isNull(node):
		text.WriteString(node.Value)
	}
	return nil
}
