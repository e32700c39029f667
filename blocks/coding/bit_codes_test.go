package coding

import (
	"bytes"
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/blocktest"
	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/fec/bitcode/codetest"
	"github.com/gr-undertone/undertone/internal/fec/fectest"
)

type settings = map[string]string

func with(base, more settings) settings {
	joined := maps.Clone(base)
	maps.Copy(joined, more)
	return joined
}

func TestBlocksMatchAndRecoverOutsideVectors(t *testing.T) {
	for _, c := range []struct {
		code   string
		params settings
		vector codetest.Vector
	}{
		{"nr-ldpc", settings{"base-graph": "1", "lifting-size": "7"}, codetest.LDPCVectors(t, 1)[7][0]},
		{"polar", settings{"coded-bits": "127"}, codetest.NumPyVectors(t, "polar_E127_k29_K40_u", "polar_E127_k29_K40_c")[0]},
		{"turbo", settings{"crc": "none"}, codetest.NumPyVectors(t, "turbo_ref_k112_u", "turbo_ref_k112_x")[0]},
	} {
		for unpacked, payload := range map[string][]byte{"false": bitcode.Pack(c.vector.Message), "true": c.vector.Message} {
			params := with(c.params, settings{"message-bits": strconv.Itoa(len(c.vector.Message)), "unpacked": unpacked})
			coded := blocktest.Run(t, c.code+"-encoder", inputCase(params, blocks.Frame{"payload": payload, "note": "kept"})).Frames["out"][0]
			if !bytes.Equal(fectest.Must(coded.Bytes("symbols")), c.vector.Coded) || coded["note"] != "kept" || coded.Has("payload") {
				t.Errorf("%s: got %v", c.code, coded)
			}
			llr := codetest.Noisy(rand.New(rand.NewPCG(1, 1)), c.vector.Coded, 0)
			out := blocktest.Run(t, c.code+"-decoder", inputCase(params, blocks.Frame{"llr": llr, "note": "kept"})).Frames["out"]
			if len(out) != 1 || !bytes.Equal(fectest.Must(out[0].Bytes("payload")), payload) || out[0]["note"] != "kept" || out[0].Has("llr") {
				t.Errorf("%s: decoded %v", c.code, out)
			}
		}
	}
}

func TestForbiddenSettingsNameTheAllowedValues(t *testing.T) {
	for _, c := range []struct {
		code        string
		params      settings
		param, want string
	}{
		{"nr-ldpc", settings{"lifting-size": "17"}, "lifting-size", "15 16 18 20"},
		{"nr-ldpc", settings{"message-bits": "8449"}, "message-bits", "1 to 8448"},
		{"nr-ldpc", settings{"message-bits": "-1"}, "message-bits", "1 to "},
		{"nr-ldpc", settings{"message-bits": "3840", "base-graph": "2", "crc": "crc-16"}, "message-bits", "1 to 3824"},
		{"nr-ldpc", settings{"coded-bits": "100"}, "coded-bits", "128 to "},
		{"nr-ldpc", settings{"coded-bits": "257", "bits-per-symbol": "4"}, "coded-bits", "multiple of 4, such as 260"},
		{"nr-ldpc", settings{"bits-per-symbol": "3"}, "bits-per-symbol", "1, 2, 4, 6, 8 or 10"},
		{"nr-ldpc", settings{"buffer-bits": "5000"}, "buffer-bits", "264 to 1100"},
		{"polar", settings{"message-bits": "11"}, "message-bits", "12 to 1706"},
		{"polar", settings{"message-bits": "141", "link": "downlink"}, "message-bits", "12 to 140"},
		{"polar", settings{"message-bits": "12", "coded-bits": "20"}, "coded-bits", "21 to 8192"},
		{"polar", settings{"message-bits": "400", "coded-bits": "20000"}, "coded-bits", "411 to 16385"},
		{"polar", settings{"rnti": "7"}, "rnti", "downlink"},
		{"turbo", settings{"block-bits": "523"}, "block-bits", "40 to 512 in steps of 8"},
		{"turbo", settings{"message-bits": "6144"}, "message-bits", "1 to 6120"},
		{"turbo", settings{"coded-bits": "130"}, "coded-bits", "152 to "},
	} {
		for _, block := range []string{c.code + "-encoder", c.code + "-decoder"} {
			_, err := blocktest.Try(block, blocktest.Case{Params: c.params}, nil)
			if wrong, ok := errors.AsType[*blocks.ParamError](err); !ok || wrong.Param != c.param || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%s with %v: %v", block, c.params, err)
			}
		}
	}
}

func TestBadFramesNameWhatIsRight(t *testing.T) {
	for _, code := range []string{"nr-ldpc", "polar", "turbo"} {
		for _, c := range []struct {
			block, unpacked string
			frame           blocks.Frame
			want            string
		}{
			{"-encoder", "false", blocks.Frame{"payload": make([]byte, 5)}, "take 4 bytes packed or 30 with unpacked"},
			{"-encoder", "true", blocks.Frame{"payload": make([]byte, 4)}, "take 4 bytes packed or 30 with unpacked"},
			{"-encoder", "false", blocks.Frame{"payload": []byte{0, 0, 0, 1}}, "last 2 bits"},
			{"-encoder", "true", blocks.Frame{"payload": bytes.Repeat([]byte{2}, 30)}, "0 or 1"},
			{"-decoder", "false", blocks.Frame{"llr": make([]float32, 99)}, "99 LLRs, and this code takes 100"},
		} {
			_, err := blocktest.Try(code+c.block, inputCase(settings{"message-bits": "30", "coded-bits": "100", "unpacked": c.unpacked}, c.frame), nil)
			if !errors.Is(err, blocks.ErrBadFrame) || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%s%s: %v", code, c.block, err)
			}
		}
	}
}

func TestFailuresAreCountedAndKeptOnRequest(t *testing.T) {
	for keep, want := range map[string]int{"false": 0, "true": 1} {
		result := blocktest.Run(t, "turbo-decoder", inputCase(settings{"coded-bits": "300", "keep-failed": keep}, blocks.Frame{"llr": make([]float32, 300)}))
		stats := result.Frames["stats"][0]
		if len(result.Frames["out"]) != want || len(result.Frames["soft"]) != 1 || len(result.Log) != 1 || stats["decoded"] != false || fectest.Must(stats.Int("failed")) != 1 {
			t.Errorf("keep-failed=%s: %v, %v", keep, stats, result.Log)
		}
	}
}

func TestLDPCDecoderResumesInGNURadiosPolarity(t *testing.T) {
	llr := codetest.Noisy(rand.New(rand.NewPCG(1, 1)), make([]uint8, 256), -1)
	polarity(-1).apply(llr, llr)
	params := settings{"coded-bits": "256", "positive-bit": "1"}
	whole := blocktest.Run(t, "nr-ldpc-decoder", inputCase(params, blocks.Frame{"llr": llr})).Frames["soft"][0]
	steps := slices.Repeat([]blocks.Frame{{"llr": llr, "resume": true}}, int(fectest.Must(whole.Int("iterations"))))
	steps[0] = blocks.Frame{"llr": llr}
	result := blocktest.Run(t, "nr-ldpc-decoder", inputCase(with(params, settings{"iterations": "1"}), steps...))
	soft := fectest.Must(result.Frames["soft"][len(steps)-1].Floats("llr"))
	if len(steps) < 2 || len(result.Frames["out"]) != 1 || !slices.Equal(soft, fectest.Must(whole.Floats("llr"))) || slices.Max(soft) >= 0 {
		t.Errorf("%d single iterations give %v", len(steps), result.Frames["stats"])
	}
}

func TestDemapperKeepsItsPlace(t *testing.T) {
	c := blocktest.Case{
		Params:  settings{"coded-bits": "19"},
		Streams: map[string][]complex64{"in": blocktest.Noise(1, 60)},
		Tags:    map[string][]blocks.Tag{"in": {{Offset: 13, Key: lengthTag, Value: int64(10)}, {Offset: 27, Key: blocks.GapTag, Value: int64(-1)}}},
	}
	result := blocktest.Run(t, "soft-demapper", c)
	var starts []int64
	for _, frame := range result.Frames["out"] {
		starts = append(starts, fectest.Must(frame.Int("sample")))
	}
	if !slices.Equal(starts, []int64{0, 13, 33, 43}) || result.Counts.Block["skipped"] != 20 {
		t.Errorf("frames at %v, with the counts %v", starts, result.Counts.Block)
	}
	c.Params["coded-bits"] = "22"
	if _, err := blocktest.Try("soft-demapper", c, nil); err == nil || !strings.Contains(err.Error(), "take 11") {
		t.Errorf("a frame of another length gives %v", err)
	}
}
