package capture

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/testenv"
)

func python(t *testing.T, module, script string) {
	t.Helper()
	t.Setenv("OPENBLAS_NUM_THREADS", "1") // its idle threads spin
	if output, err := exec.Command(testenv.Python(t, module), "-c", script).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}

// signal is exact in every format. Its second channel is its negative.
const signal = `
import gzip, io, json, os, struct, tarfile, wave
import numpy as np
iq = np.random.default_rng(1).integers(-120, 120, (1000, 2)) + 0.5
x = ((iq[:, 0] + 1j * iq[:, 1]) / 128).astype("<c8")
i16, two = (iq * 256).astype("<i2"), np.stack([x, -x], 1)
x.tofile("want")
os.mkdir("forms")
os.chdir("forms")
def put(name, *parts): open(name, "wb").write(b"".join(p if isinstance(p, bytes) else p.tobytes() for p in parts))
def get(name): return open(name, "rb").read()
`

const saveForms = signal + `
from scipy.io import wavfile
put("Nuit d'été #1.CS16", i16)
put("a.cs16.GZ", gzip.compress(i16[:300].tobytes()), gzip.compress(i16[300:].tobytes()))
put("gzip-by-content", gzip.compress(x.tobytes()))
put("gqrx_20240131_120000_433920000_2000000_fc.raw", x)
put("cut.cf32", x, b"abc")

for width, data in (1, (iq + 127.5).astype("u1")), (2, i16), (3, (iq * 65536).astype("<i4").view("u1").reshape(-1, 4)[:, :3]):
    with wave.open(f"wave{width}.WAV", "wb") as out:
        out.setparams((2, width, 2000000, 0, "NONE", ""))
        out.writeframes(data.tobytes())
for name, data in {"i32": (iq * 2**24).astype("i4"), "f32": np.float32(iq / 128), "f64": iq / 128, "two": np.hstack([i16, -i16])}.items():
    wavfile.write(f"scipy-{name}.wav", 2000000, data)
plain = get("wave2.WAV")
fmt = plain[12:36]
def chunk(name, body): return name + struct.pack("<I", len(body)) + body + b"\0" * (len(body) % 2)
def data(length): return b"data" + struct.pack("<I", length) + i16.tobytes()
put("baseband_433920000Hz_12-00-00_31-01-2024.wav", plain)
put("chunks.wav", plain[:12], chunk(b"JUNK", b"odd"), fmt, chunk(b"auxi", bytes(164)), data(4000), chunk(b"LIST", b"INFOnotes"))
put("chunks.wav.gz", gzip.compress(get("chunks.wav")))
put("rf64.wav", b"RF64\xff\xff\xff\xffWAVE", chunk(b"ds64", struct.pack("<QQQI", 0, 4000, 1000, 0)), fmt, data(2**32 - 1), chunk(b"id3 ", b"x" * 9))
put("extensible.wav", plain[:12], chunk(b"fmt ", b"\xfe\xff" + fmt[10:] + struct.pack("<HHII", 22, 16, 3, 1) + bytes(12)), data(4000))
put("rifx.wav", b"RIFX\0\0\0\0WAVEfmt ", struct.pack(">IHHIIHH4sI", 16, 1, 2, 2000000, 8000000, 4, 16, b"data", 4000), i16.astype(">i2"))
for name, length in {"zero": 0, "short": 1000, "long": 9000, "unknown": 2**32 - 1}.items():
    put(f"length-{name}.wav", plain[:36], data(length))
put("length-short.wav.gz", gzip.compress(get("length-short.wav")))

for name, array in {"c8": x, "c16": x.astype(">c16"), "column": x[:, None], "row": x[None], "pairs": i16, "planes": np.ascontiguousarray(iq.T) / 128,
                    "two": two, "two-rows": np.ascontiguousarray(two.T), "two-fortran": np.asfortranarray(two), "two-transposed": two.T}.items():
    np.save(name, array)
put("c8.npy.gz", gzip.compress(get("c8.npy")))

def meta(datatype, captures=[], **more):
    fields = {"core:datatype": datatype, "core:version": "1.2.0", "core:sample_rate": 2e6, **{"core:" + k: v for k, v in more.items()}}
    return json.dumps({"global": fields, "captures": captures, "annotations": []})
def at(start, header=0, **more): return {"core:sample_start": start, "core:header_bytes": header, **more}
put("UPPER.SIGMF-META", meta("ci16_be", [at(0), at(500.0, **{"core:frequency": float("nan")})]).encode("utf-16"))
put("UPPER.SIGMF-DATA", i16.astype(">i2"))
put("two.sigmf-meta", meta("cf32_le", num_channels=2).encode("utf-8-sig"))
put("two.sigmf-data", two)
put("headed.sigmf-meta", meta("ci16_le", [at(70, 5), at(170), at(570, 3)], dataset="headed.dat", trailing_bytes=7, offset=70).encode())
put("headed.dat", b"12345", i16[:500], b"123", i16[500:], b"1234567")
def archive(name, members, mode="w"):
    with tarfile.open(name, mode, format=tarfile.PAX_FORMAT) as out:
        for member, source in members.items():
            out.add(source, member)
archive("one.sigmf", {"é/._é.sigmf-meta": "two.npy", "é/é.sigmf-data": "UPPER.SIGMF-DATA", "é/é.sigmf-meta": "UPPER.SIGMF-META"})
archive("headed.sigmf.gz", {"./a/h.sigmf-meta": "headed.sigmf-meta", "a/headed.dat": "headed.dat"}, "w:gz")
archive("escaping.sigmf", {"../escaped.sigmf-meta": "UPPER.SIGMF-META", "../escaped.sigmf-data": "UPPER.SIGMF-DATA"})

os.chdir("..")
archive("both.sigmf", {f"{to}/{to}.sigmf-{part}": f"forms/two.sigmf-{part}" for to in "ab" for part in ("meta", "data")})
os.symlink("want", "link")
archive("link.sigmf", {"a.sigmf-meta": "forms/two.sigmf-meta", "a.sigmf-data": "link"})
put("outside.sigmf-meta", meta("cf32_le", dataset="../want").encode())
put("only.sigmf-meta", meta("cf32_le", metadata_only=True).encode())
put("lost.sigmf-data", x)
put("cut.gz", gzip.compress(x.tobytes())[:-200])
put("damaged.gz", gzip.compress(x.tobytes())[:-8], bytes(8))
put("cut.wav", plain[:30])
put("alaw.wav", plain[:20], b"\6", plain[21:])
np.save("cube", np.zeros((2, 3, 4)))
np.save("long", np.arange(5))
np.save("interleaved", i16.ravel())
np.savez("zipped", x)
`

// checkForms reads every file in the folder forms as the signal.
func checkForms(t *testing.T, least int, warnings map[string]string) {
	want, _ := readAll(t, "want", "", 1)
	files, _ := filepath.Glob("forms/*")
	if len(files) < least {
		t.Fatalf("there are only %d forms", len(files))
	}
	for _, path := range files {
		got, reader := readAll(t, path, "", 1)
		name, warning := filepath.Base(path), reader.Warning()
		if !slices.Equal(got, want) || (reader.Items != 1000 && !(reader.Compressed && reader.Items == -1)) {
			t.Errorf("%s: %d samples of %s, and %d announced", name, len(got), reader.Format.Name, reader.Items)
		}
		if reader.Container != Raw && reader.Container != NumPy && reader.Rate != 2e6 {
			t.Errorf("%s: the rate is %g", name, reader.Rate)
		}
		if strings.Contains(name, "two") {
			warnings[name] = "has 2 channels"
			both, _ := readAll(t, path, "", 2)
			if second, _ := readAll(t, path+"#1", "", 1); both[1999] != -want[999] || len(second) != 1000 || second[999] != -want[999] {
				t.Errorf("%s: its second channel was misread", name)
			}
		}
		if !strings.Contains(warning, warnings[name]) || (warning == "") != (warnings[name] == "") {
			t.Errorf("%s: the warning is %q", name, warning)
		}
	}
}

func TestFormsThatPythonSaves(t *testing.T) {
	t.Chdir(t.TempDir())
	python(t, "scipy", saveForms)
	checkForms(t, 42, map[string]string{
		"cut.cf32": "3 stray byte", "length-long.wav": "ends 5000 bytes before",
		"length-zero.wav": "more samples follow", "length-short.wav": "more samples follow", "length-short.wav.gz": "more samples follow",
	})
	if escaped, _ := filepath.Glob("escaped*"); escaped != nil {
		t.Errorf("an archive wrote %v", escaped)
	}
	want, _ := readAll(t, "want", "", 1)
	for name, format := range map[string]string{"forms/UPPER": "", "forms/one": "", "both.sigmf#b#0": "", "lost.sigmf-data": "cf32", "interleaved.npy": "ci16"} {
		if got, _ := readAll(t, name, format, 1); !slices.Equal(got, want) {
			t.Errorf("%s was misread", name)
		}
	}
	if got, reader := readAll(t, "cut.gz", "", 1); len(got) < 500 || !slices.Equal(got, want[:len(got)]) || !strings.Contains(reader.Warning(), "gzip data is cut short") {
		t.Errorf("a cut gzip gave %d samples, and %q", len(got), reader.Warning())
	}
	for name, want := range map[string]string{
		"both.sigmf": `["a" "b"]; choose one`, "link.sigmf": "does not hold the samples", "outside.sigmf-meta": "in the same folder",
		"only": "metadata only", "damaged.gz": "invalid checksum", "cut.wav": "WAV header is cut short",
		"alaw.wav": "code 6", "cube.npy": "shape (2, 3, 4)", "long.npy": "64-bit integers", "zipped.npz": "unpack it first", "want#x": "not a channel",
	} {
		reader, err := Open(name, "", 1)
		if err == nil {
			_, err = reader.Count()
			reader.Close()
		}
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

const saveWithGNURadio = signal + `
import pmt
from gnuradio import blocks, gr
def record(source, sink):
    graph = gr.top_block()
    graph.connect(source, sink)
    graph.run()
    sink.close()
def tag(offset, key, value): return gr.python_to_tag({"offset": offset, "key": pmt.intern(key), "value": value, "srcid": pmt.PMT_F})
tags = [tag(0, "rx_freq", pmt.from_double(433.92e6)), tag(0, "rx_rate", pmt.from_double(2e6)), tag(450, "note", pmt.intern("x"))]
extra = pmt.dict_add(pmt.make_dict(), pmt.intern("who"), pmt.intern("me"))
for name, detached in ("inline.dat", False), ("detached.dat", True):
    record(blocks.vector_source_c(x, tags=tags), blocks.file_meta_sink(8, name, 2e6, 1, blocks.GR_FILE_FLOAT, True, 300, extra, detached))
record(blocks.vector_source_c(two.ravel(), vlen=2), blocks.file_meta_sink(16, "two.dat", 2e6, 1, blocks.GR_FILE_FLOAT, True))
for vlen in 1, 2:
    record(blocks.vector_source_s(i16.ravel().tolist(), vlen=vlen), blocks.file_meta_sink(2 * vlen, f"short{vlen}", 2e6, 1, blocks.GR_FILE_SHORT, True, 333))
put("killed.dat", get("two.dat").replace(b"bytes\x0b" + struct.pack(">Q", 16000), b"bytes\x0b" + bytes(8)).replace(b"size\3\0\0\0\x10", b"size\3\0\0\0\x08")[:-16000], x)
put("inline.gz", gzip.compress(get("inline.dat")))

graph, wav = gr.top_block(), blocks.wavfile_sink("rf64.wav", 2, 2000000, blocks.FORMAT_RF64, blocks.FORMAT_FLOAT)
graph.connect(blocks.vector_source_f(x.real), (wav, 0))
graph.connect(blocks.vector_source_f(x.imag), (wav, 1))
graph.connect(blocks.vector_source_c(x), blocks.sigmf_sink_minimal(8, "minimal", 2e6, float("nan"), "", "", "", True))
graph.run()
wav.close()
`

func TestFormsThatGNURadioSaves(t *testing.T) {
	t.Chdir(t.TempDir())
	python(t, "gnuradio.blocks", saveWithGNURadio)
	checkForms(t, 11, map[string]string{})
	if _, reader := readAll(t, "forms/inline.dat", "", 1); reader.Frequency != 433.92e6 {
		t.Errorf("the frequency is %g", reader.Frequency)
	}
}

const readOurs = `
import gzip, json, tarfile, wave
import numpy as np
want = np.array([0.5, -0.25j, 0.125 + 0.75j])
assert np.array_equal(np.load("a.npy"), want) and np.array_equal(np.load("short.npy") @ [1, 1j], want * 32768)
assert np.array_equal(np.frombuffer(gzip.open("a.cf32.gz").read(), "c8"), want)
short = wave.open("short.wav")
assert short.getparams()[:4] == (2, 2, 1000000, 3) and short.readframes(3) == np.load("short.npy").tobytes()
archive = tarfile.open("a.sigmf")
assert np.array_equal(np.frombuffer(archive.extractfile("a/a.sigmf-data").read(), "c8"), want)
assert json.load(archive.extractfile("a/a.sigmf-meta"))["global"]["core:datatype"] == "cf32_le"
`

func TestPythonReadsWhatWeWrite(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, format := range map[string]string{"a.npy": "", "short.npy": "ci16", "a.cf32.gz": "", "short.wav": "ci16", "a.sigmf": ""} {
		writeAll(t, name, format, 1, []complex64{0.5, -0.25i, 0.125 + 0.75i})
	}
	python(t, "numpy", readOurs)
	if _, err := Create("b.wav", "ci8", 1); err == nil || exists("b.wav") {
		t.Errorf("WAV took signed bytes: %v", err)
	}
}

func TestUnfinishedRecordingsCanBeRead(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"a.wav", "a.npy"} {
		writer, _ := Create(name, "", 1)
		writer.Write([]complex64{1, 2, 3})
		writer.Abandon()
		if got, reader := readAll(t, name, "", 1); !slices.Equal(got, []complex64{1, 2, 3}) || reader.Items != 3 {
			t.Errorf("%s: got %v", name, got)
		}
		os.Remove(name)
	}
}
