// Package yamlfile parses users' YAML within limits, and as people type it.
package yamlfile

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

// The limits. Nesting and values count with every alias written out, so a tree
// that Parse returns can be walked through its aliases without further checks.
const (
	MaxSize    = 2 << 20
	MaxNesting = 32
	MaxValues  = 1 << 20
)

// Error is a fault in the text.
type Error struct {
	// Line is 0 where the fault is in no line.
	Line    int
	Message string
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.Message
	}
	return fmt.Sprintf("line %d: %s", e.Line, e.Message)
}

// Parse returns the root of the one document in a text from package textfile.
// Its errors are of the type *Error. It accepts indentation by tabs where their
// width makes no difference, no-break spaces, and comments in a legacy encoding.
func Parse(saved []byte) (*yaml.Node, error) {
	if len(saved) > MaxSize {
		return nil, &Error{Message: fmt.Sprintf("the file is larger than the limit of %d MiB for YAML", MaxSize>>20)}
	}
	text := plainSpaces(strings.ToValidUTF8(string(saved), string(utf8.RuneError)))
	root, fault := parse(text)
	if fault != nil && tabbedIndent.MatchString(text) {
		root, fault = parseTabbed(text)
	}
	if fault == nil && !utf8.Valid(saved) {
		fault = findLegacyText(root)
	}
	if fault != nil {
		return nil, fault
	}
	return root, nil
}

// Resolved returns what an alias stands for, and any other node as it is.
func Resolved(node *yaml.Node) *yaml.Node {
	if node != nil && node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

var syntaxError = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)`)

func parse(text string) (*yaml.Node, *Error) {
	var root *yaml.Node
	for decoder := yaml.NewDecoder(strings.NewReader(text)); ; {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF) && root == nil:
			return nil, &Error{Message: "the file is empty"}
		case errors.Is(err, io.EOF):
			return root, new(budget).spend(root, 1)
		case err != nil:
			parts := syntaxError.FindStringSubmatch(err.Error())
			line, _ := strconv.Atoi(parts[1])
			return nil, &Error{line, fmt.Sprintf("bad YAML: %.200s%s", parts[2], syntaxHint(text, line))}
		case root == nil:
			root = document.Content[0]
		case document.Content[0].Tag != "!!null":
			return nil, &Error{document.Line, "a second YAML document begins here; a file holds one"}
		}
	}
}

// budget counts the values and the text that a tree stands for.
type budget struct{ values, text int }

func (b *budget) spend(node *yaml.Node, depth int) *Error {
	line := node.Line
	node = Resolved(node)
	b.values, b.text = b.values+1, b.text+len(node.Value)
	switch {
	case depth > MaxNesting:
		return &Error{line, fmt.Sprintf("the YAML is nested deeper than the limit of %d levels", MaxNesting)}
	case b.values > MaxValues || b.text > 8*MaxSize:
		return &Error{line, fmt.Sprintf("with its aliases written out, the YAML is over the limit of %d values or %d MiB", MaxValues, 8*MaxSize>>20)}
	}
	for _, child := range node.Content {
		if fault := b.spend(child, depth+1); fault != nil {
			return fault
		}
	}
	return nil
}
