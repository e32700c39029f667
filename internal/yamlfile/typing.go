package yamlfile

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

// plainSpaces undoes the no-break spaces of text pasted from the web. One within a name stays.
func plainSpaces(text string) string {
	const noBreak = '\u00a0'
	if !strings.ContainsRune(text, noBreak) {
		return text
	}
	letters := []rune(text)
	inName := func(i int) bool { return i >= 0 && i < len(letters) && unicode.In(letters[i], unicode.L, unicode.N) }
	for i, letter := range letters {
		if letter == noBreak && !(inName(i-1) && inName(i+1)) {
			letters[i] = ' '
		}
	}
	return string(letters)
}

// tabbedIndent matches a line's indentation and list dashes, up to their last tab.
var tabbedIndent = regexp.MustCompile(`(?m)^[ \t-]*\t`)

// parseTabbed tries the usual widths of a tab, and wants one meaning from all that parse.
func parseTabbed(text string) (root *yaml.Node, fault *Error) {
	for _, width := range []int{8, 4, 2} {
		expanded := tabbedIndent.ReplaceAllStringFunc(text, func(indent string) string { return expandTabs(indent, width) })
		var other *yaml.Node
		if other, fault = parse(expanded); fault != nil {
			continue
		}
		if root != nil && !sameTree(root, other) {
			line := 1 + strings.Count(text[:tabbedIndent.FindStringIndex(text)[0]], "\n")
			return nil, &Error{line, "tabs and spaces are mixed, and the meaning depends on a tab's width; indent with spaces"}
		}
		root = other
	}
	if root != nil {
		return root, nil
	}
	return nil, fault
}

func expandTabs(indent string, width int) string {
	var expanded []byte
	for _, letter := range []byte(indent) {
		if letter == '\t' {
			expanded = append(expanded, "        "[:width-len(expanded)%width]...)
		} else {
			expanded = append(expanded, letter)
		}
	}
	return string(expanded)
}

func sameTree(a, b *yaml.Node) bool {
	return a.Kind == b.Kind && a.Value == b.Value && slices.EqualFunc(a.Content, b.Content, sameTree)
}

// findLegacyText finds a value, as opposed to a comment, whose letters cannot be known.
func findLegacyText(node *yaml.Node) *Error {
	if strings.ContainsRune(node.Value, utf8.RuneError) {
		return &Error{node.Line, "the text is in a legacy encoding; save the file as UTF-8"}
	}
	for _, child := range node.Content {
		if fault := findLegacyText(child); fault != nil {
			return fault
		}
	}
	return nil
}

// syntaxHint looks either side of the line that the parser names, since it is often one off.
func syntaxHint(text string, named int) string {
	number := 0
	for line := range strings.Lines(text) {
		if number++; number < named-1 || number > named+1 {
			continue
		}
		switch content := strings.TrimLeft(line, " "); {
		case strings.Contains(line, "\u00a0"):
			return "; replace the no-break space with a plain one"
		case strings.HasPrefix(content, "```"):
			return "; remove the Markdown fence"
		case strings.Contains(line, "${"):
			return "; inside { } or [ ], write $name or \"${name}\""
		case strings.HasPrefix(content, "- @") || strings.HasPrefix(content, "- >"):
			return "; put an entry that begins with @ or > in quotes"
		}
	}
	return ""
}
