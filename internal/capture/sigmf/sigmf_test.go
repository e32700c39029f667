package sigmf

import (
	"bytes"
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/gr-undertone/undertone/internal/testenv"
)

const (
	before  = "{\"global\":{\"core:datatype\":\"ci8\",\t\"x:id\":18446744073709551615, \"x:é\":[1.10,NaN,\"<NaN>\"]},\r\n\"annotations\": "
	foreign = `{"core:sample_start":50,  "x:big": 123456789012345678901234567890, "x:gain": -Infinity}`
	after   = ", \"captures\":[], \"extra\":null}\r\n"
)

func frameAt(start uint64, payload string) Annotation {
	return Annotation{Start: start, Count: 20, Comment: "payload=" + payload + " snr_db=1", Generator: "us"}
}

func TestAnnotateKeepsWhatIsThere(t *testing.T) {
	text, added, err := Annotate([]byte(before+"["+foreign+"]"+after), []Annotation{frameAt(90, "aa"), frameAt(10, "aa")})
	pieces := strings.Split(string(text), foreign)
	if err != nil || added != 2 || len(pieces) != 2 || !strings.HasPrefix(pieces[0], before) || !strings.HasSuffix(pieces[1], after) ||
		!strings.Contains(pieces[0], `start": 10,`) || !strings.Contains(pieces[1], `start": 90,`) {
		t.Fatalf("%d were added (%v): %s", added, err, text)
	}
	again := frameAt(12, "aa")
	again.Comment += "0"
	if same, added, _ := Annotate(text, []Annotation{again, frameAt(90, "aa")}); added != 0 || !bytes.Equal(same, text) {
		t.Errorf("a second run added %d", added)
	}
	if _, added, _ := Annotate(text, []Annotation{frameAt(10, "bb"), frameAt(30, "aa")}); added != 2 {
		t.Errorf("another payload and a repeat of the first added %d", added)
	}
}

func TestRefusals(t *testing.T) {
	const global = `{"global": {"core:datatype": "ci8"`
	for text, want := range map[string]string{
		"{\n,}": "line 2 is not JSON", "[]": "not a JSON object", "{}": `no "global"`, `{"global": {}}`: "no core:datatype",
		global + `, "core:num_channels": -1}}`:                                            "core:num_channels cannot be a JSON value -1",
		global + `, "core:sample_rate": "fast"}}`:                                         "core:sample_rate cannot be a JSON string",
		global + `, "core:dataset": "/etc/passwd"}}`:                                      "same folder",
		global + `}, "captures": {}}`:                                                     "captures are not a list",
		global + `}, "captures": [{"core:sample_start": 5, "core:header_bytes": 1}, {}]}`: "not in the order",
		global + `}, "x": ` + strings.Repeat("[", 20000):                                  "exceeded max depth",
	} {
		if _, err := Parse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80s: got %v, want %q", text, err, want)
		}
	}
}

func TestEncodedMetadataComesBack(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		want := Meta{
			Datatype: "cu8", Rate: rapid.Float64Range(1, 1e12).Draw(t, "rate"), Channels: rapid.IntRange(2, 1000).Draw(t, "channels"),
			Dataset: rapid.StringMatching(`\pL[\pL "]*`).Draw(t, "dataset"), TrailingBytes: rapid.Uint64().Draw(t, "trailing"), Offset: rapid.Uint64Max(1<<63).Draw(t, "offset"),
		}
		for _, start := range slices.Sorted(slices.Values(rapid.SliceOfN(rapid.Uint64Max(1<<62), 1, 5).Draw(t, "starts"))) {
			want.Captures = append(want.Captures, Capture{start, rapid.Uint64().Draw(t, "header"), rapid.Float64Range(-1e12, 1e12).Draw(t, "frequency")})
		}
		text, _, _ := Annotate(want.Encode(), []Annotation{frameAt(1, "aa")})
		if got, err := Parse(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("got %+v, %v", got, err)
		}
	})
}

func FuzzAnnotate(f *testing.F) {
	f.Add([]byte(before+"["+foreign+"]"+after), uint64(50))
	f.Add([]byte(`{"global": {"core:datatype": "x", "core:extensions": [{"name": "a", "optional": false}]}, "captures": [{"core:sample_start": 1e3}]}`), uint64(0))
	f.Add([]byte(before+"null"+after), uint64(1))
	f.Fuzz(func(t *testing.T, text []byte, start uint64) {
		notes := []Annotation{frameAt(start, "aa")}
		annotated, _, err := Annotate(text, notes)
		if err != nil {
			return
		}
		want, _ := Parse(text)
		got, err := Parse(annotated)
		if _, added, _ := Annotate(annotated, notes); err != nil || added != 0 || !reflect.DeepEqual(got, want) || json.Valid(annotated) != json.Valid(text) {
			t.Errorf("%q (%v) takes %d more", annotated, err, added)
		}
	})
}

func TestValuesThatTheSchemaForbidsAreLeftOut(t *testing.T) {
	text := Meta{Datatype: "cu8", Rate: 0.5, Captures: []Capture{{Frequency: 2e12}}}.Encode()
	if bytes.Contains(text, []byte("core:sample_rate")) || bytes.Contains(text, []byte("core:frequency")) {
		t.Errorf("got %s", text)
	}
}
