package flowgraph

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/gr-undertone/undertone/internal/suggest"
)

// The limits on what aliases and variables can blow a small file up to.
const (
	maxNesting = 8
	maxText    = 1 << 20
	maxEntries = 1 << 12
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

var syntaxError = regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)`)

func parseYAML(text []byte) (*yaml.Node, error) {
	lines := strings.Split(string(text), "\n")
	if i := slices.IndexFunc(lines, func(line string) bool { return !utf8.ValidString(line) }); i >= 0 {
		return nil, &Error{Line: i + 1, Message: "the text is in a legacy encoding; save the file as UTF-8"}
	}
	var document, second yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	err := decoder.Decode(&document)
	if err == nil {
		if err = decoder.Decode(&second); err == nil && !isNull(second.Content[0]) {
			return nil, at(&second).errorf("a second YAML document begins here; a file holds one flowgraph")
		} else if err == nil || errors.Is(err, io.EOF) {
			return document.Content[0], nil
		}
	}
	parts := syntaxError.FindStringSubmatch(err.Error())
	if parts == nil {
		return nil, &Error{Message: "the file is empty"}
	}
	line, _ := strconv.Atoi(parts[1])
	return nil, &Error{Line: line, Message: "bad YAML: " + parts[2] + syntaxHint(lines, line)}
}

// syntaxHint looks either side of the line that the parser names, since it is often one off.
func syntaxHint(lines []string, number int) string {
	for _, line := range lines[min(max(number-2, 0), len(lines)):min(number+1, len(lines))] {
		switch content := strings.TrimLeft(line, " "); {
		case strings.HasPrefix(content, "\t"):
			return "; indent with spaces, not tabs"
		case strings.Contains(line, "\u00a0"):
			return "; replace the no-break space with a plain one"
		case strings.HasPrefix(content, "```"):
			return "; remove the Markdown fence"
		case strings.Contains(line, "${"):
			return "; inside { } or [ ], write $name or \"${name}\""
		case strings.HasPrefix(content, "- @") || strings.HasPrefix(content, "- >"):
			return "; put a connection that begins with @ or > in quotes"
		}
	}
	return ""
}

func resolved(node *yaml.Node) *yaml.Node {
	if node != nil && node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

func isNull(node *yaml.Node) bool { return node == nil || resolved(node).Tag == "!!null" }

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
	if node = resolved(node); isNull(node) {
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
			m.keys, m.values[key.text] = append(m.keys, key), resolved(pair[1])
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
	entries := make([]*yaml.Node, len(node.Content))
	for i, entry := range node.Content {
		entries[i] = resolved(entry)
	}
	return entries, nil
}

// writeText writes a scalar as it stands, and a list as [a, b].
func writeText(text *strings.Builder, node *yaml.Node, depth int) error {
	switch node = resolved(node); {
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
