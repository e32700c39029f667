package mimo

import (
	"math"
	"slices"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/blocktest"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/mimo"
)

func randomSymbols(modulation mimo.Modulation, count int) (symbols []complex64, bits []uint8) {
	random := channel.NewRandom(1, "symbols")
	for range count {
		label := int(random.Uint64() % (1 << modulation.Bits()))
		symbols = append(symbols, complex64(modulation.Point(label)))
		for bit := range modulation.Bits() {
			bits = append(bits, uint8(label>>bit&1))
		}
	}
	return symbols, bits
}

// scoreLLRs returns the bit error rate, and the one that the LLRs' sizes promise.
func scoreLLRs(result *blocktest.Result, bits []uint8) (measured, promised float64) {
	for i, llr := range blocks.View[float32](blocks.Bytes(result.Streams["llr"]))[:len(bits)] {
		if promised += 1 / (1 + math.Exp(math.Abs(float64(llr)))); llr < 0 != (bits[i] == 1) {
			measured++
		}
	}
	return measured / float64(len(bits)), promised / float64(len(bits))
}

func TestDetectorsRankAsTheyShouldAndKnowTheirErrors(t *testing.T) {
	const items = 5000
	for name, streams := range map[string]int{"qpsk": 3, "16qam": 2} {
		h, interferer, modulation := randomChannel(5, 4, streams), randomChannel(6, 4, 1).Scaled(0.5), mimo.Modulations[name]
		// Streams that arrive from nearly one direction are what sets the methods apart.
		h = h.Scaled(0.5).Plus(1, randomChannel(9, 4, 1).Mul(randomChannel(10, 1, streams)))
		symbols, bits := randomSymbols(modulation, h.Cols*items)
		heard := plus(plus(through(h, symbols), 1, through(interferer, blocktest.Noise(7, items))), complex(float32(channel.Amplitude(-5)), 0), blocktest.Noise(8, 4*items))
		worse := 0.5
		for _, method := range []string{"zf", "mmse", "ia-mmse", "ml"} {
			params := settings{"channel": channelFile(t, h), "interference": channelFile(t, interferer), "snr-db": "5", "method": method, "modulation": name}
			measured, promised := scoreLLRs(blocktest.Run(t, "mimo-detector", streamCase(params, heard)), bits)
			if !(measured < worse) || math.Abs(measured/promised-1) > 0.12 {
				t.Errorf("%s, %s: the error rate is %.4f after %.4f, and the LLRs promise %.4f", name, method, measured, worse, promised)
			}
			worse = measured
		}
	}
}

func TestSchemesReachTheirClosedForms(t *testing.T) {
	const items = 20000
	h := randomChannel(1, 3, 2)
	_, values, _ := linalg.SVD(h)
	for scheme, gains := range map[string][]float64{"alamouti": {linalg.Energy(h.Data) / 2}, "svd": {values[0] * values[0], values[1] * values[1]}} {
		params := settings{"channel": channelFile(t, h), "scheme": scheme, "snr-db": "0"}
		symbols, bits := randomSymbols(mimo.QPSK, items*len(gains))
		sent := outputOf(t, "mimo-detector", with(params, "side", "tx"), symbols)
		result := blocktest.Run(t, "mimo-detector", streamCase(params, plus(through(h, sent), 1, blocktest.Noise(2, 3*items))))
		want := 0.0
		for _, gain := range gains {
			want += math.Erfc(math.Sqrt(gain/2)) / 2 / float64(len(gains))
		}
		if measured, _ := scoreLLRs(result, bits); math.Abs(measured/want-1) > 0.08 {
			t.Errorf("%s: the error rate is %.4f, want %.4f", scheme, measured, want)
		}
	}
}

func TestAlamoutiKeepsAnOddLastSymbol(t *testing.T) {
	h, symbols := randomChannel(1, 1, 2), []complex64{1, 1i, -1}
	sent := outputOf(t, "mimo-detector", settings{"scheme": "alamouti", "side": "tx"}, symbols)
	params := settings{"scheme": "alamouti", "channel": channelFile(t, h)}
	if got := outputOf(t, "mimo-detector", params, through(h, sent)); len(got) != 4 || levelOf(plus(symbols, -1, got)) > -100 {
		t.Errorf("got %v", got)
	}
	if cut := blocktest.Run(t, "mimo-detector", streamCase(params, through(h, sent)[:3])); len(cut.Streams["out"]) != 3 || len(cut.Log) != 1 {
		t.Errorf("half a pair gives %v, and the log %q", cut.Streams["out"], cut.Log)
	}
}

func TestDetectorLearnsChannelAndNoise(t *testing.T) {
	h, sent := randomChannel(1, 4, 2), blocktest.Noise(2, 2*4000)
	heard := plus(through(h, sent), 0.03, blocktest.Noise(3, 4*4000))
	sinrOf := func(params settings) []float32 {
		sinr, _ := blocktest.Run(t, "mimo-detector", streamCase(params, heard)).Frames["stats"][0].Floats("sinr_db")
		return sinr
	}
	told := sinrOf(settings{"channel": channelFile(t, h), "snr-db": "30.46"})
	learned := sinrOf(settings{"tx-antennas": "2", "rx-antennas": "4", "training-ref": fileOf(t, blocks.Bytes(sent)), "training-in": fileOf(t, blocks.Bytes(heard))})
	if len(told) != 2 || !slices.EqualFunc(told, learned, func(a, b float32) bool { return math.Abs(float64(a-b)) < 0.2 }) {
		t.Errorf("the SINR is %v when told, and %v when learned", told, learned)
	}
}
