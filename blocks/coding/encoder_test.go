package coding

import (
	"bytes"
	"errors"
	"math/big"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/blocktest"
	"github.com/gr-undertone/undertone/internal/fec/fectest"
	"github.com/gr-undertone/undertone/internal/testenv"
)

func TestEncoderReproducesBeiDouExamples(t *testing.T) {
	examples := fectest.Lines(t, "beidou/icd_codewords.txt")
	for name, size := range map[string]int{"BCNV1_SF2": 75, "BCNV1_SF3": 33, "BCNV2": 36} {
		want, message := fectest.Numbers[uint8](examples[name]), new(big.Int)
		for _, symbol := range want[:len(want)/2] {
			message.Lsh(message, 6).Or(message, big.NewInt(int64(symbol)))
		}
		frame := blocktest.Run(t, "nbldpc-encoder", blocktest.Case{
			Params: map[string]string{"matrix": testenv.Shared(t, "data/beidou/"+name+".kn.txt")},
			Frames: map[string][]blocks.Frame{"in": {{"payload": message.FillBytes(make([]byte, size)), "note": "kept"}}},
		}).Frames["out"][0]
		if got, _ := frame.Bytes("symbols"); !bytes.Equal(got, want) || frame["note"] != "kept" || frame.Has("payload") {
			t.Errorf("%s: got %v, want the symbols %v", name, frame, want)
		}
	}
}

func TestEncoderRefusesAPayloadOfTheWrongLength(t *testing.T) {
	for _, size := range []int{0, 44, 46} {
		c := blocktest.Case{Frames: map[string][]blocks.Frame{"in": {{"payload": make([]byte, size)}}}}
		if _, err := blocktest.Try("nbldpc-encoder", c, nil); !errors.Is(err, blocks.ErrBadFrame) {
			t.Errorf("%d bytes give %v", size, err)
		}
	}
}
