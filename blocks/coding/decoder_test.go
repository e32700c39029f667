package coding

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/blocktest"
	"github.com/gr-undertone/undertone/internal/fec/fectest"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/testenv"
)

func inputCase(params map[string]string, frames ...blocks.Frame) blocktest.Case {
	return blocktest.Case{Params: params, Frames: map[string][]blocks.Frame{"in": frames}}
}

// noisyBits returns log(p0/p1) of each bit, sent as BPSK at an Es/N0 of 1 dB.
func noisyBits(codeword []uint8, random *rand.Rand) (llr []float32) {
	const variance = 0.4
	for _, symbol := range codeword {
		for bit := 5; bit >= 0; bit-- {
			llr = append(llr, float32(2/variance*(1-2*float64(symbol>>bit&1)+math.Sqrt(variance)*random.NormFloat64())))
		}
	}
	return llr
}

func TestConformance(t *testing.T) {
	zerosHeard := inputCase(settings{"coded-bits": "256"}, blocks.Frame{"llr": slices.Repeat([]float32{4}, 256)})
	blocktest.Conform(t, "coding", map[string][]blocktest.Case{
		"nbldpc-encoder":  {inputCase(nil, blocks.Frame{"payload": make([]byte, 45)})},
		"nbldpc-decoder":  {inputCase(nil, blocks.Frame{"llr": noisyBits(make([]uint8, 120), rand.New(rand.NewPCG(1, 1)))})},
		"nr-ldpc-encoder": {inputCase(nil, blocks.Frame{"payload": make([]byte, 16)})},
		"polar-encoder":   {inputCase(nil, blocks.Frame{"payload": make([]byte, 16)})},
		"turbo-encoder":   {inputCase(nil, blocks.Frame{"payload": make([]byte, 16)})},
		"nr-ldpc-decoder": {zerosHeard},
		"polar-decoder":   {zerosHeard},
		"turbo-decoder":   {zerosHeard},
		"symbol-mapper":   {inputCase(nil, blocks.Frame{"symbols": []byte{0, 1, 1}})},
		"soft-demapper": {{
			Params:  settings{"modulation": "16qam", "coded-bits": "99"},
			Streams: map[string][]complex64{"in": blocktest.Noise(1, 1000)},
			Tags:    map[string][]blocks.Tag{"in": {{Offset: 333, Key: lengthTag, Value: int64(25)}, {Offset: 700, Key: blocks.GapTag, Value: int64(-1)}}},
		}},
	})
}

func TestDecoderRecoversBeiDouExamplesFromNoise(t *testing.T) {
	for name, numbers := range fectest.Lines(t, "beidou/icd_codewords.txt") {
		codeword, matrix := fectest.Numbers[uint8](numbers), testenv.Shared(t, "data/beidou/"+name+".kn.txt")
		want, _ := fectest.Must(profile.FromMatrix(matrix)).Payload(codeword)
		for _, algorithm := range []string{"bp", "ems", "minmax"} {
			c := inputCase(map[string]string{"matrix": matrix, "algorithm": algorithm}, blocks.Frame{"llr": noisyBits(codeword, rand.New(rand.NewPCG(2, 1)))})
			if out := blocktest.Run(t, "nbldpc-decoder", c).Frames["out"]; len(out) != 1 || !bytes.Equal(out[0]["payload"].([]byte), want) {
				t.Errorf("%s with %s: got %v", name, algorithm, out)
			}
		}
	}
}

func TestDecoderDropsRepeatsAndReportsFailures(t *testing.T) {
	p := fectest.Must(profile.Load("n60"))
	random := rand.New(rand.NewPCG(3, 1))
	good, noise := make([]float32, 3840), make([]float32, 3840)
	for k, value := range fectest.Must(p.Encode(p.RandomPayload(random))) {
		good[64*k+int(value)] = 9
	}
	for i := range noise {
		noise[i] = float32(random.NormFloat64())
	}
	candidate := func(id int, sample float64, llr []float32) blocks.Frame {
		return blocks.Frame{"id": id, "sps": 1, "hypotheses": []any{map[string]any{"sample": sample, "cfo": 0, "snr_db": 0, "llr": llr}}}
	}
	result := blocktest.Run(t, "nbldpc-decoder", inputCase(map[string]string{"profile": "n60"},
		candidate(7, 100, good), candidate(8, 101, good), candidate(9, 2000, noise), candidate(10, 3940, good)))
	counts, failure := result.Counts.Block, result.Frames["stats"][2]
	if len(result.Frames["out"]) != 2 || counts["repeats"] != 1 || counts["failed"] != 1 || failure["id"] != int64(9) || failure["decoded"] != false {
		t.Errorf("got %d frames, counts %v and the report %v", len(result.Frames["out"]), counts, failure)
	}
}

func TestDecoderRefusesMalformedLikelihoods(t *testing.T) {
	for want, frame := range map[string]blocks.Frame{
		"n120 takes 7680": {"llr": []float32{1, 2}},
		"LLR 1 is NaN":    {"llr": []float32{1, float32(math.NaN())}},
		`no field "llr"`:  {},
		"a list of maps":  {"hypotheses": 3},
	} {
		if _, err := blocktest.Try("nbldpc-decoder", inputCase(nil, frame), nil); !errors.Is(err, blocks.ErrBadFrame) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
