package textfile

import (
	"bufio"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

func TestEncodingsAndLineEnds(t *testing.T) {
	for _, saved := range []string{
		"é\n\nb", "é\r\n\r\nb", "é\r\rb", "\ufeffé\n\nb",
		"\xff\xfe\xe9\x00\r\x00\n\x00\n\x00b\x00", "\xfe\xff\x00\xe9\x00\n\x00\n\x00b",
	} {
		if got, err := Decode("f", strings.NewReader(saved)); err != nil || string(got) != "é\n\nb" {
			t.Errorf("%q: got %q, %v", saved, got, err)
		}
		var lines []string
		scanner := bufio.NewScanner(NewReader(iotest.OneByteReader(strings.NewReader(saved))))
		for scanner.Split(ScanLines); scanner.Scan(); {
			lines = append(lines, scanner.Text())
		}
		if !slices.Equal(lines, []string{"é", "", "b"}) {
			t.Errorf("%q: the lines are %q", saved, lines)
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, saved := range map[string]string{"without a byte-order mark": "a\x00b\x00", "larger than the limit": strings.Repeat("a", MaxSize+1)} {
		if _, err := Decode("f", strings.NewReader(saved)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
