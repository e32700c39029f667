package textfile

import (
	"bufio"
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"

	"github.com/gr-undertone/undertone/internal/testenv"
)

func linesOf(saved io.Reader) (lines []string) {
	scanner := bufio.NewScanner(NewReader(saved))
	for scanner.Split(ScanLines); scanner.Scan(); {
		lines = append(lines, scanner.Text())
	}
	return lines
}

func TestEncodingsAndLineEnds(t *testing.T) {
	for _, saved := range []string{
		"é\n\nb", "é\r\n\r\nb", "é\r\rb", "\ufeffé\n\nb",
		"\xff\xfe\xe9\x00\r\x00\n\x00\n\x00b\x00", "\xfe\xff\x00\xe9\x00\n\x00\n\x00b",
		"\xe9\x00\n\x00\n\x00b\x00", "\x00\xe9\x00\n\x00\n\x00b", "\ufeff\ufeffé\n\n\ufeffb\x1a",
	} {
		if got, err := Decode("f", strings.NewReader(saved)); err != nil || string(got) != "é\n\nb" {
			t.Errorf("%q: got %q, %v", saved, got, err)
		}
		if lines := linesOf(iotest.OneByteReader(strings.NewReader(saved))); !slices.Equal(lines, []string{"é", "", "b"}) {
			t.Errorf("%q: the lines are %q", saved, lines)
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, saved := range map[string]string{"is not text": "ab\x00\x00", "larger than the limit": strings.Repeat("a", MaxSize+1)} {
		if _, err := Decode("f", strings.NewReader(saved)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnyTextSurvivesAnySaving(t *testing.T) {
	encodings := []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	}
	testenv.Property(t, func(t *rapid.T) {
		text := rapid.StringMatching(`[ -~]{2}[\pL\pS \t\n]*`).Draw(t, "text")
		lineEnd := rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "line end")
		saved, _ := rapid.SampledFrom(encodings).Draw(t, "encoding").NewEncoder().String(strings.ReplaceAll(text, "\n", lineEnd))
		if got, err := Decode("f", iotest.OneByteReader(strings.NewReader(saved))); err != nil || string(got) != text {
			t.Fatalf("got %q, %v", got, err)
		}
	})
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"a\r\nb", "\xff\xfea\x00", "\x00a\x00b", "\xff\xfe\x00\x00a\x00\x00\x00", "\ufeff\x1a"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, saved []byte) {
		text, err := Decode("f", bytes.NewReader(saved))
		cut, cutErr := Decode("f", iotest.OneByteReader(bytes.NewReader(saved)))
		if !bytes.Equal(text, cut) || (err == nil) != (cutErr == nil) || bytes.ContainsAny(text, "\r\x00") || (utf8.Valid(saved) && !utf8.Valid(text)) {
			t.Errorf("whole %q (%v), and in pieces %q (%v)", text, err, cut, cutErr)
		}
		if whole, cut := linesOf(bytes.NewReader(saved)), linesOf(iotest.OneByteReader(bytes.NewReader(saved))); !slices.Equal(whole, cut) {
			t.Errorf("the lines are %q, and in pieces %q", whole, cut)
		}
	})
}
