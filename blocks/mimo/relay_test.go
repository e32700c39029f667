package mimo

import (
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/blocktest"
	"github.com/gr-undertone/undertone/internal/duplex"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/testenv"
)

func randomChannel(seed uint64, rows, cols int) linalg.Matrix {
	return linalg.Matrix{Rows: rows, Cols: cols, Data: linalg.Widen(blocktest.Noise(seed, rows*cols))}
}

// with returns the settings with more names and values.
func with(params settings, more ...string) settings {
	params = maps.Clone(params)
	for pair := range slices.Chunk(more, 2) {
		params[pair[0]] = pair[1]
	}
	return params
}

func streamCase(params settings, in []complex64, estimates ...blocks.Frame) blocktest.Case {
	return blocktest.Case{Params: params, Streams: map[string][]complex64{"in": in}, Frames: map[string][]blocks.Frame{"estimate": estimates}}
}

func outputOf(t *testing.T, block string, params settings, in []complex64, estimates ...blocks.Frame) []complex64 {
	t.Helper()
	return blocktest.Run(t, block, streamCase(params, in, estimates...)).Streams["out"]
}

func plus(a []complex64, gain complex64, b []complex64) []complex64 {
	sum := slices.Clone(a)
	for i := range sum {
		sum[i] += gain * b[i]
	}
	return sum
}

// levelOf is the mean power of a sample, in dB.
func levelOf(samples []complex64) float64 {
	return duplex.Decibels(linalg.Energy(linalg.Widen(samples)) / float64(len(samples)))
}

func relayOf(t testing.TB, first, loop, second linalg.Matrix) settings {
	return settings{"source-channel": channelFile(t, first), "loop-channel": channelFile(t, loop), "destination-channel": channelFile(t, second)}
}

func squareRelay(t testing.TB) settings {
	return relayOf(t, randomLoop(1), randomLoop(2), randomLoop(3))
}

func TestRelayCarriesSymbolsAndNullsItselfWithAnyAntennas(t *testing.T) {
	const delay = 7
	for _, n := range [][5]int{{2, 2, 2, 2, 1}, {4, 4, 4, 4, 2}, {1, 1, 2, 1, 1}, {1, 2, 1, 3, 1}, {3, 5, 3, 2, 2}, {2, 4, 2, 2, 2}, {8, 7, 8, 3, 3}} {
		first, loop, second, streams := randomChannel(1, n[1], n[0]), randomChannel(2, n[1], n[2]), randomChannel(3, n[3], n[2]), strconv.Itoa(n[4])
		params := with(relayOf(t, first, loop, second), "streams", streams, "delay", "7", "snr-db", "80", "normalise", "channel")
		symbols := blocktest.Noise(4, 100*n[4])
		for i, sample := range symbols {
			symbols[i] = sample / complex(float32(math.Sqrt(linalg.Power(complex128(sample)))), 0)
		}
		beamed := outputOf(t, "mrc-beamformer", settings{"side": "tx", "streams": streams, "channel": params["source-channel"], "rx-loop": params["loop-channel"]}, symbols)
		heard := through(first, beamed)
		// Whatever the relay sent would come back 30 dB up; if that is nulled, it changes nothing.
		echo := through(loop, outputOf(t, "ef-relay", params, heard))
		sent := outputOf(t, "ef-relay", params, plus(heard, 30, echo))
		got := outputOf(t, "mrc-beamformer", settings{"side": "rx", "streams": streams, "channel": params["destination-channel"], "tx-loop": params["loop-channel"]}, through(second, sent))
		if len(got) != (100+delay)*n[4] || levelOf(got[:delay*n[4]]) > -300 {
			t.Fatalf("%v: %d samples came, or the delay is not silent", n, len(got))
		}
		if errors := levelOf(plus(got[delay*n[4]:], -1, symbols)); !(errors < -60) {
			t.Errorf("%v: the error is %.1f dB", n, errors)
		}
	}
}

func TestRelayNormalisesItsPower(t *testing.T) {
	for _, mode := range []string{"ef", "af"} {
		for _, gain := range []complex64{1e-4, 1e4} {
			sent := outputOf(t, "ef-relay", with(squareRelay(t), "mode", mode, "power-db", "-10"), plus(make([]complex64, 40000), gain, blocktest.Noise(1, 40000)))
			if total := levelOf(sent[8000:]) + duplex.Decibels(4); math.Abs(total+10) > 0.2 {
				t.Errorf("%s, at an input of %g: it sends %.2f dB", mode, real(gain), total)
			}
		}
	}
}

func TestHalfDuplexRelayTakesTurns(t *testing.T) {
	result := blocktest.Run(t, "ef-relay", streamCase(settings{"mode": "af", "duplex": "half", "delay": "3", "rx-antennas": "1", "tx-antennas": "1"}, blocktest.Noise(1, 10)))
	var sends []bool
	for _, sample := range result.Streams["out"] {
		sends = append(sends, sample != 0)
	}
	if want := []bool{false, false, false, true, true, true, false, false, false, true, true, true, false}; !slices.Equal(sends, want) || result.Counts.Block["unheard"] != 4 {
		t.Errorf("it sends at %v, and counts %v", sends, result.Counts.Block)
	}
}

func TestRelayTakesEstimatesAsItTakesFiles(t *testing.T) {
	in, counts := blocktest.Noise(1, 400), settings{"source-antennas": "4", "rx-antennas": "4", "tx-antennas": "4", "destination-antennas": "4"}
	told := outputOf(t, "ef-relay", counts, in, blocks.Frame{"source_channel": randomLoop(1).Lists()},
		blocks.Frame{"channel": randomLoop(2).Lists(), "destination_channel": randomLoop(3).Lists()})
	if want := outputOf(t, "ef-relay", squareRelay(t), in); !slices.Equal(told, want) {
		t.Error("the outputs differ")
	}
}

func TestSingularChannelsAndBrokenSamplesGiveNoNaN(t *testing.T) {
	broken := blocktest.Noise(1, 400)
	broken[5], broken[50], broken[90] = complex(float32(math.NaN()), 0), complex(0, float32(math.Inf(1))), 3e38
	for _, h := range []linalg.Matrix{linalg.New(4, 4), randomChannel(1, 4, 1).Mul(randomChannel(2, 1, 4))} {
		path := channelFile(t, h)
		check := func(block string, params settings, in []complex64) {
			result := blocktest.Run(t, block, streamCase(params, in))
			for port, samples := range result.Streams {
				if !linalg.IsFinite(linalg.Energy(linalg.Widen(samples))) {
					t.Errorf("%s %v: %s is not finite", block, params, port)
				}
			}
			if !strings.Contains(strings.Join(result.Log, "\n"), "singular") {
				t.Errorf("%s %v: the log is %q", block, params, result.Log)
			}
		}
		for _, snr := range []string{"-100", "20", "200"} {
			for _, method := range []string{"zf", "mmse", "ia-mmse", "ml"} {
				for _, scheme := range []string{"multiplex", "svd"} {
					check("mimo-detector", settings{"channel": path, "interference": path, "method": method, "scheme": scheme, "snr-db": snr}, broken)
				}
			}
			for _, mode := range []string{"ef", "af"} {
				check("ef-relay", with(relayOf(t, h, h, h), "streams", "2", "mode", mode, "snr-db", snr), broken)
			}
		}
		check("mrc-beamformer", settings{"side": "rx", "streams": "2", "channel": path, "rx-loop": path}, broken[100:])
	}
}

func TestMismatchesNameBothNumbers(t *testing.T) {
	square, tall, wide := channelFile(t, randomLoop(1)), channelFile(t, randomChannel(1, 3, 2)), channelFile(t, randomChannel(1, 2, 3))
	for _, c := range []struct {
		block  string
		params settings
		want   string
	}{
		{"ef-relay", with(squareRelay(t), "source-channel", tall), "has 3 receive antennas, but .* has 4"},
		{"ef-relay", with(squareRelay(t), "destination-channel", tall), "has 2 transmit antennas, but .* has 4"},
		{"ef-relay", with(squareRelay(t), "streams", "5"), "5 streams .* 4 transmit"},
		{"ef-relay", with(squareRelay(t), "loop-channel", ""), "loop-channel: give a channel file"},
		{"ef-relay", settings{"mode": "af"}, "rx-antennas: it is needed"},
		{"mrc-beamformer", settings{"side": "tx", "channel": tall, "streams": "3"}, "3 streams .* 2 transmit"},
		{"mrc-beamformer", settings{"side": "tx", "channel": tall, "rx-loop": square}, "has 4 receive antennas, but .* has 3"},
		{"mrc-beamformer", settings{"side": "tx", "channel": fileOf(t, []byte("[[[[1,0],[0,1]]]]"))}, "has 2 taps.* with 1"},
		{"mimo-detector", settings{"channel": wide}, "3 streams .* 2 receive"},
		{"mimo-detector", settings{"channel": tall, "streams": "1"}, "it is 1, .* 2 transmit"},
		{"mimo-detector", settings{"channel": tall, "scheme": "svd", "streams": "3"}, "3 streams .* 2 transmit"},
		{"mimo-detector", settings{"channel": wide, "scheme": "alamouti"}, "has 2 transmit antennas, and there are 3"},
		{"mimo-detector", settings{"channel": wide, "scheme": "alamouti", "side": "tx"}, "has 2 transmit antennas, and there are 3"},
		{"mimo-detector", settings{"channel": tall, "interference": square}, "has 4 receive antennas, but .* has 3"},
		{"mimo-detector", settings{"channel": tall, "method": "ia-mmse"}, "needs the interferer's channel"},
		{"mimo-detector", settings{"tx-antennas": "5", "rx-antennas": "5", "method": "ml", "modulation": "16qam"}, "20 bits .* at most 16"},
		{"idd-rx", settings{"streams": "5"}, "5 streams .* 4 receive"},
		{"idd-rx", settings{"pilots": "8"}, `it is 8, .* at least \d+`},
		{"idd-tx", settings{"pilots": "60"}, "60 is not a multiple of 8"},
		{"idd-tx", settings{"code": "turbo", "constraint-length": "7"}, "is 7, .* 3 to 5"},
	} {
		if _, err := blocktest.Try(c.block, blocktest.Case{Params: c.params}, nil); err == nil || !regexp.MustCompile(c.want).MatchString(err.Error()) {
			t.Errorf("%s: got %v, want %q", c.block, err, c.want)
		}
	}
}

// discard is the output of a block that is being timed.
type discard struct{ blocks.Output }

func (discard) Write(string, []byte, ...blocks.Tag) error { return nil }
func (discard) Connected(string) bool                     { return false }

func BenchmarkRelay(b *testing.B) {
	const items = 4096
	for _, streams := range []string{"1", "2"} {
		b.Run("4x4-streams-"+streams, func(b *testing.B) {
			spec, _ := blocks.Lookup("ef-relay")
			instance, err := spec.Build(with(squareRelay(b), "streams", streams))
			if err != nil {
				b.Fatal(err)
			}
			block, in := instance.Block.(*relay), []blocks.Chunk{{Items: items, Data: blocks.Bytes(blocktest.Noise(1, 4*items))}}
			block.Start(discard{})
			b.ReportAllocs()
			start := testenv.ProcessorTime()
			for b.Loop() {
				block.Process(in, discard{})
			}
			b.ReportMetric(float64(b.N*items)/(testenv.ProcessorTime()-start).Seconds()/1e6, "Mitems/s")
		})
	}
}
