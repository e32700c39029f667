package nbldpc

import (
	"bytes"
	"fmt"
	"strconv"
	"unicode"
	"unicode/utf8"
)

// number is one word of a matrix file.
type number struct {
	value, line int
	// misspelt is the word, if that is no whole number.
	misspelt []byte
}

func (n number) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %w", n.line, fmt.Errorf(format, args...))
}

// numbers reads a text a word at a time, so that its size costs no memory. A copy reads on by itself.
type numbers struct {
	ahead number // with line 0 at the end
	rest  []byte
	line  int
}

func newNumbers(text []byte) numbers {
	n := numbers{rest: text, line: 1}
	n.advance()
	return n
}

func (n *numbers) ended() bool { return n.ahead.line == 0 }

func endsWord(r rune) bool { return r == '#' || unicode.IsSpace(r) }

// longestNumber is far more digits than any value has.
const longestNumber = 100

func (n *numbers) advance() {
	n.ahead = number{}
	for len(n.rest) > 0 {
		r, size := utf8.DecodeRune(n.rest)
		switch {
		case r == '\n':
			n.line++
		case r == '#':
			size = n.before(bytes.IndexByte(n.rest, '\n'))
		case !endsWord(r):
			word := n.rest[:n.before(bytes.IndexFunc(n.rest[:min(len(n.rest), longestNumber)], endsWord))]
			value, err := strconv.Atoi(string(word[:min(len(word), longestNumber)]))
			n.ahead, n.rest = number{value: value, line: n.line}, n.rest[len(word):]
			if err != nil || len(word) > longestNumber {
				n.ahead.misspelt = word[:min(len(word), longestNumber)]
			}
			return
		}
		n.rest = n.rest[size:]
	}
}

// before returns the index that a search found, or else the end.
func (n *numbers) before(index int) int {
	if index < 0 {
		return len(n.rest)
	}
	return index
}
