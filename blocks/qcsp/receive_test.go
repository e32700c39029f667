package qcsp

import (
	"errors"
	"maps"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	_ "github.com/gr-undertone/undertone/blocks/coding"
	"github.com/gr-undertone/undertone/internal/blocktest"
	"github.com/gr-undertone/undertone/internal/engine"
	"github.com/gr-undertone/undertone/internal/pmt"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/airtest"
	"github.com/gr-undertone/undertone/internal/radiotime"
	"github.com/gr-undertone/undertone/internal/wire"
)

type settings = map[string]string

// radioCase is stem frames at 4 samples per chip, as a USRP at 2 MS/s would tag them.
func radioCase(frames int, snrDB float64, params settings) (blocktest.Case, []accept.Frame) {
	samples, sent := airtest.New("stem", 4, frames, snrDB).Capture()
	params["profile"] = "stem"
	return blocktest.Case{Params: params, Streams: map[string][]complex64{"in": samples}, Tags: map[string][]blocks.Tag{"in": {
		{Key: "rx_time", Value: pmt.Tuple{uint64(1_700_000_000), 0.99}}, {Key: "rx_rate", Value: 2e6},
	}}}, sent
}

func framesCase(frames []blocks.Frame) blocktest.Case {
	return blocktest.Case{Params: settings{"profile": "stem"}, Frames: map[string][]blocks.Frame{"in": frames}}
}

func TestConformance(t *testing.T) {
	radio, _ := radioCase(5, -10, settings{"sps": "4"})
	thesis, _ := radioCase(3, -8, settings{"chip-rate": "500e3", "score": "peak", "offset": "100"})
	payloads := txCase("profile=stem sps=4.8", txPayloads()...)
	codewords := framesCase(blocktest.Run(t, "nbldpc-encoder", framesCase(txPayloads())).Frames["out"])
	blocktest.Conform(t, "qcsp", map[string][]blocktest.Case{
		"qcsp-tx": {payloads}, "ccsk-modulator": {codewords},
		"qcsp-rx": {radio, thesis}, "qcsp-detector": {radio, thesis},
		"wom-vnb-sync": {framesCase(blocktest.Run(t, "qcsp-detector", radio).Frames["out"])},
	})
}

func TestTheSeparateBlocksGiveTheReceiversFrames(t *testing.T) {
	radio, sent := radioCase(40, -12.3, settings{"sps": "4"})
	frames := blocktest.Run(t, "qcsp-detector", radio).Frames["out"]
	for _, block := range []string{"wom-vnb-sync", "nbldpc-decoder"} {
		frames = blocktest.Run(t, block, framesCase(frames)).Frames["out"]
	}
	radio.Params["subtract"] = "false"
	if want := blocktest.Run(t, "qcsp-rx", radio).Frames["out"]; !reflect.DeepEqual(frames, want) || len(want) < len(sent)*3/4 {
		t.Errorf("the separate blocks give\n%v\nand qcsp-rx\n%v", frames, want)
	}
}

func TestFramesCarryTheRadiosTime(t *testing.T) {
	radio, sent := radioCase(3, 0, settings{"chip-rate": "500e3"})
	result := blocktest.Run(t, "qcsp-rx", radio)
	if stats := result.Frames["stats"]; len(result.Frames["out"]) != 3 || stats[len(stats)-1]["frames"] != int64(3) {
		t.Fatalf("got %v, with statistics %v", result.Frames["out"], stats)
	}
	for i, frame := range result.Frames["out"] {
		time, _ := radiotime.FromValue(frame["rx_time"])
		if late := time.Sub(radiotime.Time{Seconds: 1_700_000_000, Fraction: 0.99}) - sent[i].Sample/2e6; math.Abs(late) > 5e-8 {
			t.Errorf("frame %d is stamped %g s late", i, late)
		}
	}
}

func TestGapsCostOnlyTheFramesThatTheyDestroy(t *testing.T) {
	radio, sent := radioCase(5, -6, settings{"sps": "4"})
	spec, _ := blocks.Lookup("qcsp-rx")
	instance, err := spec.Build(radio.Params)
	if err != nil {
		t.Fatal(err)
	}
	// A late start, a fifth of frame 1 lost, and all of frame 3.
	result, samples, second, fourth := blocktest.NewResult(), radio.Streams["in"], int(sent[1].Sample), int(sent[3].Sample)
	e := engine.New(instance, result)
	for _, part := range [][2]int{{1001, second + 5000}, {second + 8001, fourth - 7000}, {fourth + 16001, len(samples)}} {
		err = errors.Join(err, e.Push("in", wire.Segment{Offset: uint64(part[0]), Data: blocks.Bytes(samples[part[0]:part[1]])}, false))
	}
	if err = errors.Join(err, e.Finish()); err != nil || len(result.Frames["out"]) != 4 {
		t.Fatalf("%d frames, want 4; error %v", len(result.Frames["out"]), err)
	}
	for i, want := range []accept.Frame{sent[0], sent[1], sent[2], sent[4]} {
		if got, _ := result.Frames["out"][i].Real("sample"); math.Abs(got-want.Sample) > 1 {
			t.Errorf("frame %d is at %g, want %g", i, got, want.Sample)
		}
	}
}

func TestWrongRatesAreNamed(t *testing.T) {
	for want, params := range map[string]settings{
		"takes 1 (bare chips)":         {"sps": "1.5"},
		"does not give its sample":     {"chip-rate": "1e3"},
		"disagrees":                    {"sps": "4", "rate": "1e6", "chip-rate": "1e5"},
		"needs the sample rate":        {"offset": "1e5"},
		"outside the band":             {"offset": "6e5", "rate": "1e6"},
		"must be 1, 2 or 4":            {"step": "3"},
		"parameter chip-rate: 0.1 sam": {"rate": "1e5", "chip-rate": "1e6"},
	} {
		_, err := blocktest.Try("qcsp-rx", blocktest.Case{Params: params, Streams: map[string][]complex64{"in": {1}}}, nil)
		if !errors.As(err, new(*blocks.ParamError)) || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", params, err, want)
		}
	}
}

func TestMalformedCandidatesAreRefused(t *testing.T) {
	radio, _ := radioCase(1, 0, settings{"sps": "4"})
	good := blocktest.Run(t, "qcsp-detector", radio).Frames["out"][0]
	cell := func(start, rotation float64) []any {
		return []any{map[string]any{"start": start, "rotation": rotation, "score": 1.0}}
	}
	for want, change := range map[string]blocks.Frame{
		"made for profile n120": {"profile": "n120"},
		"oversampling is 0":     {"oversampling": 0},
		"lists no cells":        {"cells": []any{}},
		"outside its samples":   {"cells": cell(1e18, 0)},
		"turns by":              {"cells": cell(0, 1e9)},
		"unit power":            {"samples": []complex64{complex(float32(math.NaN()), 0)}, "cells": cell(0, 0)},
		`"sps" is not`:          {"sps": "fast"},
		"":                      {"samples": []complex64{}, "cells": cell(0, 0), "coherent": false},
	} {
		frame := maps.Clone(good)
		maps.Copy(frame, change)
		_, err := blocktest.Try("wom-vnb-sync", framesCase([]blocks.Frame{frame}), nil)
		if (want == "") != (err == nil) || (err != nil && (!errors.Is(err, blocks.ErrBadFrame) || !strings.Contains(err.Error(), want))) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
