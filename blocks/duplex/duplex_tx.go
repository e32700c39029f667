package duplex

import (
	"fmt"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/duplex/joint"
	"github.com/gr-undertone/undertone/internal/duplex/jointparam"
	"github.com/gr-undertone/undertone/internal/duplex/link"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "duplex-tx", Family: "duplex",
		Summary: "Send payloads as coded QPSK frames, for duplex-rx",
		Doc: `A frame is a sync word, pilots, and the payload with a CRC-16 in the LDPC code of 5G.
A payload must have exactly the length in bytes. Give the two directions of a link
different ids, and duplex-rx the other end's id, bytes, rate, sync, pilots and sps.

A symbol has unit energy at a gain of 0 dB, and samples then stay within +-1. A frame
comes out whole as soon as it arrives, with its pulses' tails and then its gap.`,
		Example: "blockrunner duplex-tx --id 1 --bytes 16 --in payloads.hex --out sent.cf32",
		Inputs:  []blocks.Port{{Name: "in", Type: blocks.Payload, Summary: "the payloads"}},
		Outputs: []blocks.Port{{Name: "out", Type: blocks.Complex, Summary: "the frames at baseband"}},
		Params: append(waveformParams("this transmitter's number, which picks its known symbols and its scrambling"),
			blocks.Param{Name: "gap", Kind: blocks.Int, Default: "0", Min: 0, Max: 1e7, Unit: "symbols", Summary: "silence after each frame"},
			blocks.Param{Name: "gain-db", Kind: blocks.Real, Default: "0", Min: -200, Max: 200, Unit: "dB", Live: true,
				Summary: "energy of a symbol; over noise of unit power, this is the SNR per symbol"},
		),
		New: func(values blocks.Values) (blocks.Block, error) {
			frames, err := link.NewTransmitter(waveformOf(values))
			if err != nil {
				return nil, &blocks.ParamError{Param: "rate", Err: err}
			}
			t := &transmitter{frames: frames, gap: values.Int("gap") * values.Int("sps")}
			t.silence = make([]complex64, min(t.gap, 1<<14))
			return t, t.Tune(values)
		},
	})
}

// waveformParams are what the two ends of a link agree on.
func waveformParams(idSummary string) []blocks.Param {
	return []blocks.Param{
		{Name: "id", Kind: blocks.Int, Default: "0", Min: 0, Max: joint.MaxID, Summary: idSummary},
		{Name: "bytes", Kind: blocks.Int, Default: "16", Min: 1, Max: link.MaxBytes, Summary: "length of a payload; the largest fills a block of base graph 2"},
		jointparam.Rate,
		{Name: "sync", Kind: blocks.Int, Default: "48", Min: link.MinSync, Max: 1024, Unit: "symbols",
			Summary: "length of the sync word; rates under 0.4 need more, such as 96"},
		{Name: "pilots", Kind: blocks.Int, Default: "4", Min: 0, Max: 1024, Unit: "symbols", Summary: "known symbols after the sync word"},
		{Name: "sps", Kind: blocks.Int, Default: "2", Min: 1, Max: 256, Unit: "samples per symbol", Summary: "1 for bare symbols, or more for root-raised-cosine pulses"},
	}
}

func waveformOf(values blocks.Values) link.Waveform {
	return link.Waveform{
		ID: values.Int("id"), Bytes: values.Int("bytes"), Rate: values.Real("rate"),
		Sync: values.Int("sync"), Pilots: values.Int("pilots"), SamplesPerSymbol: values.Int("sps"),
	}
}

type transmitter struct {
	frames  *link.Transmitter
	gain    float32
	gap     int
	silence []complex64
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
	samples, err := t.frames.Frame(payload, t.gain)
	if err != nil {
		return fmt.Errorf("%w: %w", blocks.ErrBadFrame, err)
	}
	err = out.Write("out", blocks.Bytes(samples))
	for left := t.gap; left > 0 && err == nil; left -= len(t.silence) {
		err = out.Write("out", blocks.Bytes(t.silence[:min(left, len(t.silence))]))
	}
	return err
}
