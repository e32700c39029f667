package capture

import (
	"bytes"
	"compress/gzip"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture/sigmf"
	"github.com/gr-undertone/undertone/internal/pmt"
	"github.com/gr-undertone/undertone/internal/testenv"
)

func TestTuningFromNames(t *testing.T) {
	for name, want := range map[string][2]float64{
		"gqrx_20240131_120000_433920000_1800000_fc.raw": {1.8e6, 433.92e6},
		"baseband_433920000Hz_12-00-00_31-01-2024.wav":  {0, 433.92e6},
		"SDRSharp_20240131_120000Z_868300kHz_IQ.wav":    {0, 868.3e6},
		"2024-01-31_2400000SPS_137100000Hz.cs16":        {2.4e6, 137.1e6},
		"g001_433.92M_250k.cu8":                         {250e3, 433.92e6},
		"2Msps/test_8sps_433MHz_250kHz.cf32":            {0, 0},
	} {
		if rate, frequency := tuningFromName(name); [2]float64{rate, frequency} != want {
			t.Errorf("%s: got %g and %g", name, rate, frequency)
		}
	}
}

func TestBadSamplesAreCountedAndZeroed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a")
	samples := slices.Repeat([]complex64{1e9}, 5000)
	bad := []complex64{1e30, complex(0, float32(math.NaN())), complex(float32(math.Inf(-1)), 0)}
	copy(samples, bad)
	copy(samples[2000:], slices.Repeat(bad, 400))
	writeAll(t, path, "", 1, samples)
	got, reader := readAll(t, path, "", 1)
	if kept := slices.DeleteFunc(got, func(sample complex64) bool { return sample == 0 }); len(kept) != 5000-1203 || !strings.Contains(reader.Warning(), "1203 sample(s)") {
		t.Errorf("%d samples were kept, with the warning %q", len(kept), reader.Warning())
	}
	writeAll(t, path, "", 1, slices.Repeat([]complex64{1e20}, 5000))
	if got, _ := readAll(t, path, "", 1); slices.Contains(got[convincing:], 0) {
		t.Error("a capture on a huge scale was wiped")
	}
}

// readBytes reads a capture from memory, as a file or as a pipe that gives a byte at a time.
func readBytes(saved []byte, meta *sigmf.Meta, asPipe bool) (samples []complex64, r *Reader, err error) {
	r = &Reader{place: location{channel: -1}, Verbatim: true}
	s := newSource(bytes.NewReader(saved), io.NewSectionReader(bytes.NewReader(saved), 0, int64(len(saved))), r.warnf)
	if asPipe {
		s = newSource(iotest.OneByteReader(bytes.NewReader(saved)), nil, r.warnf)
	}
	d, err := r.readHeaders(s, meta, 0)
	if err == nil {
		err = r.use(d, newFormat(false, 'f', 4, false), false, 0)
	}
	for buffer, count := make([]complex64, MaxChannels), 0; err == nil && len(samples) < 1<<18; {
		count, err = r.Read(buffer)
		samples = append(samples, buffer[:count]...)
	}
	return samples, r, err
}

func TestWhatIsWrittenComesBack(t *testing.T) {
	folder := t.TempDir()
	testenv.Property(t, func(rt *rapid.T) {
		name := rapid.SampledFrom([]string{"a", "a.gz", "a.wav", "a.npy", "a.sigmf", "b.sigmf-meta"}).Draw(rt, "name")
		format := rapid.SampledFrom([]string{"cf32", "cf64", "ci16", "ci32", "cu8"}).Draw(rt, "format")
		channels := rapid.IntRange(1, 4).Draw(rt, "channels")
		var want []complex64
		for _, level := range rapid.SliceOf(rapid.Int8()).Draw(rt, "levels") {
			want = append(want, complex(float32(level)+0.5, 0.5)/128)
		}
		want = want[:len(want)/channels*channels]
		path := filepath.Join(folder, name)
		for _, file := range WrittenFiles(path) {
			os.Remove(file) // to replace it would wait for the disk
		}
		writeAll(t, path, format, channels, want)
		if got, reader := readAll(t, path, format, channels); !slices.Equal(got, want) || reader.Warning() != "" {
			rt.Fatalf("got %v and the warning %q", got, reader.Warning())
		}
	})
}

func fileMetaSegment(length uint64) []byte {
	header, _ := pmt.Append(nil, pmt.Dict{
		{Car: "strt", Cdr: uint64(150)}, {Car: "bytes", Cdr: length}, {Car: "rx_rate", Cdr: 1e6}, {Car: "rx_time", Cdr: pmt.Tuple{uint64(0), 0.0}},
		{Car: "cplx", Cdr: true}, {Car: "type", Cdr: int64(5)}, {Car: "size", Cdr: int64(8)}, {Car: "version", Cdr: int64(0)},
	})
	return append(header, make([]byte, 150-len(header)+int(length))...)
}

func zipped(data []byte) []byte {
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	writer.Write(data)
	writer.Close()
	return packed.Bytes()
}

// FuzzCapture wants the announced length to be true, and a pipe to give what a file does.
func FuzzCapture(f *testing.F) {
	d, samples := Description{Format: newFormat(false, 'i', 2, false), Channels: 2, Rate: 8e3}, []byte("0123456789abcdef01234567")
	for _, seed := range [][]byte{
		samples, append(wavHeader(d, 24), samples...), append(numPyHeader(d, 24), samples...),
		append(bytes.Replace(numPyHeader(d, 24), []byte("False"), []byte(" True"), 1), samples...),
		slices.Concat(fileMetaSegment(16), fileMetaSegment(0), fileMetaSegment(0), samples),
		slices.Concat(memberHeader("a", sigmf.DataSuffix, 24), samples, archiveEnd("a", d, 24)),
		slices.Concat([]byte("RF64\xff\xff\xff\xffWAVEds64\x10\x00\x00\x00--------\x08\x00\x00\x00\x00\x00\x00\x00"), wavHeader(d, toEnd)[12:], samples),
	} {
		f.Add(seed)
		f.Add(zipped(seed))
	}
	f.Fuzz(func(t *testing.T, saved []byte) { checkAgreement(t, saved, nil) })
}

func FuzzRecording(f *testing.F) {
	f.Add([]byte(`{"global": {"core:datatype": "cu8", "core:trailing_bytes": 1, "core:offset": 2, "core:num_channels": 2},
		"captures": [{"core:sample_start": 2, "core:header_bytes": 3}, {"core:sample_start": 4, "core:header_bytes": 1}]}`), []byte("0123456789abcdef01234"))
	f.Fuzz(func(t *testing.T, text, saved []byte) {
		if meta, err := sigmf.Parse(text); err == nil {
			checkAgreement(t, saved, &meta)
		}
	})
}

func checkAgreement(t *testing.T, saved []byte, meta *sigmf.Meta) {
	samples, reader, err := readBytes(saved, meta, false)
	if err != io.EOF {
		return
	}
	if reader.Items >= 0 && reader.Items*int64(reader.Width) != int64(len(samples)) && reader.Warning() == "" {
		t.Errorf("%d items were announced, and %d samples came", reader.Items, len(samples))
	}
	piped, pipe, err := readBytes(saved, meta, true)
	if err == io.EOF && reader.Container != Archive && !bytes.Equal(blocks.Bytes(piped), blocks.Bytes(samples)) {
		t.Errorf("%s gave %d samples, and %s from a pipe %d", reader.Container, len(samples), pipe.Container, len(piped))
	}
}

func FuzzNames(f *testing.F) {
	f.Add("gqrx_20240131_120000_433920000_1800000_fc.raw")
	f.Add("a_2.4Msps_433MHz.CS16.gz")
	f.Fuzz(func(t *testing.T, name string) {
		rate, frequency := tuningFromName(name)
		if format, err := formatFor(name, ""); err != nil || format.SampleBytes() < 1 || !(rate >= 0 && rate+frequency <= 2e12) {
			t.Errorf("got %v (%v) at %g and %g", format, err, rate, frequency)
		}
	})
}

func TestMemoryDoesNotGrowWithTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "bomb.gz")
	os.WriteFile(path, bytes.Repeat(zipped(make([]byte, 1<<20)), 40), 0o600)
	var count int64
	allocated := testenv.Allocated(func() {
		reader, _ := Open(path, "", 1)
		defer reader.Close()
		for batch := range reader.Batches(1<<12, nil) {
			count += int64(len(batch))
		}
	})
	if count != 40<<17 || allocated > 2<<20 {
		t.Errorf("%d samples took %d bytes", count, allocated)
	}
}

func TestAPipeGivesItsFirstSampleAtOnce(t *testing.T) {
	reader, writer, _ := os.Pipe()
	defer writer.Close()
	stdin := os.Stdin
	defer func() { os.Stdin = stdin }()
	os.Stdin = reader
	writer.WriteString("RI")
	writer.WriteString("Fx")
	capture, err := Open("-", "ci16", 1)
	if err != nil {
		t.Fatal(err)
	}
	defer capture.Close()
	if count, err := capture.Read(make([]complex64, 100)); count != 1 || err != nil || !capture.Live {
		t.Errorf("got %d samples, and %v", count, err)
	}
}
