package mimo

import (
	"fmt"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/mimo/idd"
	"github.com/gr-undertone/undertone/internal/mimo/iddparam"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "idd-tx", Family: "mimo",
		Summary: "Send payloads as coded MIMO frames with pilots, for idd-rx",
		Doc: `A payload must have exactly the length that bytes gives. It gains a CRC-32, and is
coded, interleaved and spread over the antennas, behind a preamble of pilots. An
item is one symbol from each antenna, of unit power at a gain of 0 dB.

Frame and gap are tagged as one burst: tx_sob and packet_len on the first item,
and tx_eob on the last.`,
		Example: "blockrunner idd-tx --streams 2 --in payloads.jsonl --out antennas.cf32",
		Inputs:  []blocks.Port{{Name: "in", Type: blocks.Payload, Summary: "the payloads"}},
		Outputs: []blocks.Port{{Name: "out", Type: blocks.Complex, Width: "streams", Summary: "a symbol per transmit antenna"}},
		Params: slices.Concat(iddparam.Frame, []blocks.Param{
			{Name: "gap", Kind: blocks.Int, Default: "0", Min: 0, Max: 1e6, Unit: "items", Summary: "silence after each frame"},
			{Name: "gain-db", Kind: blocks.Real, Default: "0", Min: -200, Max: 200, Unit: "dB", Live: true, Summary: "power of each antenna"},
		}),
		New: func(values blocks.Values) (blocks.Block, error) {
			format, err := iddparam.Format(values)
			if err != nil {
				return nil, err
			}
			t := &transmitter{format: format, frame: make([]complex64, (format.Items()+values.Int("gap"))*format.Streams)}
			return t, t.Tune(values)
		},
	})
}

type transmitter struct {
	format *idd.Format
	gain   float32
	frame  []complex64 // with its gap
}

func (t *transmitter) Tune(values blocks.Values) error {
	t.gain = float32(channel.Amplitude(values.Real("gain-db")))
	return nil
}

func (t *transmitter) Receive(_ string, frame blocks.Frame, out blocks.Output) error {
	payload, err := frame.Bytes(blocks.Payload.Data)
	if err != nil {
		return err
	}
	bits, err := t.format.Bits(payload)
	if err != nil {
		return fmt.Errorf("%w: %w", blocks.ErrBadFrame, err)
	}
	symbols, items := t.format.Modulate(t.frame[:0], bits), len(t.frame)/t.format.Streams
	for i := range symbols {
		symbols[i] *= complex(t.gain, 0)
	}
	return out.Write("out", blocks.Bytes(t.frame),
		blocks.Tag{Key: "tx_sob", Value: true}, blocks.Tag{Key: "packet_len", Value: int64(items)}, blocks.Tag{Key: "tx_eob", Value: true, Offset: uint64(items - 1)})
}
