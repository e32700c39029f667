package duplex

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/blocktest"
	"github.com/gr-undertone/undertone/internal/linalg"
)

type settings = map[string]string

// loop returns a reference and its echo, 40 dB above noise of unit power.
func loop(count, delay int) map[string][]complex64 {
	const margin = 4000
	sent, heard := blocktest.Noise(1, count+2*margin), blocktest.Noise(2, count)
	for n := range heard {
		heard[n] += 80*sent[margin+n-delay] + 60i*sent[margin+n-delay-1]
	}
	return map[string][]complex64{"in": heard, "ref": sent[margin : margin+count+max(20-delay, 0)]}
}

func powerOf(samples []complex64) float64 {
	return linalg.Energy(linalg.Widen(samples)) / float64(len(samples))
}

func TestConformance(t *testing.T) {
	slipped := loop(9000, 50)
	slipped["in"] = slices.Delete(slipped["in"], 5000, 5100)
	slipped["in"][2000] = complex(float32(math.NaN()), 0)
	blocktest.Conform(t, "duplex", map[string][]blocktest.Case{
		"rls-sic": {
			{Params: settings{"order": "7", "max-delay": "400", "stats-interval": "1000"}, Streams: loop(5000, -300)},
			{
				Params: settings{"max-delay": "400"}, Streams: slipped,
				Tags:   map[string][]blocks.Tag{"in": {{Offset: 5000, Key: blocks.GapTag, Value: int64(-1)}}},
				Frames: map[string][]blocks.Frame{"control": {{"freeze": true, "at": 3000}, {"freeze": false, "at": 7001}}},
			},
			{Params: settings{"algorithm": "rls", "taps": "4", "precursor": "1", "delay": "-7"}, Streams: loop(2000, -7)},
			{Params: settings{"algorithm": "nlms", "refs": "2", "antennas": "2", "max-delay": "50"}, Streams: loop(6000, 24)},
		},
		"pa-model":  {{Params: settings{"iq-phase": "3", "width": "2"}, Streams: map[string][]complex64{"in": blocktest.Noise(1, 1000)}}},
		"duplex-tx": {{Params: settings{"sps": "3", "gap": "5"}, Frames: payloads(3)}},
		"duplex-rx": linkCases(t),
		"converter": {
			{Params: settings{"architecture": "sigma-delta", "bits": "3"}, Streams: map[string][]complex64{"in": slipped["in"][:2500]}},
			{Params: settings{"direction": "dac", "oversampling": "3"}, Streams: map[string][]complex64{"in": blocktest.Noise(1, 700)}},
		},
	})
}

func TestStatisticsAndTagsFollowALaggingOutput(t *testing.T) {
	tag := blocks.Tag{Offset: 4321, Key: "mark", Value: int64(1)}
	result := blocktest.Run(t, "rls-sic", blocktest.Case{
		Params: settings{"stats-interval": "4096"}, Streams: loop(8192, -3000), Tags: map[string][]blocks.Tag{"in": {tag}},
	})
	if out := result.Streams["out"]; len(out) != 8192 || powerOf(out[7000:]) > 1.15 {
		t.Errorf("%d items came out, the last with a power of %g", len(out), powerOf(out[7000:]))
	}
	if !slices.Equal(result.Tags["out"], []blocks.Tag{tag}) {
		t.Errorf("the tags are %v", result.Tags["out"])
	}
	last := result.Frames["stats"][1]
	cancellation, _ := last.Real("cancellation_db")
	delay, _ := last.Int("delay")
	first, _ := last.Int("first_delay")
	taps, _ := last.Complexes("taps")
	if math.Abs(cancellation-40) > 0.3 || delay != -3000 || linalg.Power(complex128(taps[delay+1-first]-60i)) > 0.01 {
		t.Errorf("the statistics are %v", last)
	}
}

func TestWeightsPassThroughAFile(t *testing.T) {
	path, streams := filepath.Join(t.TempDir(), "weights.json"), loop(3000, 10)
	blocktest.Run(t, "rls-sic", blocktest.Case{Params: settings{"order": "3", "save-weights": path}, Streams: streams})
	saved, _ := os.ReadFile(path)

	unrelated := map[string][]complex64{"in": streams["in"], "ref": blocktest.Noise(9, 3000)}
	log := blocktest.Run(t, "rls-sic", blocktest.Case{Params: settings{"save-weights": path}, Streams: unrelated}).Log
	if kept, _ := os.ReadFile(path); !slices.Equal(kept, saved) || !strings.Contains(strings.Join(log, ""), "is not written") {
		t.Errorf("a run that found no echo changed the file, or said only %q", log)
	}

	out := blocktest.Run(t, "rls-sic", blocktest.Case{Params: settings{"load-weights": path, "freeze": "true"}, Streams: streams}).Streams["out"]
	if power := powerOf(out[50:256]); power > 1.3 {
		t.Errorf("loaded weights leave a power of %g in the first block", power)
	}
	if _, err := blocktest.Try("rls-sic", blocktest.Case{Params: settings{"load-weights": path, "order": "5"}}, nil); err == nil {
		t.Error("weights of order 3 were taken for order 5")
	}
}

func TestWeightsNeverReplaceACapture(t *testing.T) {
	path, capture := filepath.Join(t.TempDir(), "sent.cf32"), blocks.Bytes(blocktest.Noise(1, 100))
	if err := os.WriteFile(path, capture, 0o666); err != nil {
		t.Fatal(err)
	}
	_, err := blocktest.Try("rls-sic", blocktest.Case{Params: settings{"save-weights": path}, Streams: loop(1000, 10)}, nil)
	if kept, _ := os.ReadFile(path); err == nil || !slices.Equal(kept, capture) {
		t.Errorf("the capture was replaced, or the error is %v", err)
	}
}

func TestUnequalLengthsAreNamed(t *testing.T) {
	for refItems, want := range map[int]string{500: "ended after 500", 1100: "longer than in", 3000: "longer than in"} {
		streams := loop(3000, 30)
		streams["in"], streams["ref"] = streams["in"][:1000], streams["ref"][:refItems]
		result := blocktest.Run(t, "rls-sic", blocktest.Case{Params: settings{"max-delay": "500"}, Streams: streams})
		if len(result.Streams["out"]) != 1000 || strings.Count(strings.Join(result.Log, "\n"), want) != 1 {
			t.Errorf("a reference of %d items: %d came out, and the log is %q", refItems, len(result.Streams["out"]), result.Log)
		}
	}
}

func TestWrongSettingsAreNamed(t *testing.T) {
	for want, params := range map[string]settings{
		"leaves none":   {"taps": "4", "precursor": "4"},
		"limit is 2048": {"taps": "1024", "refs": "2"},
		"set step":      {"algorithm": "lms", "forgetting": "0.99"},
		"for lms":       {"step": "0.1"},
		"missing.json":  {"load-weights": "missing.json"},
	} {
		if _, err := blocktest.Try("rls-sic", blocktest.Case{Params: params}, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
