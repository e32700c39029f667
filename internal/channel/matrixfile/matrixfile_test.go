package matrixfile

import (
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/npy"
	"github.com/gr-undertone/undertone/internal/testenv"
)

func readText(t *testing.T, text string) (*Matrix, error) {
	path := filepath.Join(t.TempDir(), "channel.json")
	os.WriteFile(path, []byte(text), 0o600)
	return Read(path)
}

func TestJSON(t *testing.T) {
	for text, want := range map[string]Matrix{
		"[[[1, 2], [3, 4]]]":                                  {1, 2, 1, []complex128{1 + 2i, 3 + 4i}},
		"\ufeff[[[1, 2]],\r\n [[3, 4]]]":                      {2, 1, 1, []complex128{1 + 2i, 3 + 4i}},
		`{"version": 1, "channel": [[[1,0], [[0,1],[2,0]]]]}`: {1, 2, 2, []complex128{1, 0, 1i, 2}},
	} {
		if got, err := readText(t, text); err != nil || !reflect.DeepEqual(*got, want) {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
}

func TestMalformed(t *testing.T) {
	for text, want := range map[string]string{
		"":                             "it is empty",
		"[\n[[1, 0]],\n]":              "line 3 is not JSON: invalid character ']' looking for beginning of value; remove the comma",
		"[]":                           "empty",
		"[[1, 0], [0, 1]]":             "row 1, entry 1 is neither",
		"[[[1, 0, 0]]]":                "row 1, entry 1 is neither",
		"[[[1, 0]], [[1, 0], [1,0]]]":  "row 2 has 2 entries, and row 1 has 1",
		"[[[1, 0], [1e300, 0]]]":       "row 1, entry 2: (1e+300+0i) is not a finite",
		`{"version": 2}`:               "version 2",
		npy.Magic + "\x01\x00\xff\xff": "cut short",
	} {
		if _, err := readText(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestNumPyFiles(t *testing.T) {
	folder := t.TempDir()
	script := exec.Command(testenv.Python(t, "numpy"), "-c", `
import numpy as np
h = (np.arange(24) * (1 - 2j)).reshape(2, 3, 4)
np.save("c16", h)
np.save("c8", h.astype(">c8"))
np.save("fortran", np.asfortranarray(h))
np.lib.format.write_array(open("version2.npy", "wb"), h, (2, 0))
np.save("transposed", np.array([[1, 3], [-2, 4]]).T)
np.save("taps", np.float32([1, 0.5]))
np.save("pairs", np.zeros((2, 2, 2)))
np.save("nan", np.array([[np.nan]]))
np.save("text", np.array([["a"]]))`)
	script.Dir = folder
	if output, err := script.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	ramp := Matrix{2, 3, 4, make([]complex128, 24)}
	for i := range ramp.Values {
		ramp.Values[i] = complex(float64(i), -2*float64(i))
	}
	for name, want := range map[string]Matrix{
		"c16": ramp, "c8": ramp, "fortran": ramp, "version2": ramp,
		"transposed": {2, 2, 1, []complex128{1, -2, 3, 4}}, "taps": {1, 1, 2, []complex128{1, 0.5}},
	} {
		if got, err := Read(filepath.Join(folder, name+".npy")); err != nil || !reflect.DeepEqual(*got, want) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
	for name, want := range map[string]string{"pairs": "save it as a complex array", "nan": "not a finite", "text": "not of complex"} {
		if _, err := Read(filepath.Join(folder, name+".npy")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func TestParseTaps(t *testing.T) {
	for _, text := range []string{"1,0.3-0.2j", "[1, (0.3-0.2J)]", "1 0.3-0.2i", "[[1, 0], [0.3, -0.2]]"} {
		if got, err := ParseTaps(text); err != nil || !reflect.DeepEqual(got.Values, []complex128{1, 0.3 - 0.2i}) {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{",", "1, x", "nan", "[[1], [2]]", "0.3 - 0.2j"} {
		if _, err := ParseTaps(text); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}
