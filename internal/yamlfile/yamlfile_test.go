package yamlfile

import (
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
	"pgregory.net/rapid"

	"github.com/gr-undertone/undertone/internal/testenv"
)

const plain = "a:\n  b: [1, 2]\n  c:\n    - x: 1\n      y: 2\nd: e f\n"

func TestTypingMakesNoDifference(t *testing.T) {
	want, _ := Parse([]byte(plain))
	for _, typed := range []string{
		strings.ReplaceAll(plain, "  ", "\t"),
		strings.ReplaceAll(plain, "    ", "\t"),
		"a:\n\tb:\t[1,\t2]\t\n\t\n\tc:\n\t\t-\tx: 1\n\t\t\ty: 2\nd: e f\n",
		"a:\n\tb: [1, 2]\n\tc:\n\t\t- x: 1\n\t\t  y: 2\nd: e f\n",
		strings.ReplaceAll(strings.ReplaceAll(plain, " ", "\u00a0"), "e\u00a0f", "e f"),
		"# caf\xe9\n---\n" + plain + "---\n",
	} {
		if got, err := Parse([]byte(typed)); err != nil || !sameTree(got, want) {
			t.Errorf("%q: %v", typed, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	laughs := "a0: &a0 [x, x]\n"
	for i := 1; i < 25; i++ {
		laughs += fmt.Sprintf("a%d: &a%d [*a%d, *a%d]\n", i, i, i-1, i-1)
	}
	for text, want := range map[string]string{
		"# nothing":                  "the file is empty",
		"a: 1\n---\n---\nb: 2":       "line 3: a second YAML document",
		"a: 1\nb: caf\xe9":           "line 2: the text is in a legacy encoding",
		"a:\n    b:\n\tc: 1":         "line 3: tabs and spaces are mixed",
		"```yaml\na: 1\n```":         "remove the Markdown fence",
		"a: &a [*a]":                 "limit of 32 levels",
		laughs:                       "aliases written out",
		strings.Repeat("[", 1<<20):   "exceeded max depth",
		strings.Repeat("a", 2<<20+1): "limit of 2 MiB",
	} {
		if _, err := Parse([]byte(text)); !errors.As(err, new(*Error)) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", text, err, want)
		}
	}
}

func TestWrittenTreesComeBack(t *testing.T) {
	word := rapid.StringMatching(`[a-zé0-9:#@ ]{1,8}`)
	indent := regexp.MustCompile(`(?m)^ +`)
	testenv.Property(t, func(t *rapid.T) {
		want := rapid.MapOf(word, rapid.MapOf(word, rapid.SliceOfN(word, 1, 3))).Draw(t, "tree")
		text, _ := yaml.Marshal(want)
		tabbed := indent.ReplaceAllStringFunc(string(text), func(spaces string) string { return strings.ReplaceAll(spaces, "    ", "\t") })
		root, err := Parse([]byte(tabbed))
		var got map[string]map[string][]string
		if err != nil || root.Decode(&got) != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%q gave %v, %v", tabbed, got, err)
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{plain, "a: &a [*a]", "a:\n\t- b\u00a0\xe9\n---\n", "<<: &m {a: 1}\nb: *m"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		if root, err := Parse(text); (root == nil) != errors.As(err, new(*Error)) {
			t.Errorf("got %v and %v", root, err)
		}
	})
}
