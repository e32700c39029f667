package logline

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"
)

func TestPrintable(t *testing.T) {
	for text, want := range map[string]string{
		`café "a\b" 日本` + "\t\ufffd": `café "a\b" 日本` + "\t\ufffd",
		"\x1b]0;title\a":             `\x1b]0;title\a`,
		"a\r\nb\x7f":                 `a\r\nb\x7f`,
		"\u009b2J \x9b2J":            `\u009b2J \x9b2J`,
		"gpj.\u202eexe":              `gpj.\u202eexe`,
	} {
		if got := Printable(text); got != want || Printable(got) != got {
			t.Errorf("%q became %q, want %q", text, got, want)
		}
	}
	if got := PrintableLines("a\r\nb"); got != "a\\r\nb" {
		t.Errorf("got %q", got)
	}
}

func TestLog(t *testing.T) {
	var text, object strings.Builder
	Log{Writer: &text}.Note("r\x1bx", "one\nline")
	if want := `r\x1bx: one\nline` + "\n"; text.String() != want {
		t.Errorf("got %q", &text)
	}
	Log{Writer: &object, JSON: true}.Failure("rx", errors.New("two\n\"lines\""))
	var fields struct{ Time, Level, Source, Msg string }
	err := json.Unmarshal([]byte(object.String()), &fields)
	if err != nil || strings.Count(object.String(), "\n") != 1 || fields.Time == "" || fields.Level != "ERROR" || fields.Source != "rx" || fields.Msg != "two\n\"lines\"" {
		t.Errorf("got %s, %v", &object, err)
	}
}
