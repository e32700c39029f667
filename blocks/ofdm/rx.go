package ofdm

import (
	"maps"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/ofdm/receive"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "ofdm-rx", Family: "ofdm",
		Summary: "Receive OFDM packets: samples in, payloads, symbols and EVM out",
		Doc: `It finds each packet, corrects its timing, its channel and a carrier offset of up to
1/64 cycle per sample (625 kHz at 40 MS/s), and follows the phase and the sample clock
from the pilots on. It takes packets with or without CPNR, at any level.

A packet's frame has sample (where its preamble starts), cfo (cycles per sample),
crc_ok, evm_percent and snr_db. The last two come from the distance to the nearest
points, so they flatter a packet that has many errors. A cut packet is counted and skipped.

In a two-way link, stagger is that of the other node.`,
		Example: "blockrunner ofdm-rx --modulation qpsk --in clean.cf32 --out - --symbols constellation.cf32",
		Inputs:  []blocks.Port{{Name: "in", Type: blocks.Complex, Summary: "the samples"}},
		Outputs: []blocks.Port{
			{Name: "out", Type: blocks.Payload, Summary: "a frame with the payload, for each packet whose CRC holds"},
			{Name: "symbols", Type: blocks.Complex, Optional: true, Summary: "the equalised data carriers of every packet, tagged with packet_len"},
			{Name: "stats", Type: blocks.Stats, Optional: true, Summary: "a frame without the payload, for every packet"},
		},
		Params: []blocks.Param{
			modulationParam, symbolsParam, staggerParam,
			{Name: "keep-bad", Kind: blocks.Bool, Default: "false", Summary: "also send the payloads whose CRC fails"},
		},
		New: func(values blocks.Values) (blocks.Block, error) {
			framing, constellation, err := framingOf(values)
			if err != nil {
				return nil, err
			}
			r := &receiver{framing: framing, keepBad: values.Bool("keep-bad")}
			r.chain = receive.New(formatOf(values), constellation, r.deliver)
			return r, nil
		},
	})
}

type receiver struct {
	sender
	chain           *receive.Receiver
	framing         *ofdm.Framing
	keepBad, begun  bool
	packets, failed int64
}

func (r *receiver) Process(in []blocks.Chunk, _ blocks.Output) error {
	if !r.begun || in[0].Gap {
		r.chain.Finish()
		r.chain.Restart(int64(in[0].Offset))
	}
	r.begun = true
	r.chain.Write(in[0].Complex())
	return r.err
}

func (r *receiver) Flush(out blocks.Output) error {
	if r.chain.Finish(); r.packets == r.failed && r.failed+r.chain.Cut > 0 {
		out.Logf("no packet was whole and passed its CRC: the signal is too poor, or modulation, data-symbols or stagger is not the transmitter's")
	}
	return r.err
}

func (r *receiver) deliver(packet receive.Packet) {
	payload, intact := r.framing.Unpack(packet.Labels)
	if r.packets++; !intact {
		r.failed++
	}
	stats := blocks.Frame{
		"sample": packet.Start, "cfo": packet.Frequency, "crc_ok": intact,
		"evm_percent": 100 * packet.EVM, "snr_db": ofdm.Decibels(1, packet.EVM*packet.EVM),
	}
	if intact || r.keepBad {
		frame := maps.Clone(stats)
		frame[blocks.Payload.Data] = slices.Clone(payload)
		r.send("out", frame)
	}
	r.send("stats", stats)
	r.write("symbols", packet.Symbols, blocks.Tag{Key: lengthTag, Value: int64(len(packet.Symbols))})
}

func (r *receiver) Counts() map[string]int64 {
	return map[string]int64{"packets": r.packets, "crc_failed": r.failed, "cut_packets": r.chain.Cut, "bad_samples": r.chain.BadSamples()}
}
