package ofdm

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/blocktest"
	"github.com/gr-undertone/undertone/internal/duplex"
	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/ofdm/ofdmtest"
)

type (
	settings = map[string]string
	streams  = map[string][]complex64
	frames   = map[string][]blocks.Frame
	tags     = map[string][]blocks.Tag
)

var format = ofdm.Format{Symbols: 16}

// short adds the test's packet length to pairs of keys and values.
func short(pairs ...string) settings {
	params := settings{"data-symbols": "16"}
	for pair := range slices.Chunk(pairs, 2) {
		params[pair[0]] = pair[1]
	}
	return params
}

func gapAt(offset uint64) tags {
	return tags{"in": {{Offset: offset, Key: blocks.GapTag, Value: int64(-1)}}}
}

func amplified(sent []complex64, saturation float64) []complex64 {
	radiated := make([]complex64, len(sent))
	duplex.Amplifier{Gain: 1, Saturation: saturation, Smoothness: 2, IQGain: 1}.Apply(radiated, sent)
	return radiated
}

func calibrate(t *testing.T, path, power string, saturation float64) *blocktest.Result {
	sent := ofdmtest.Packets(1, format, true, 2)
	return blocktest.Run(t, "nonlinear-reference", blocktest.Case{
		Params: settings{"save-model": path, "power": power, "max-delay": "50"}, Streams: streams{"in": sent, "loopback": amplified(sent, saturation)},
	})
}

func TestConformance(t *testing.T) {
	sent := slices.Concat(make([]complex64, 700), ofdmtest.Packets(1, format, true, 4))
	heard, early := ofdmtest.Echo(sent, 30.5, 25), ofdmtest.Echo(sent[500:len(sent)-600], 0, 25)
	heard[9000] = complex(float32(math.Inf(1)), 0)
	models, networks := filepath.Join(t.TempDir(), "pa.json"), filepath.Join(t.TempDir(), "nlf.json")
	calibrate(t, models, "10", 3)
	calibrate(t, models, "20", 1.5)
	loop := streams{"in": sent, "loopback": slices.Concat(make([]complex64, 17), amplified(sent, 2))}
	blocktest.Run(t, "nonlinear-reference", blocktest.Case{Params: short("method", "nlf", "training", "15", "save-model", networks, "max-delay", "50"), Streams: loop})
	blocktest.Conform(t, "ofdm", map[string][]blocktest.Case{
		"ofdm-tx": {{Params: short("stagger", "second"), Frames: frames{"in": {{"payload": []byte("hello")}}}}},
		"ofdm-rx": {{Params: short("keep-bad", "true"), Streams: streams{"in": heard}, Tags: gapAt(7000)}},
		"ofdm-sic": {
			{Params: short("algorithm", "fe-fr", "max-delay", "100"), Streams: streams{"in": heard, "ref": sent}, Tags: gapAt(7000)},
			{Params: short("algorithm", "te-tr", "cpnr", "false", "max-delay", "600"), Streams: streams{"in": early, "ref": sent}},
			{Params: short("fixed-point", "true", "correct-cfo", "true", "max-delay", "0"), Streams: streams{"in": heard[:12000], "ref": sent[:8000]}},
		},
		"nonlinear-reference": {
			{Params: settings{"load-model": models, "power": "10"}, Streams: streams{"in": heard}, Frames: frames{"control": {{"power": 20, "at": 5003}}}},
			{Params: short("load-model", networks), Streams: streams{"in": sent}, Tags: gapAt(7000)},
		},
	})
}

// Conform cannot take these cases, as it demands that an empty input is no error.
func TestCalibrationDoesNotDependOnTheCuts(t *testing.T) {
	sent := slices.Concat(make([]complex64, 700), ofdmtest.Packets(1, format, true, 3))
	for _, c := range []blocktest.Case{
		{Params: settings{"training": "5000"}}, {Params: settings{"method": "nlp"}}, {Params: settings{}, Tags: gapAt(7000)},
	} {
		c.Params["max-delay"], c.Streams = "50", streams{"in": sent, "loopback": slices.Concat(make([]complex64, 17), amplified(sent, 2))}
		whole := blocktest.Run(t, "nonlinear-reference", c)
		for seed := range uint64(3) {
			cut, err := blocktest.Try("nonlinear-reference", c, rand.New(rand.NewPCG(seed, 1)))
			if err != nil || len(cut.Streams["out"]) != len(sent) || !slices.Equal(cut.Streams["out"], whole.Streams["out"]) {
				t.Errorf("%v: the output differs, or the error is %v", c.Params, err)
			}
		}
	}
}

func TestPayloadsCrossInEveryModulation(t *testing.T) {
	for i, modulation := range ofdm.Modulations {
		full := bytes.Repeat([]byte{0xa5}, 16*6*max(1, 2*i)-7)
		params := short("modulation", modulation)
		tx := blocktest.Run(t, "ofdm-tx", blocktest.Case{Params: params, Frames: frames{"in": {{"payload": full}, {"payload": []byte{}}, {"payload": full[:1]}}}})
		sent := tx.Streams["out"]
		if length := tx.Tags["out"][1]; length.Key != lengthTag || length.Value != int64(len(sent)/3) {
			t.Errorf("the length tag is %v", length)
		}
		rx := blocktest.Run(t, "ofdm-rx", blocktest.Case{Params: params, Streams: streams{"in": ofdmtest.Echo(sent, 3.3, 32)[:len(sent)-1500]}})
		if len(rx.Frames["out"]) != 2 || rx.Counts.Block["cut_packets"] != 1 || len(rx.Streams["symbols"]) != 2*16*48 {
			t.Fatalf("%s: %d payloads, %d symbols, and the counts are %v", modulation, len(rx.Frames["out"]), len(rx.Streams["symbols"]), rx.Counts.Block)
		}
		if got, _ := rx.Frames["out"][0].Bytes("payload"); !bytes.Equal(got, full) {
			t.Errorf("%s: got %x", modulation, got)
		}
		if _, err := blocktest.Try("ofdm-tx", blocktest.Case{Params: params, Frames: frames{"in": {{"payload": append(full, 0)}}}}, nil); err == nil {
			t.Errorf("%s: too long a payload was taken", modulation)
		}
	}
}

func TestAGapCutsOnePacketAndTagsKeepTheirPlaces(t *testing.T) {
	sent := ofdmtest.Packets(1, format, true, 3)
	marks := gapAt(7000)
	result := blocktest.Run(t, "ofdm-sic", blocktest.Case{Params: short(), Streams: streams{"in": ofdmtest.Echo(sent, 30, 25), "ref": sent}, Tags: marks})
	if counts := result.Counts.Block; counts["packets"] != 2 || counts["cut_packets"] != 1 || !slices.Equal(result.Tags["out"], marks["in"]) {
		t.Errorf("the counts are %v, and the tags %v", counts, result.Tags["out"])
	}
	stats := result.Frames["stats"][1]
	for field, want := range map[string]float64{
		"sample": float64(2*ofdmtest.Period(format) + 94), "delay": 30, "input_db": 25, "output_db": 0.3, "cancellation_db": 24.7, "occupied_db": 28.2, "preamble_db": 24.7,
	} {
		if got, _ := stats.Real(field); math.Abs(got-want) > 0.7 {
			t.Errorf("%s is %g, want %g", field, got, want)
		}
	}
}

func TestMismatchedSettingsAreHinted(t *testing.T) {
	sent := ofdmtest.Packets(1, format, false, 2)
	for want, c := range map[string]blocktest.Case{
		"turn cpnr on":       {Params: short()},
		"fewer data symbols": {Params: short("data-symbols", "20")},
		"goes on after":      {Params: short("data-symbols", "10")},
		"no OFDM packet":     {Params: short(), Streams: streams{"in": sent, "ref": blocktest.Noise(1, len(sent))}},
		"no echo":            {Params: short(), Streams: streams{"in": blocktest.Noise(1, len(sent)), "ref": sent}},
	} {
		if c.Streams == nil {
			c.Streams = streams{"in": sent, "ref": sent}
		}
		if log := blocktest.Run(t, "ofdm-sic", c).Log; strings.Count(strings.Join(log, "\n"), want) != 1 {
			t.Errorf("the log is %q, want %q once", log, want)
		}
	}
}

func TestAModelFileKeepsEachLevelAndSurvivesFailures(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pa.json")
	calibrate(t, path, "20", 9)
	low, high := calibrate(t, path, "10", 3), calibrate(t, path, "20", 1.5)
	sent := ofdmtest.Packets(1, format, true, 2)
	for power, want := range map[string]*blocktest.Result{"10": low, "20": high} {
		got := blocktest.Run(t, "nonlinear-reference", blocktest.Case{Params: settings{"load-model": path, "power": power}, Streams: streams{"in": sent}})
		if !slices.Equal(got.Streams["out"], want.Streams["out"]) {
			t.Errorf("the model for %s dBm changed in its file", power)
		}
	}
	saved, _ := os.ReadFile(path)
	damaged, capture := filepath.Join(t.TempDir(), "damaged.json"), filepath.Join(t.TempDir(), "sent.cf32")
	files := map[string][]byte{path: saved, damaged: saved[:len(saved)/2], capture: blocks.Bytes(sent)}
	for name, content := range files {
		if err := os.WriteFile(name, content, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for want, params := range map[string]settings{
		"calibration is too short": {"save-model": path},
		"it is damaged":            {"load-model": damaged},
		"damaged, or not a model":  {"load-model": capture},
		"left as it is":            {"save-model": damaged},
		"it is left":               {"save-model": capture},
		"for 10, 20 dBm":           {"load-model": path},
		"no model for 15 dBm":      {"load-model": path, "power": "15"},
		"set one of them":          {"load-model": path, "save-model": path},
		"is even":                  {"order": "4"},
		"at least 1600":            {"training": "100"},
		"nowhere":                  {"save-model": filepath.Join(path, "nowhere")},
	} {
		_, err := blocktest.Try("nonlinear-reference", blocktest.Case{Params: params, Streams: streams{"in": sent[:1000], "loopback": sent[:1000]}}, nil)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for name, content := range files {
		if kept, _ := os.ReadFile(name); !bytes.Equal(kept, content) {
			t.Errorf("%s changed", name)
		}
	}
}
