package runner

import (
	"bytes"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/blocktest"
	"github.com/gr-undertone/undertone/internal/engine"
	"github.com/gr-undertone/undertone/internal/radiotime"
	"github.com/gr-undertone/undertone/internal/transport"
	"github.com/gr-undertone/undertone/internal/wire"
)

// FuzzStreamInputs takes any messages through the decoding and the alignment of a block with two inputs.
func FuzzStreamInputs(f *testing.F) {
	message := func(offset uint64, tags ...blocks.Tag) []byte {
		body, _ := wire.EncodeSegment(wire.Segment{Offset: offset, Tags: tags, Data: make([]byte, 32)})
		return body
	}
	timed := func(offset uint64, seconds int64) blocks.Tag {
		return blocks.Tag{Offset: offset, Key: radiotime.TimeTag, Value: radiotime.Time{Seconds: seconds}.Tuple()}
	}
	f.Add(message(0, blocks.Tag{Key: radiotime.RateTag, Value: 2.0}, timed(0, 0)), message(4, timed(5, 4)), message(9), []byte{0, 1, 2, 3, 4, 5})
	f.Add(message(7, blocks.Tag{Offset: 8, Key: blocks.GapTag, Value: int64(3)}), message(0), make([]byte, 16), []byte{0, 3, 1, 8, 4, 11})
	f.Fuzz(func(t *testing.T, first, second, third, order []byte) {
		instance, _ := blocktest.Probe(100).Build(settings{"inputs": "2"})
		result := blocktest.NewResult()
		block := engine.New(instance, result)
		var inputs [2]socketInput
		for i := range inputs {
			inputs[i].input = &input{port: instance.Inputs[i], logf: func(string, ...any) {}}
		}
		for _, choice := range order[:min(len(order), 64)] {
			in, body := &inputs[choice/3%2], [][]byte{first, second, third}[choice%3]
			next, _, err := in.decodeSegment(transport.Message{Body: bytes.Clone(body), First: choice/6%2 == 1})
			if err == nil && !next.end {
				if err := block.Push(in.port.Name, next.segment, next.reconnected); err != nil {
					t.Fatal(err)
				}
			}
		}
		if err := block.Finish(); err != nil {
			t.Fatal(err)
		}
		if in := block.Counts().Inputs["in"]; int64(len(result.Streams["out"])) != in.Items || in.Lost < 0 {
			t.Errorf("%d items came of %+v", len(result.Streams["out"]), in)
		}
	})
}
