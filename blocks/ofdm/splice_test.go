package ofdm

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"github.com/gr-undertone/undertone/internal/blocktest"
	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/ofdm/cancel"
	"github.com/gr-undertone/undertone/internal/ofdm/ofdmtest"
)

// splice joins whole packets, pieces of packets and silences.
func splice(random *rand.Rand, format ofdm.Format) (samples []complex64) {
	for range 6 {
		packet := ofdmtest.Packets(random.Uint64(), format, true, 1)
		cut := random.IntN(len(packet))
		samples = append(samples, [][]complex64{packet, packet, packet[:cut], packet[cut:], make([]complex64, cut)}[random.IntN(5)]...)
	}
	return samples
}

func TestMangledStreamsGiveTheSameResultHoweverTheyAreCut(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 2))
		format := ofdm.Format{Symbols: 1 + random.IntN(12), Stagger: ofdm.Stagger(staggerParam.Choices[random.IntN(3)])}
		sent := splice(random, format)
		heard := ofdmtest.Echo(sent[random.IntN(600):], 300*random.Float64(), 40*random.Float64())
		for name, params := range map[string]settings{
			"ofdm-rx": {}, "ofdm-sic": {"algorithm": cancel.Names()[random.IntN(4)], "max-delay": strconv.Itoa(random.IntN(700))},
		} {
			params["data-symbols"], params["stagger"] = strconv.Itoa(format.Symbols), string(format.Stagger)
			c := blocktest.Case{Params: params, Streams: streams{"in": heard, "ref": sent}, Tags: gapAt(uint64(1 + len(heard)*int(seed%3)/2))}
			whole := blocktest.Run(t, name, c)
			cut, err := blocktest.Try(name, c, random)
			if err != nil || !slices.Equal(whole.Streams["out"], cut.Streams["out"]) || !reflect.DeepEqual(whole.Frames, cut.Frames) || !reflect.DeepEqual(whole.Counts.Block, cut.Counts.Block) {
				t.Errorf("seed %d: %s depends on the cuts, or the error is %v", seed, name, err)
			}
			if out := whole.Streams["out"]; name == "ofdm-sic" && (len(out) != len(heard) || ofdmtest.PowerDB(out) > ofdmtest.PowerDB(heard)+0.1) {
				t.Errorf("seed %d: %d samples at %.1f dB became %d at %.1f dB", seed, len(heard), ofdmtest.PowerDB(heard), len(out), ofdmtest.PowerDB(out))
			}
		}
	}
}
