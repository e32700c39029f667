package profile

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/gr-undertone/undertone/internal/suggest"
	"github.com/gr-undertone/undertone/internal/yamlfile"
)

// section is a YAML map by its keys.
type section map[string]*yaml.Node

// checker reads YAML values and keeps the first mistake, with its line. After
// one, its methods return harmless values, so that callers check only once.
type checker struct{ err error }

func (c *checker) fail(at *yaml.Node, format string, args ...any) {
	if c.err != nil {
		return
	}
	c.err = fmt.Errorf(format, args...)
	if at != nil && at.Line > 0 {
		c.err = fmt.Errorf("line %d: %w", at.Line, c.err)
	}
}

func parseYAML(text []byte) (*yaml.Node, error) {
	// Comments may be in a legacy code page, and text pasted from the web may have no-break spaces.
	return yamlfile.Parse(bytes.ReplaceAll(bytes.ToValidUTF8(text, []byte("\ufffd")), []byte("\u00a0"), []byte(" ")))
}

// children returns a list's items, or a map's keys and values in turn.
func (c *checker) children(node *yaml.Node, kind yaml.Kind, complaint string) []*yaml.Node {
	if node.Kind != kind {
		c.fail(node, "%s", complaint)
		return nil
	}
	children := slices.Clone(node.Content)
	for i, child := range children {
		children[i] = yamlfile.Resolved(child)
	}
	return children
}

func (c *checker) section(node *yaml.Node, what string, known ...string) section {
	s := section{}
	for pair := range slices.Chunk(c.children(node, yaml.MappingNode, what+" must be a map of keys and values"), 2) {
		key := pair[0].Value
		if !slices.Contains(known, key) {
			c.fail(pair[0], "%s has no key %.40q%s", what, key, suggest.Hint(key, known))
		} else if s[key] != nil {
			c.fail(pair[0], "%s is given twice", key)
		}
		s[key] = pair[1]
	}
	return s
}

func (c *checker) required(s section, key string) *yaml.Node {
	if s[key] == nil {
		c.fail(nil, "the key %s is missing", key)
		return &yaml.Node{}
	}
	return s[key]
}

// integer reads decimal or 0x hex. A leading zero does not mean octal.
func (c *checker) integer(node *yaml.Node, what string, least, most int64) int64 {
	digits, base := node.Value, 10
	if rest, isHex := strings.CutPrefix(strings.ToLower(digits), "0x"); isHex {
		digits, base = rest, 16
	}
	value, err := strconv.ParseInt(digits, base, 64)
	if err != nil || value < least || value > most {
		c.fail(node, "%s must be a whole number from %d to %d, not %.40q", what, least, most, node.Value)
		return least
	}
	return value
}

// choice returns the value of a key, which defaults to the first choice.
func (c *checker) choice(s section, key string, choices ...string) string {
	node := s[key]
	if node == nil {
		return choices[0]
	}
	value := strings.ToLower(node.Value)
	if !slices.Contains(choices, value) {
		c.fail(node, "%s must be one of %s, not %.40q", key, strings.Join(choices, ", "), node.Value)
	}
	return value
}

// forgetLines keeps a built-in profile's line numbers out of errors about a user's file.
func forgetLines(node *yaml.Node) {
	node.Line = 0
	for _, child := range node.Content {
		forgetLines(child)
	}
}
