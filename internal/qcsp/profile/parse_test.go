package profile

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/fec/fectest"
	"github.com/gr-undertone/undertone/internal/testenv"
)

const tiny = `version: 1
field: 4
spreading: "+++-"
overmodulation: +- +
matrix:
  columns: 3
  rows:
    - {0: 0, 1: 1, 2: 0}
`

func TestATinyProfileByHand(t *testing.T) {
	// The payload 01 11 gives the symbols 1, 3 and 1 + alpha*3 = 0.
	for extra, want := range map[string][]float32{
		"":                      {-1, 1, 1, 1, -1, -1, 1, -1, 1, 1, 1, -1},
		"shift-direction: left": {1, 1, -1, 1, 1, -1, -1, -1, 1, 1, 1, -1},
	} {
		if got := chipsOf(fectest.Must(parse([]byte(tiny+extra), "tiny.yaml")), "70"); !slices.Equal(got, want) {
			t.Errorf("%q gives %v, want %v", extra, got, want)
		}
	}
}

func TestAMatrixPathStartsAtTheProfile(t *testing.T) {
	folder := t.TempDir()
	for name, text := range map[string]string{
		"code.txt":  "3 1 4\r\n1 1 1\r\n3\r\n1 0 2 1 3 0\r\n",
		"mine.yaml": "\ufeff" + tiny[:strings.Index(tiny, "matrix:")] + "matrix: code.txt # caf\xe9\nroll-off:\u00a00.5\n",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	p := fectest.Must(Load(filepath.Join(folder, "mine.yaml")))
	if p.Name != "mine" || p.RollOff != 0.5 || !slices.Equal(chipsOf(p, "70"), chipsOf(fectest.Must(parse([]byte(tiny), "")), "70")) {
		t.Errorf("got %+v", p)
	}
}

func TestMistakesGetOneLineThatNamesTheCause(t *testing.T) {
	edit := func(old, new string) string { return strings.Replace(tiny, old, new, 1) }
	for _, c := range [][2]string{
		{"", "is empty"},
		{"- 1", "not a YAML map"},
		{"a: [", "line 1"},
		{tiny + "---\n" + tiny, "document"},
		{edit("version: 1\n", ""), "the key version is missing"},
		{"novelty: 1\nversion: 2", "line 2: it has format version 2"},
		{tiny + "rolloff: 0.3", `line 9: a profile has no key "rolloff"; did you mean roll-off?`},
		{tiny + "field: 4", "line 9: field is given twice"},
		{tiny + "roll-off: 0", "line 9: roll-off must be a number from 0.1 to 1"},
		{tiny + "roll-off: nan", "roll-off must be"},
		{tiny + "shift-direction: up", "must be one of right, left"},
		{tiny + "message-positions: [0, 3]", "line 9: a message position must be a whole number from 0 to 2"},
		{tiny + "message-positions: [0]", "there are 1 message positions, but the matrix carries 2"},
		{tiny + "crc: crc-8", "leaves no room"},
		{tiny + "crc: md5", "crc must be one of none, crc-16"},
		{tiny + "crc: {width: 2, polynomial: 7}", "polynomial must be a whole number from 1 to 3"},
		{tiny + "payload-bytes: 1", "line 9: payload-bytes is set, but the message has room for only 4 bits"},
		{"version: 1\nbase: n60\npayload-bytes: 16", "line 3: payload-bytes must be a whole number from 1 to 15"},
		{tiny + "base: n6", "did you mean n60?"},
		{edit("field: 4", "field: 6"), "line 2: the field size is 6"},
		{edit("field: 4\n", ""), "the key field is missing"},
		{edit("+++-", "+++"), "line 3: spreading must be a text of 4 signs, + or -, but it has 3"},
		{edit("+++-", "0001"), "but it holds '0'"},
		{edit("+++-", "+-+-"), "repeats itself"},
		{edit("2: 0}", "3: 0}"), "line 8: a column must be a whole number from 0 to 2"},
		{edit("1: 1", "1: 3"), "line 8: an exponent must be a whole number from 0 to 2"},
		{edit("1: 1", "0: 1"), "row 1 names a column twice"},
		{edit("{0: 0, 1: 1, 2: 0}", "[0, 1]"), "line 8: a row must be a map"},
		{"version: 1\nbase: n60\nmatrix: absent.txt", "line 3: cannot read the matrix"},
		{"version: 1\nbase: n60\nmatrix:", "matrix must be a path"},
	} {
		if _, err := parse([]byte(c[0]), "test.yaml"); err == nil || !strings.Contains(err.Error(), c[1]) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%q: got %v, want %q", c[0], err, c[1])
		}
	}
}

func TestUnknownNamesDifferFromMissingFiles(t *testing.T) {
	if _, err := Load("N120x"); !errors.Is(err, ErrUnknown) || !strings.Contains(err.Error(), "did you mean n120?") {
		t.Errorf("got %v", err)
	}
	if _, err := Load("absent.yaml"); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("got %v", err)
	}
}

func TestTheExamplesInTheManualLoad(t *testing.T) {
	page := string(fectest.Must(os.ReadFile(filepath.Join(testenv.Root(), "docs", "profiles.md"))))
	examples := strings.Split(page, "```yaml")[1:]
	if len(examples) == 0 {
		t.Error("the page has no example")
	}
	for _, rest := range examples {
		example, _, _ := strings.Cut(rest, "```")
		if _, err := parse([]byte(example), "example.yaml"); err != nil {
			t.Errorf("%s: %v", example, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(tiny + "crc: {width: 2, polynomial: 3}\nmessage-positions: [2, 0]")
	f.Add("version: 1\nbase: stem\ncrc: crc-8\npayload-bytes: 3")
	path := filepath.Join(f.TempDir(), "fuzz.yaml")
	f.Fuzz(func(t *testing.T, text string) {
		if strings.ContainsAny(text, `/\.`) {
			return // no paths: the fuzzer must stay away from other files
		}
		if p, err := parse([]byte(text), path); err == nil {
			expectRoundTrip(t, p)
		}
	})
}
