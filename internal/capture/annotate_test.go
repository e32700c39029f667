package capture

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/capture/sigmf"
)

func annotate(t *testing.T, name string) (path string, added int, err error) {
	_, reader := readAll(t, name, "", 1)
	annotator, err := reader.Annotator(0)
	if err != nil {
		return "", 0, err
	}
	annotator.Add(sigmf.Annotation{Start: 1, Count: 2, LowerEdge: new(-5.0), UpperEdge: new(5.0)})
	added, err = annotator.Commit()
	return annotator.Path, added, err
}

func TestEachCaptureGetsItsOwnMetaFile(t *testing.T) {
	t.Chdir(t.TempDir())
	want := []complex64{0.5, -0.25i, 0.125}
	writeAll(t, "a.sigmf-data", "", 1, want)
	for name, wantPath := range map[string]string{"b.cs16": "b.sigmf-meta", "a.wav": "a.wav.sigmf-meta", "a.npy": "a.npy.sigmf-meta", "a.sigmf-data": "a.sigmf-meta"} {
		writeAll(t, name, "", 1, want)
		for _, wantAdded := range []int{1, 0} {
			if path, added, err := annotate(t, name); path != wantPath || added != wantAdded || err != nil {
				t.Fatalf("%s: %d added to %s (%v)", name, added, path, err)
			}
		}
		if got, _ := readAll(t, wantPath, "", 1); !slices.Equal(got, want) {
			t.Errorf("%s describes %v", wantPath, got)
		}
	}
	writeAll(t, "a.gz", "", 1, want)
	if _, _, err := annotate(t, "a.gz"); err == nil || !strings.Contains(err.Error(), "convert it") {
		t.Errorf("gzip gave %v", err)
	}
}

func TestAnnotationsAreAbsolute(t *testing.T) {
	t.Chdir(t.TempDir())
	os.WriteFile("a.sigmf-data", make([]byte, 8), 0o600)
	os.WriteFile("a.sigmf-meta", []byte(`{"global": {"core:datatype": "ci8", "core:offset": 9007199254740992},
		"captures": [{"core:sample_start": 9007199254740992, "core:frequency": 100}, {"core:sample_start": 9007199254740993, "core:frequency": 200}]}`), 0o600)
	annotate(t, "a")
	text, _ := os.ReadFile("a.sigmf-meta")
	if want := `"core:sample_start":9007199254740993,"core:sample_count":2,"core:freq_lower_edge":195,`; !strings.Contains(strings.Join(strings.Fields(string(text)), ""), want) {
		t.Errorf("the metadata is %s", text)
	}
}
