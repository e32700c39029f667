package duplex

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/blocktest"
	"github.com/gr-undertone/undertone/internal/channel"
)

func payloads(count int) map[string][]blocks.Frame {
	var frames []blocks.Frame
	for i := range count {
		frames = append(frames, blocks.Frame{"payload": bytes.Repeat([]byte{byte(i)}, 16)})
	}
	return map[string][]blocks.Frame{"in": frames}
}

// exchange returns six frames at 12 dB, under a Gaussian echo that comes that much later than its reference.
func exchange(t *testing.T, sps string, delay int) map[string][]complex64 {
	far := blocktest.Run(t, "duplex-tx", blocktest.Case{Params: settings{"sps": sps, "gap": "20"}, Frames: payloads(6)}).Streams["out"]
	far = channel.Apply(channel.Config{Delay: 77, Tuning: channel.Tuning{GainDB: 12, Frequency: 0.003}}, far)
	streams := loop(len(far), delay)
	for n, sample := range far {
		streams["in"][n] += sample
	}
	return streams
}

func linkCases(t *testing.T) []blocktest.Case {
	return []blocktest.Case{
		{Params: settings{"max-delay": "400"}, Streams: exchange(t, "2", -300)},
		{Params: settings{"sps": "3", "receiver": "partial", "delay": "30"}, Streams: exchange(t, "3", 30)},
		{Params: settings{"sps": "1", "receiver": "joint-blind", "method": "printed", "max-delay": "100"}, Streams: exchange(t, "1", 0)},
	}
}

func TestPayloadsCrossTheLink(t *testing.T) {
	for _, c := range linkCases(t)[:2] {
		frames := blocktest.Run(t, "duplex-rx", c).Frames["out"]
		if !slices.EqualFunc(frames, payloads(6)["in"], func(got, want blocks.Frame) bool {
			return bytes.Equal(got["payload"].([]byte), want["payload"].([]byte))
		}) {
			t.Errorf("%v: the frames are %v", c.Params, frames)
		}
	}
}

func TestAGapCostsOnlyTheFramesNearIt(t *testing.T) {
	streams := exchange(t, "2", 0)
	whole := blocktest.Run(t, "duplex-rx", blocktest.Case{Streams: streams}).Frames["out"]
	gap := map[string][]blocks.Tag{"in": {{Offset: 1200, Key: blocks.GapTag, Value: int64(-1)}}}
	cut := blocktest.Run(t, "duplex-rx", blocktest.Case{Streams: streams, Tags: gap}).Frames["out"]
	if len(whole) != 6 || len(cut) != 5 {
		t.Fatalf("%d frames became %d", len(whole), len(cut))
	}
	before, _ := whole[5].Real("sample")
	if after, _ := cut[4].Real("sample"); after < before-1 || after > before+1 {
		t.Errorf("the last frame moved from sample %g to %g", before, after)
	}
}

func TestAMismatchedLinkSaysWhatToCheck(t *testing.T) {
	for want, params := range map[string]settings{"are bytes, rate": {"bytes": "20"}, "are id and sps": {"id": "5"}, "no echo": {"max-delay": "5"}} {
		result := blocktest.Run(t, "duplex-rx", blocktest.Case{Params: params, Streams: exchange(t, "2", 200)})
		if len(result.Frames["out"]) > 0 || !strings.Contains(strings.Join(result.Log, "\n"), want) {
			t.Errorf("%v: %d frames, and the log is %q", params, len(result.Frames["out"]), result.Log)
		}
	}
}

func TestForbiddenSizesNameTheAllowedOnes(t *testing.T) {
	for _, c := range []struct {
		block  string
		params settings
		want   string
	}{
		{"duplex-tx", settings{"bytes": "479"}, "1 to 478"},
		{"duplex-rx", settings{"rate": "0.95"}, "0.1 to 0.85"},
		{"converter", settings{"direction": "dac", "architecture": "sar"}, "mid-rise or sigma-delta"},
		{"converter", settings{"architecture": "sigma-delta", "oversampling": "1"}, "2 or more"},
	} {
		if _, err := blocktest.Try(c.block, blocktest.Case{Params: c.params}, nil); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s %v: got %v, want %q", c.block, c.params, err, c.want)
		}
	}
}
