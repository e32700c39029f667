package mimo

import (
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/mimo"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "mrc-beamformer", Family: "mimo",
		Summary: "Send and combine along a channel's strongest paths, within a full-duplex node's null",
		Doc: `Run one on each side of a hop, with the same channels. The side tx keeps a stream's
power, and rx scales it back to what was sent.

Where an end of the hop is a full-duplex node, give its loop channel to both sides.
The weights are then the best that lie within that node's null-space filter, and
include it. So a source that sends to ef-relay takes the relay's loop as rx-loop,
and the destination takes it as tx-loop.

Channels are files as for nsp-filter, or are learned from a training burst, or come
through the estimate port. The hop must be flat.`,
		Example: "blockrunner mrc-beamformer --side tx --channel hop.json --rx-loop loop.json --in symbols.cf32 --out antennas.cf32",
		Inputs:  []blocks.Port{sideInput, estimatePort("the fields `channel`, `tx_loop` and `rx_loop`")},
		Outputs: []blocks.Port{
			sideOutput,
			{Name: "stats", Type: blocks.Stats, Optional: true, Summary: "each stream's gain_db and the weights, for each design"},
		},
		Params: slices.Concat([]blocks.Param{
			{Name: "side", Kind: blocks.Choice, Choices: []string{"tx", "rx"}, Required: true, Summary: "which end of the hop this is"},
			beamsParam,
		}, linkParams("channel", "the hop's channel"), antennaParams,
			linkParams("tx-loop", "the loop channel of the node that sends"),
			[]blocks.Param{countParam("tx-loop-antennas", "that node's receive antennas; needed for a loop without a file")},
			linkParams("rx-loop", "the loop channel of the node that receives"),
			[]blocks.Param{countParam("rx-loop-antennas", "that node's transmit antennas; needed for a loop without a file")},
		),
		PassTags: true,
		New:      newBeamformer,
	})
}

var beamsParam = blocks.Param{Name: "streams", Kind: blocks.Int, Default: "1", Min: 1, Max: 64, Summary: "streams, each on a beam of its own"}

type beamformer struct {
	multiplier
	hop, txLoop, rxLoop *link
}

func newBeamformer(values blocks.Values) (blocks.Block, error) {
	hop, streams := mainLink(values), values.Int("streams")
	b := &beamformer{hop: hop,
		txLoop: &link{name: "tx-loop", tx: hop.tx, rx: arrayOf(values, "tx-loop-antennas"), multipath: true, optional: true},
		rxLoop: &link{name: "rx-loop", tx: arrayOf(values, "rx-loop-antennas"), rx: hop.rx, multipath: true, optional: true},
	}
	if err := b.follow(values, hop, b.txLoop, b.rxLoop); err != nil {
		return nil, err
	}
	b.design = b.aim
	b.takeSide(values, hop, streams, streams)
	return b, hop.carries(streams)
}

func (b *beamformer) aim(at uint64, out blocks.Output) error {
	beams := mimo.Beamform(b.hop.flat(), b.streams, b.txLoop.taps, b.rxLoop.taps)
	weights := b.use(beams.Transmit, beams.Combiner())
	if b.warnOfRank(out, b.hop, beams.Rank(), b.streams); !b.hop.known {
		return nil
	}
	return report(out, blocks.Frame{"at": at, "gain_db": decibels(beams.PowerGains()), "weights": weights.Lists()})
}
