package qcsp

import (
	"bytes"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	_ "github.com/gr-undertone/undertone/blocks/coding"
	"github.com/gr-undertone/undertone/internal/blocktest"
	"github.com/gr-undertone/undertone/internal/pmt"
)

// txCase takes parameters as "name=value" words.
func txCase(params string, frames ...blocks.Frame) blocktest.Case {
	c := blocktest.Case{Params: map[string]string{"profile": "n60"}, Frames: map[string][]blocks.Frame{"in": frames}}
	for _, word := range strings.Fields(params) {
		name, value, _ := strings.Cut(word, "=")
		c.Params[name] = value
	}
	return c
}

func txPayloads() []blocks.Frame {
	return []blocks.Frame{
		{"payload": []byte("fifteen bytes..")},
		{"payload": []byte("and fifteen too"), "tx_time": []any{uint64(1700000000), 0.25}},
	}
}

func TestTransmitterEqualsEncoderThenModulator(t *testing.T) {
	codewords := blocktest.Run(t, "nbldpc-encoder", txCase("", txPayloads()...)).Frames["out"]
	for _, params := range []string{"", "sps=1", "sps=2.5 gap=-0.5 step-db=-1", "burst=true"} {
		whole, staged := blocktest.Run(t, "qcsp-tx", txCase(params, txPayloads()...)), blocktest.Run(t, "ccsk-modulator", txCase(params, codewords...))
		if len(whole.Streams["out"]) < 7680 || !slices.Equal(whole.Streams["out"], staged.Streams["out"]) || !reflect.DeepEqual(whole.Tags, staged.Tags) {
			t.Errorf("%q: the samples or tags differ", params)
		}
	}
}

func TestBurstTagsCoverEverySample(t *testing.T) {
	for params, length := range map[string]uint64{"burst=true": (3839 + 12) * 8, "gap=3": 4 * 3840 * 8, "sps=1 gap=0": 3840} {
		result := blocktest.Run(t, "qcsp-tx", txCase(params+" length-tag=size", txPayloads()...))
		want := []blocks.Tag{
			{Key: "tx_sob", Value: true}, {Key: "size", Value: int64(length)}, {Offset: length - 1, Key: "tx_eob", Value: true},
			{Offset: length, Key: "tx_sob", Value: true}, {Offset: length, Key: "size", Value: int64(length)},
			{Offset: length, Key: "tx_time", Value: pmt.Tuple{uint64(1700000000), 0.25}}, {Offset: 2*length - 1, Key: "tx_eob", Value: true},
		}
		if got := result.Tags["out"]; !reflect.DeepEqual(got, want) || len(result.Streams["out"]) != int(2*length) {
			t.Errorf("%q: got %d samples with\n%v, want\n%v", params, len(result.Streams["out"]), got, want)
		}
	}
}

func TestOverlappingFramesHaveNoBurstTags(t *testing.T) {
	result := blocktest.Run(t, "qcsp-tx", txCase("gap=0", txPayloads()...))
	if len(result.Tags["out"]) > 0 || len(result.Streams["out"]) != (7679+12)*8 || !strings.Contains(strings.Join(result.Log, ""), "tx_time is ignored") {
		t.Errorf("got %d samples, tags %v and log %q", len(result.Streams["out"]), result.Tags, result.Log)
	}
}

func TestTransmitGainIsLive(t *testing.T) {
	c := txCase("sps=1 gap=0 step-db=20", txPayloads()...)
	c.Frames[blocks.ControlPort] = []blocks.Frame{{"gain-db": -20.0}}
	samples := blocktest.Run(t, "qcsp-tx", c).Streams["out"]
	if first, second := real(samples[0]), real(samples[3840]); max(first, -first) != 0.1 || max(second, -second) != 1 {
		t.Errorf("the frames start with %g and %g, want sizes 0.1 and 1", first, second)
	}
}

func TestTransmitBlocksRefuseBadInput(t *testing.T) {
	for _, c := range []struct {
		block, want string
		frame       blocks.Frame
	}{
		{"qcsp-tx", "has 3 bytes, but n60 carries exactly 15", blocks.Frame{"payload": "abcdef"}},
		{"qcsp-tx", `no field "payload"`, blocks.Frame{}},
		{"qcsp-tx", `"tx_time" is not`, blocks.Frame{"payload": make([]byte, 15), "tx_time": 1.5}},
		{"ccsk-modulator", "has 120 symbols", blocks.Frame{"symbols": make([]byte, 120)}},
		{"ccsk-modulator", "symbol 0 is 64", blocks.Frame{"symbols": bytes.Repeat([]byte{64}, 60)}},
	} {
		if _, err := blocktest.Try(c.block, txCase("", c.frame), nil); !errors.Is(err, blocks.ErrBadFrame) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.block, err, c.want)
		}
	}
	for _, params := range []string{"sps=1.5", "gap=-1", "profile=n61", "length-tag=tx_sob"} {
		if _, err := blocktest.Try("qcsp-tx", txCase(params), nil); !errors.As(err, new(*blocks.ParamError)) {
			t.Errorf("%s: got %v", params, err)
		}
	}
}
