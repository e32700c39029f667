package ofdm

import (
	"fmt"
	"math"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/radiotime"
	"github.com/gr-undertone/undertone/internal/simd"
)

// lengthTag holds the items in a burst, under the name that GNU Radio's tagged streams use.
const lengthTag = "packet_len"

func init() {
	blocks.Register(blocks.Spec{
		Name: "ofdm-tx", Family: "ofdm",
		Summary: "Send payloads as 802.11g-like OFDM packets",
		Doc: `A packet is 30 short and 4 long training symbols and then the data, on 64 carriers,
interpolated by 2. It holds 24 bytes a symbol in 16-QAM (6, 12 or 36 in the others),
less 7 for a length and a CRC-32: 2393 bytes by default. A shorter payload is padded.
There is no error correction.

The mean power is 1 at a gain of 0 dB. For a radio, whose samples must stay within
+-1, set gain-db to -12. Each packet and its gap are tagged as one burst for a USRP
sink: tx_sob, packet_len, tx_eob, and tx_time if the frame has that field.

In a two-way link, give one node the stagger first and the other second.`,
		Example: "blockrunner ofdm-tx --modulation qpsk --in payloads.jsonl --out sent.cf32",
		Inputs:  []blocks.Port{{Name: "in", Type: blocks.Payload, Summary: "the payloads"}},
		Outputs: []blocks.Port{{Name: "out", Type: blocks.Complex, Summary: "the packets, for 40 MS/s or any other rate"}},
		Params: []blocks.Param{
			modulationParam, symbolsParam, staggerParam,
			{Name: "cpnr", Kind: blocks.Bool, Default: "true",
				Summary: "cyclic-prefix noise reduction: 8 more tones in the long training, and a sharper filter; without it the training is 802.11a's"},
			{Name: "gap", Kind: blocks.Int, Unit: "samples", Default: "512", Min: 0, Max: 1 << 22, Summary: "silence after each packet"},
			{Name: "gain-db", Kind: blocks.Real, Unit: "dB", Default: "0", Min: -200, Max: 200, Live: true, Summary: "mean power of a packet"},
		},
		New: func(values blocks.Values) (blocks.Block, error) {
			framing, constellation, err := framingOf(values)
			if err != nil {
				return nil, err
			}
			t := &transmitter{framing: framing, modulator: ofdm.NewModulator(formatOf(values), constellation, values.Bool("cpnr")), gap: values.Int("gap")}
			return t, t.Tune(values)
		},
	})
}

type transmitter struct {
	framing   *ofdm.Framing
	modulator *ofdm.Modulator
	gap       int
	gain      float32
	labels    []uint8
	samples   []complex64
}

func (t *transmitter) Tune(values blocks.Values) error {
	t.gain = float32(math.Pow(10, values.Real("gain-db")/20))
	return nil
}

func (t *transmitter) Receive(_ string, frame blocks.Frame, out blocks.Output) error {
	payload, err := frame.Bytes(blocks.Payload.Data)
	if err != nil {
		return err
	}
	if t.labels, err = t.framing.Pack(t.labels[:0], payload); err != nil {
		return fmt.Errorf("%w: %w", blocks.ErrBadFrame, err)
	}
	t.samples = t.modulator.Modulate(t.samples, t.labels)
	simd.ScaleSamples(t.samples, t.samples, t.gain)
	t.samples = append(t.samples, make([]complex64, t.gap)...)
	tags, err := radiotime.BurstTags(frame, lengthTag, len(t.samples))
	if err != nil {
		return err
	}
	return out.Write("out", blocks.Bytes(t.samples), tags...)
}
