// Package logline writes messages that may quote a stranger's text, for a terminal or as JSON.
package logline

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Printable returns text as one line that a terminal shows and does not obey.
func Printable(text string) string { return escape(text, "\t") }

// PrintableLines is Printable for a text of several lines.
func PrintableLines(text string) string { return escape(text, "\t\n") }

// IsCommand reports a character that moves a terminal's cursor, starts an escape sequence or reorders text.
func IsCommand(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

func escape(text, kept string) string {
	var safe strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		character := text[:size]
		if (r == utf8.RuneError && size == 1) || (IsCommand(r) && !strings.ContainsRune(kept, r)) {
			character = strings.Trim(strconv.QuoteToASCII(character), `"`)
		}
		safe.WriteString(character)
		text = text[size:]
	}
	return safe.String()
}

// Log is where messages go. Each is one write.
type Log struct {
	Writer io.Writer
	// JSON makes each message an object with time, level, source and msg.
	JSON bool
}

// Note writes something that the user should know. The source, if any, is a block or a command.
func (l Log) Note(source, text string) { l.write(slog.LevelWarn, source, Printable(text)) }

// Failure writes the error that ends a command.
func (l Log) Failure(source string, err error) {
	l.write(slog.LevelError, source, PrintableLines(strings.TrimSpace(err.Error())))
}

// Counts writes a block's closing counts: their summary, and in JSON the counts themselves too.
func (l Log) Counts(source, summary string, counts any) {
	l.write(slog.LevelInfo, source, summary, "counts", counts)
}

func (l Log) write(level slog.Level, source, text string, fields ...any) {
	switch source = Printable(source); {
	case l.JSON:
		slog.New(slog.NewJSONHandler(l.Writer, nil)).With("source", source).Log(context.Background(), level, text, fields...)
	case source == "":
		fmt.Fprintln(l.Writer, text)
	default:
		fmt.Fprintf(l.Writer, "%s: %s\n", source, text)
	}
}
