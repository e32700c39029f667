package mimo

import (
	"encoding/json"
	"maps"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	_ "github.com/gr-undertone/undertone/blocks/duplex"
	"github.com/gr-undertone/undertone/internal/blocktest"
	"github.com/gr-undertone/undertone/internal/duplex"
	"github.com/gr-undertone/undertone/internal/linalg"
)

type settings = map[string]string

func randomLoop(seed uint64) linalg.Matrix {
	return linalg.Matrix{Rows: 4, Cols: 4, Data: linalg.Widen(blocktest.Noise(seed, 16))}
}

func fileOf(t testing.TB, data []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func channelFile(t testing.TB, m linalg.Matrix) string {
	rows := make([][][2]float64, m.Rows)
	for i, value := range m.Data {
		rows[i/m.Cols] = append(rows[i/m.Cols], [2]float64{real(value), imag(value)})
	}
	text, _ := json.Marshal(rows)
	return fileOf(t, text)
}

// through multiplies items by a matrix, without the kernel that is on trial.
func through(m linalg.Matrix, items []complex64) []complex64 {
	var result []complex64
	for ; len(items) > 0; items = items[m.Cols:] {
		result = append(result, linalg.Narrow(m.Mul(linalg.Matrix{Rows: m.Cols, Cols: 1, Data: linalg.Widen(items[:m.Cols])}).Data)...)
	}
	return result
}

func caseOf(side string, params settings, in []complex64, estimates ...blocks.Frame) blocktest.Case {
	params = maps.Clone(params)
	params["side"] = side
	return blocktest.Case{Params: params, Streams: map[string][]complex64{"in": in}, Frames: map[string][]blocks.Frame{"estimate": estimates}}
}

func filter(t *testing.T, side string, params settings, in []complex64, estimates ...blocks.Frame) []complex64 {
	return blocktest.Run(t, "nsp-filter", caseOf(side, params, in, estimates...)).Streams["out"]
}

// leakOf sends 1000 items through both filters and the loop, and returns the level of the last half in dB.
func leakOf(t *testing.T, h linalg.Matrix, params settings, estimates ...blocks.Frame) float64 {
	heard := through(h, filter(t, "tx", params, blocktest.Noise(7, 2000), estimates...))
	return duplex.Decibels(linalg.Energy(linalg.Widen(filter(t, "rx", params, heard, estimates...)[1000:])) / 1000)
}

func TestConformance(t *testing.T) {
	params, in := settings{"channel": channelFile(t, randomLoop(1))}, blocktest.Noise(1, 4000)
	moved := blocks.Frame{"channel": randomLoop(2).Lists(), "at": 333}
	pair := settings{"channel": channelFile(t, randomChannel(1, 4, 2)), "scheme": "alamouti", "modulation": "16qam"}
	tagged := streamCase(settings{"tx-antennas": "4", "rx-antennas": "4", "estimate-tags": "true"}, in)
	tagged.Tags = map[string][]blocks.Tag{"in": {{Key: "channel_estimate", Value: in[:16]}, {Offset: 77, Key: "channel_estimate", Value: in[16:32]}}}
	blocktest.Conform(t, "mimo", map[string][]blocktest.Case{
		"nsp-filter":     {caseOf("tx", params, in), caseOf("rx", params, in, moved)},
		"mrc-beamformer": {caseOf("tx", params, in), caseOf("rx", with(params, "streams", "2", "tx-loop", params["channel"]), in, moved)},
		"ef-relay":       {streamCase(squareRelay(t), in, moved), streamCase(with(squareRelay(t), "mode", "af", "duplex", "half", "delay", "50"), in)},
		"mimo-detector": {
			streamCase(with(params, "modulation", "16qam"), in, moved), streamCase(with(params, "method", "ml"), in), tagged,
			caseOf("tx", with(params, "scheme", "svd"), in), caseOf("tx", pair, in[1:]),
			streamCase(pair, in[4:], blocks.Frame{"channel": randomChannel(2, 4, 2).Lists(), "at": 333}),
		},
		"idd-tx": {payloadCase(settings{"code": "turbo", "gain-db": "-3"}, 2, 256)},
		"idd-rx": {duplexCase(t, settings{}, blocktest.Noise(4, 8000))},
	})
}

func TestFourByFourIsNulledAndCarriesTwoStreams(t *testing.T) {
	own, other := settings{"channel": channelFile(t, randomLoop(1))}, settings{"channel": channelFile(t, randomLoop(2))}
	leak := leakOf(t, randomLoop(1), own)
	if t.Logf("the leak is %.1f dB", leak); leak > -120 {
		t.Error("want at most -120")
	}
	// Two items that each hold one stream show the link from another node as a 2 x 2 matrix.
	link := filter(t, "rx", own, through(randomLoop(3), filter(t, "tx", other, []complex64{1, 0, 0, 1})))
	if _, values, _ := linalg.SVD(linalg.Matrix{Rows: 2, Cols: 2, Data: linalg.Widen(link)}); values[1] < 0.1 {
		t.Errorf("the link has singular values %v", values)
	}
}

func TestRemainingLeakIsReported(t *testing.T) {
	h := linalg.FromRows([][]complex128{{3, 0}, {0, 1}})
	result := blocktest.Run(t, "nsp-filter", caseOf("tx", settings{"channel": channelFile(t, h), "rx-streams": "2"}, []complex64{1}))
	if leak, _ := result.Frames["stats"][0].Real("leak_db"); math.Abs(leak+10) > 1e-9 || !strings.Contains(result.Log[0], "-10.0 dB") {
		t.Errorf("the leak is %g dB, and the log %q", leak, result.Log)
	}
}

func TestChannelIsLearned(t *testing.T) {
	h, sent := randomLoop(1), blocktest.Noise(2, 4*4096)
	heard := through(h, sent)
	for i, sample := range blocktest.Noise(3, len(heard)) {
		heard[i] += 0.01 * sample
	}
	// Each entry is off by the noise over the burst's length, and a stream hears two of them.
	bound := duplex.Decibels(2*1e-4/4096) + 6
	params := settings{"tx-antennas": "4", "rx-antennas": "4"}
	stats := blocktest.Run(t, "rls-sic", blocktest.Case{
		Params:  settings{"refs": "4", "antennas": "4", "max-delay": "10", "stats-interval": "256"},
		Streams: map[string][]complex64{"ref": sent, "in": heard},
	}).Frames["stats"]
	if leak := leakOf(t, h, params, stats...); leak > bound {
		t.Errorf("with the estimate of rls-sic the leak is %.1f dB, want at most %.1f", leak, bound)
	}
	params["training-ref"], params["training-in"] = fileOf(t, blocks.Bytes(sent)), fileOf(t, blocks.Bytes(heard))
	if leak := leakOf(t, h, params); leak > bound {
		t.Errorf("after training the leak is %.1f dB, want at most %.1f", leak, bound)
	}
}

func TestEstimateAppliesAtItsOffset(t *testing.T) {
	params, moved := settings{"channel": channelFile(t, randomLoop(1))}, randomLoop(2)
	for at, nulled := range map[int]bool{500: true, 501: false} {
		if leak := leakOf(t, moved, params, blocks.Frame{"channel": moved.Lists(), "at": at}); leak < -120 != nulled {
			t.Errorf("with an estimate at %d, the leak from 500 on is %.1f dB", at, leak)
		}
	}
}

func TestWrongInputIsNamed(t *testing.T) {
	path, broken := channelFile(t, randomLoop(1)), randomLoop(1)
	broken.Data[5] = complex(math.Inf(1), 0)
	for want, c := range map[string]blocktest.Case{
		"5 streams are more than the 4": caseOf("tx", settings{"channel": path, "streams": "5"}, nil),
		"it is 3, but":                  caseOf("tx", settings{"channel": path, "rx-antennas": "3"}, nil),
		"give a channel file;":          caseOf("tx", settings{}, nil),
		"with the estimate port":        caseOf("tx", settings{"tx-antennas": "2", "rx-antennas": "2"}, nil),
		"not both":                      caseOf("tx", settings{"channel": path, "training-in": path}, nil),
		"row 2":                         caseOf("tx", settings{"channel": fileOf(t, []byte("[[[1,0],[0,1]],[[1,0]]]"))}, nil),
		"has 2 rows":                    caseOf("rx", settings{"channel": path}, nil, blocks.Frame{"channel": linalg.New(2, 4).Lists()}),
		"has 3 entries":                 caseOf("rx", settings{"channel": path}, nil, blocks.Frame{"channel": linalg.New(4, 3).Lists()}),
		"infinity":                      caseOf("rx", settings{"channel": path}, nil, blocks.Frame{"channel": broken.Lists()}),
	} {
		if _, err := blocktest.Try("nsp-filter", c, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
