package capture

import (
	"bytes"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/gr-undertone/undertone/internal/testenv"
)

func readAll(t *testing.T, path, format string, channels int) ([]complex64, *Reader) {
	t.Helper()
	reader, err := Open(path, format, channels)
	if err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	var all []complex64
	for buffer := make([]complex64, 7); ; {
		count, err := reader.Read(buffer)
		if all = append(all, buffer[:count]...); err == io.EOF {
			return all, reader
		} else if err != nil {
			t.Fatal(err)
		}
	}
}

func writeAll(t *testing.T, path, format string, channels int, samples []complex64) *Writer {
	t.Helper()
	writer, err := Create(path, format, channels)
	if err != nil {
		t.Fatal(err)
	}
	writer.Rate = 1e6
	if err := writer.Write(samples); err != nil {
		t.Fatal(err)
	}
	if err := writer.Commit(); err != nil {
		t.Fatal(err)
	}
	return writer
}

// NumPy writes every SigMF datatype, and beside it the samples that it stands for.
const writeDatatypes = `
import numpy as np
random = np.random.default_rng(1)
for kind in "f32 f64 i8 i16 i32 u8 u16 u32".split():
    bits = int(kind[1:])
    for order, suffix in [("<", "")] if bits == 8 else [("<", "_le"), (">", "_be")]:
        dtype = np.dtype(f"{order}{kind[0]}{bits // 8}")
        if kind[0] == "f":
            raw = value = np.float32(random.normal(size=100))
        else:
            limits = np.iinfo(dtype)
            raw = np.r_[limits.min, limits.max, random.integers(limits.min, limits.max, 98)]
            value = (raw - (limits.max / 2 if kind[0] == "u" else 0)) / 2.0 ** (bits - 1)
        for layout, samples in ("r", value), ("c", value[::2] + 1j * value[1::2]):
            raw.astype(dtype).tofile(f"data.{layout}{kind}{suffix}")
            samples.astype("<c8").tofile(f"want.{layout}{kind}{suffix}")
`

func TestEveryDatatypeAgainstNumPy(t *testing.T) {
	t.Chdir(t.TempDir())
	if output, err := exec.Command(testenv.Python(t, "numpy"), "-c", writeDatatypes).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	files, _ := filepath.Glob("data.*")
	if len(files) != 28 {
		t.Fatalf("NumPy wrote %d datatypes", len(files))
	}
	for _, path := range files {
		got, reader := readAll(t, path, "", 1)
		want, _ := readAll(t, "want"+filepath.Ext(path), "cf32", 1)
		if !slices.Equal(got, want) || reader.Items != int64(len(want)) || reader.Format.Name != filepath.Ext(path)[1:] {
			t.Errorf("%s was misread as %s", path, reader.Format.Name)
		}
		writeAll(t, "copy", reader.Format.Name, 1, want)
		original, _ := os.ReadFile(path)
		copied, _ := os.ReadFile("copy")
		again, _ := readAll(t, "copy", reader.Format.Name, 1)
		// A float32 cannot hold all of a 32-bit integer.
		lossy := reader.Format.IsInteger() && reader.Format.width == 4
		if !slices.Equal(again, want) && !lossy || !bytes.Equal(copied, original) && !lossy || len(copied) != len(original) {
			t.Errorf("%s was miswritten", path)
		}
	}
}

func TestFormatFromNames(t *testing.T) {
	for path, want := range map[string]string{"a.CS16": "ci16_le", "a.cfile": "cf32_le", "a.i8": "ri8", "a.sc8": "ci8", "a.bin": "cf32_le", "-": "cf32_le"} {
		if format, err := formatFor(path, ""); err != nil || format.Name != want {
			t.Errorf("%s: got %s, %v", path, format.Name, err)
		}
	}
}

func TestWarnings(t *testing.T) {
	t.Chdir(t.TempDir())
	writer := writeAll(t, "a.ci8", "", 1, []complex64{2 - 2i, 0.5, complex(float32(math.NaN()), 0)})
	if got, _ := os.ReadFile("a.ci8"); !bytes.Equal(got, []byte{127, 128, 64, 0, 0, 0}) || !strings.HasPrefix(writer.Warning(), "2 samples were clipped") {
		t.Errorf("wrote %v, and warned %q", got, writer.Warning())
	}
	if got, reader := readAll(t, "a.ci8", "ci16", 1); len(got) != 1 || !strings.Contains(reader.Warning(), "2 stray byte") {
		t.Errorf("read %v, and warned %q", got, reader.Warning())
	}
}

func TestItemsSurviveShortReads(t *testing.T) {
	var got, partial []byte
	for source, buffer := iotest.HalfReader(strings.NewReader("abcdefghijklmnopq")), make([]byte, 9); ; {
		size, err := ReadItems(source, buffer, 3, &partial)
		if got = append(got, buffer[:size]...); err != nil || size%3 != 0 {
			break
		}
	}
	if string(got) != "abcdefghijklmno" || string(partial) != "pq" {
		t.Errorf("got %q, with %q left", got, partial)
	}
}

func TestSigMF(t *testing.T) {
	t.Chdir(t.TempDir())
	meta := "\ufeff" + `{"global": {"core:datatype": "ci16_be", "core:version": "1.0.0", "core:sample_rate": 250000, "core:num_channels": 2, "x:y": 1},
		"captures": [{"core:sample_start": 0, "core:frequency": 4.3e8}], "annotations": [{"core:sample_start": 0}]}`
	os.WriteFile("a b.sigmf-meta", []byte(meta), 0o600)
	os.WriteFile("a b.sigmf-data", []byte{0x40, 0, 0, 0, 0, 0, 0xc0, 0}, 0o600)
	want := []complex64{0.5, -0.5i}
	for _, name := range []string{"a b", "a b.sigmf-meta", "a b.sigmf-data"} {
		if got, reader := readAll(t, name, "", 2); !slices.Equal(got, want) || reader.Rate != 250000 || reader.Items != 1 {
			t.Errorf("%s: got %v at %g", name, got, reader.Rate)
		}
	}
	writeAll(t, "ours.sigmf-meta", "ci16", 2, want)
	written, _ := os.ReadFile("ours.sigmf-meta")
	if got := strings.Join(strings.Fields(string(written)), ""); got != `{"global":{"core:datatype":"ci16_le","core:version":"1.2.0",`+
		`"core:sample_rate":1000000,"core:num_channels":2},"captures":[{"core:sample_start":0}],"annotations":[]}` {
		t.Errorf("the metadata is %s", got)
	}

	os.WriteFile("broken.sigmf-meta", []byte("{"), 0o600)
	for _, c := range []struct {
		path, format string
		channels     int
		want         string
	}{
		{"a b", "cf32", 2, "says that the samples are ci16_be"}, {"a b", "", 3, "has 2 channels, and this input takes 3"},
		{"a b#2", "", 1, "no channel 2"}, {"broken", "", 1, "not SigMF"}, {".", "", 1, "is a folder"},
	} {
		if _, err := Open(c.path, c.format, c.channels); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got %v", c, err)
		}
	}
}
