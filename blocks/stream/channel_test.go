package stream

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/blocktest"
)

func TestEstimatesAreWhatTheSignalMet(t *testing.T) {
	for params, interval := range map[string]int{"fading-block=50": 50, "rate=1e4 doppler=4": 25} {
		sent := blocktest.Noise(1, 2*200)
		result := blocktest.Run(t, "channel", call("fading=flat width=2 out-width=3 gain-db=6 delay=4 estimate-tags=true "+params, sent))
		frames, tags := result.Frames["estimate"], result.Tags["out"]
		if len(frames) != 200/interval || len(tags) != len(frames) {
			t.Fatalf("%s: %d frames and %d tags", params, len(frames), len(tags))
		}
		for i, frame := range frames {
			item := i * interval
			if at, _ := frame.Int("at"); at != int64(item+4) || tags[i].Offset != uint64(at) {
				t.Fatalf("%s: estimate %d is at %d, and its tag at %d", params, i, at, tags[i].Offset)
			}
			for antenna, list := range frame["channel"].([]any) {
				row, _ := blocks.Frame{"": list}.Complexes("")
				want, got := row[0]*sent[2*item]+row[1]*sent[2*item+1], result.Streams["out"][3*(item+4)+antenna]
				if cmplx.Abs(complex128(got-want)) > 1e-5 || !slices.Equal(row, tags[i].Value.([]complex64)[2*antenna:][:2]) {
					t.Fatalf("%s: item %d is %v, and the estimate gives %v", params, item, got, want)
				}
			}
		}
	}
}

func TestEstimateErrorLeavesTheSignalAlone(t *testing.T) {
	ones := slices.Repeat([]complex64{1}, 4000)
	const params = "fading=flat fading-block=1 gain-db=20"
	result := blocktest.Run(t, "channel", call(params+" estimate-tags=true estimate-correlation=0.8", ones))
	if !slices.Equal(result.Streams["out"], output(t, "channel", params, ones)) {
		t.Error("the estimate's error changed the output")
	}
	misses := slices.Clone(result.Streams["out"])
	for i, tag := range result.Tags["out"] {
		misses[i] -= 0.8 * tag.Value.([]complex64)[0]
	}
	if got := power(misses); math.Abs(got-36) > 2 {
		t.Errorf("the error's power is %g, want 100 (1 - 0.8²)", got)
	}
}

func TestFadingTapsLieWhereTheParametersSay(t *testing.T) {
	impulse := append([]complex64{1}, make([]complex64, 49)...)
	for params, want := range map[string][]int{
		"fading=pedestrian-a":                           {0, 1, 2, 3},
		"fading=pedestrian-a sps=4":                     {0, 4, 8, 12},
		"fading=pedestrian-a sps=4 rate=1e8":            {0, 11, 19, 41},
		"fading-db=0,0 sps=2":                           {0, 2},
		"fading=exponential rate=4e7 delay-spread=5e-9": {0, 1, 2},
		"fading=exponential delay-spread=0":             {0},
	} {
		response := output(t, "channel", params+" normalise=true", impulse)
		var got []int
		for lag, tap := range response {
			if tap != 0 {
				got = append(got, lag)
			}
		}
		if energy := power(response) * 50; !slices.Equal(got, want) || math.Abs(energy-1) > 1e-5 {
			t.Errorf("%s: taps at %v with the energy %g", params, got, energy)
		}
	}
}
