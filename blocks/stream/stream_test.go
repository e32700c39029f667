package stream

import (
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/blocktest"
)

// call builds a case from "name=value name=value" and the input's samples.
func call(params string, in []complex64) blocktest.Case {
	c := blocktest.Case{Params: map[string]string{}, Streams: map[string][]complex64{}}
	for setting := range strings.FieldsSeq(params) {
		name, value, _ := strings.Cut(setting, "=")
		c.Params[name] = value
	}
	if in != nil {
		c.Streams["in"] = in
	}
	return c
}

func output(t *testing.T, block, params string, in []complex64) []complex64 {
	t.Helper()
	return blocktest.Run(t, block, call(params, in)).Streams["out"]
}

func file(t *testing.T, name string, data []byte) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func power(samples []complex64) (mean float64) {
	for _, sample := range samples {
		mean += math.Pow(cmplx.Abs(complex128(sample)), 2) / float64(len(samples))
	}
	return mean
}

func TestConformance(t *testing.T) {
	samples := blocktest.Noise(1, 12000)
	everything := call("sps=4 width=2 out-width=3 random-taps=5 delay=30.3 echo-db=-10 echo-delay=1.3 ppm=-500 cfo=0.01 phase=1 drift=1e-5 drift-span=0.002 "+
		"gain-db=3 snr-db=5 tones=0.1,-1.5 impulse-rate=0.01 image-db=-20 agc-db=40 agc-interval=50 dc-db=10 clip=90 bits=8 rx-gain-db=-3", samples)
	everything.Tags = map[string][]blocks.Tag{"in": {{Offset: 5000, Key: "mark", Value: true}}}
	everything.Frames = map[string][]blocks.Frame{"control": {{"at": 3001, "snr_db": 20, "cfo": 0.1}}}
	moving := call("fading=indoor-a rate=2e7 doppler=3000 fading-block=2500 width=2 out-width=3 normalise=true delay=7.5 ppm=900 estimate-correlation=0.9 estimate-tags=true", samples)
	moving.Frames = everything.Frames
	blocktest.Conform(t, "stream", map[string][]blocktest.Case{
		"add":           {{Streams: map[string][]complex64{"in": samples, "in2": samples[:9000]}}},
		"channel":       {everything, call("snr-db=0", samples), call("delay=5000 echo-db=0 taps=1,2j", samples), call("ppm=1e5", samples), moving, call("fading-db=0,-3 fading-block=1 estimate-tags=true", samples[:300])},
		"delay":         {call("items=700 width=2", samples)},
		"signal-source": {call("length=100", nil), call("signal=16qam sps=3 width=2 length=100", nil)},
		"file-source":   {call("path="+file(t, "in", blocks.Bytes(samples)), nil)},
		"file-sink":     {call("path="+file(t, "out", nil), samples)},
		"frame-source":  {{}},
		"frame-sink":    {{Params: map[string]string{"path": file(t, "out", nil)}, Frames: map[string][]blocks.Frame{"in": {{"a": 1}}}}},
	})
}

func TestChannelUnits(t *testing.T) {
	ones := slices.Repeat([]complex64{1}, 40000)
	for params, want := range map[string]func(n float64) complex128{
		"sps=8 cfo=0.008 phase=2 gain-db=20": func(n float64) complex128 { return cmplx.Rect(10, 2+2*math.Pi*0.008*n/8) },
		"sps=4 drift=1e-6":                   func(n float64) complex128 { return cmplx.Rect(1, math.Pi*1e-6*(n/4)*(n/4)) },
		"sps=4 echo-db=-20 echo-delay=2 echo-phase=0": func(n float64) complex128 {
			return complex(1+0.1*min(math.Floor(n/8), 1), 0)
		},
	} {
		for n, got := range output(t, "channel", params, ones) {
			if cmplx.Abs(complex128(got)-want(float64(n))) > 1e-4 {
				t.Fatalf("%s: sample %d is %v, want %v", params, n, got, want(float64(n)))
			}
		}
	}
	for params, want := range map[string]float64{
		"snr-db=-10 sps=8 gain-db=40": 10, "snr-db=10 dc-db=20 rx-gain-db=10": 101, "sps=4 tones=1,-2 tone-db=10,20": 110,
	} {
		if got := power(output(t, "channel", params, make([]complex64, 40000))); math.Abs(got/want-1) > 0.02 {
			t.Errorf("%s: the power is %g, want %g", params, got, want)
		}
	}
}

func TestChannelFileSetsTheWidths(t *testing.T) {
	path := file(t, "h.json", []byte("[[[1, 0], [[0, 0], [0, 2]]]]"))
	if got := output(t, "channel", "channel="+path, []complex64{1, 10, 2, 20}); !slices.Equal(got, []complex64{1, 2 + 20i}) {
		t.Errorf("got %v", got)
	}
}

func TestTagsAndControlsFollowTheirItems(t *testing.T) {
	c := call("delay=10.2 ppm=1000", blocktest.Noise(1, 6000))
	c.Tags = map[string][]blocks.Tag{"in": {{Offset: 5000, Key: "mark"}}}
	if tags := blocktest.Run(t, "channel", c).Tags["out"]; len(tags) != 1 || tags[0].Offset != 5015 {
		t.Errorf("the tags are %v", tags)
	}
	c = call("", []complex64{1, 1, 1})
	c.Frames = map[string][]blocks.Frame{"control": {{"at": 2, "gain_db": 20}}}
	if got := blocktest.Run(t, "channel", c).Streams["out"]; !slices.Equal(got, []complex64{1, 1, 10}) {
		t.Errorf("got %v", got)
	}
}

func TestAddAndDelay(t *testing.T) {
	sum := blocktest.Run(t, "add", blocktest.Case{Streams: map[string][]complex64{"in": {1, 2, 3}, "in2": {1i, 2i}}}).Streams["out"]
	if got := output(t, "delay", "items=2", sum); !slices.Equal(got, []complex64{0, 0, 1 + 1i, 2 + 2i, 3}) {
		t.Errorf("got %v", got)
	}
}

func TestSignalSource(t *testing.T) {
	for _, params := range []string{"", "signal=tone frequency=0.1,0.2", "signal=bpsk", "signal=qpsk sps=4", "signal=64qam sps=2 pulse=rect"} {
		got := output(t, "signal-source", params+" power-db=10 width=2 length=40000", nil)
		if len(got) != 80000 || math.Abs(power(got)-10) > 0.2 {
			t.Errorf("%s: %d samples of power %g", params, len(got), power(got))
		}
	}
	// With the default seeds, the channel's noise must not be the source's own.
	if got := power(output(t, "channel", "snr-db=0", output(t, "signal-source", "length=40000", nil))); math.Abs(got-2) > 0.05 {
		t.Errorf("noise plus noise has the power %g", got)
	}
}

func TestPacingIsNeverEarly(t *testing.T) {
	for block, params := range map[string]string{"signal-source": "length=100 rate=1000 paced=true", "frame-source": "count=3 interval=0.05"} {
		begun := time.Now()
		if blocktest.Run(t, block, call(params, nil)); time.Since(begun) < 100*time.Millisecond {
			t.Errorf("%s took only %v", block, time.Since(begun))
		}
	}
}

func TestRecordAndReplay(t *testing.T) {
	base := filepath.Join(t.TempDir(), "pair")
	recording := call("format=ci16 path="+base+".sigmf-data", []complex64{0.5, -0.25i})
	recording.Tags = map[string][]blocks.Tag{"in": {{Key: "rx_rate", Value: 2e6}}}
	blocktest.Run(t, "file-sink", recording)
	replay := blocktest.Run(t, "file-source", call("repeat=true length=5 path="+base, nil))
	if !slices.Equal(replay.Streams["out"], []complex64{0.5, -0.25i, 0.5, -0.25i, 0.5}) ||
		!reflect.DeepEqual(replay.Tags["out"], []blocks.Tag{{Key: "rx_rate", Value: 2e6}}) {
		t.Errorf("got %v with the tags %v", replay.Streams, replay.Tags)
	}
	if got := output(t, "file-source", "repeat=true path="+file(t, "empty", nil), nil); len(got) != 0 {
		t.Errorf("an empty file gave %v", got)
	}
}

func TestFramesInAndOut(t *testing.T) {
	path := file(t, "payloads", []byte("\ufeff# two\r\nAB cd\r\n\r\n{\"payload\": \"01\", \"note\": 7}"))
	for params, want := range map[string]string{
		"payloads=[00ff,0x01]": "00ff 01", "payloads=aa,bb count=3": "aa bb aa", "payloads=aa,bb count=1": "aa",
		"path=" + path: "abcd 01", "count=3 path=" + path: "abcd 01 abcd", "count=0 path=" + file(t, "empty", nil): "",
	} {
		sink := call("format=hex path="+file(t, "out", nil), nil)
		sink.Frames = map[string][]blocks.Frame{"in": blocktest.Run(t, "frame-source", call(params, nil)).Frames["out"]}
		blocktest.Run(t, "frame-sink", sink)
		if got, _ := os.ReadFile(sink.Params["path"]); !slices.Equal(strings.Fields(string(got)), strings.Fields(want)) {
			t.Errorf("%s: got %q, want %q", params, got, want)
		}
	}
	distinct := map[string]bool{}
	for _, params := range []string{"bytes=15", "bytes=15", "profile=stem seed=1"} {
		for _, frame := range blocktest.Run(t, "frame-source", call(params, nil)).Frames["out"] {
			distinct[fmt.Sprintf("%x", frame["payload"].([]byte)[:15])] = true
		}
	}
	if len(distinct) != 20 {
		t.Errorf("two seeds gave %d distinct payloads", len(distinct))
	}
}

func TestBadParameters(t *testing.T) {
	for line, want := range map[string]string{
		"channel taps=1 random-taps=2":                        "cannot be used with taps",
		"channel tones=0.1 tone-db=1,2":                       "2 levels for 1 tones",
		"channel tones=0.7":                                   "outside the band",
		"channel out-width=2":                                 "1 receive antenna",
		"channel fading=flat taps=1":                          "cannot be used with taps",
		"channel fading-block=10":                             "needs fading",
		"channel fading=flat doppler=3":                       "needs the rate",
		"channel fading=exponential":                          "need each other",
		"channel fading=vehicular-b rate=1e9":                 "limit is 4096",
		"channel fading=exponential delay-spread=75 rate=4e7": "limit is 4095",
		"channel fading=flat doppler=60 rate=100":             "limit is 50 Hz",
		"signal-source paced=true":                            "needs a rate",
		"file-source path=- repeat=true":                      "cannot be read twice",
		"file-source path=no-such-file":                       "no-such-file",
		"file-sink path=a format=wav":                         "unknown sample format",
		"frame-source payloads=aa,b":                          "odd number",
		"frame-source payloads=aa,,bb":                        "payload 2 is empty",
		"frame-source payloads=aa path=b":                     "cannot be used with payloads",

		"frame-source path=" + file(t, "p", []byte("aa\n\n{}\n")):            "p:3: bad frame",
		"channel width=2 channel=" + file(t, "h.json", []byte("[[[1, 0]]]")): "1 transmit antenna",
	} {
		block, params, _ := strings.Cut(line, " ")
		if _, err := blocktest.Try(block, call(params, nil), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", line, err, want)
		}
	}
}
