package mimo

import (
	"cmp"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/duplex"
	"github.com/gr-undertone/undertone/internal/mimo"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "nsp-filter", Family: "mimo",
		Summary: "Keep a radio's transmit antennas out of its receiver, by null-space projection",
		Doc: `Run one on each side, with the same channel and numbers of streams. The side tx
maps streams to antennas, and rx maps antennas to streams. Where no exact null
exists the leak is the least possible, and the block says how large it is.

The channel file is JSON, with a row per receive antenna and an entry per
transmit antenna, each [re, im] or a list of such taps; or it is a .npy array.
The channel can instead come from a training burst, or from the estimate port.`,
		Example: "blockrunner nsp-filter --side tx --channel loop.json --in streams.cf32 --out antennas.cf32",
		Inputs:  []blocks.Port{sideInput, estimatePort("the field `channel`, as in rls-sic's statistics")},
		Outputs: []blocks.Port{
			sideOutput,
			{Name: "stats", Type: blocks.Stats, Optional: true, Summary: "leak_db and the filter, for each channel that is taken up"},
		},
		Params: slices.Concat([]blocks.Param{
			{Name: "side", Kind: blocks.Choice, Choices: []string{"tx", "rx"}, Required: true, Summary: "which of the two filters this is"},
			countParam("streams", "streams each way; unset, half of each side's antennas"),
			countParam("tx-streams", "streams sent, where the two ways differ"),
			countParam("rx-streams", "streams received, where the two ways differ"),
		}, linkParams("channel", "the loop channel"), antennaParams),
		PassTags: true,
		New:      newNullFilter,
	})
}

type nullFilter struct {
	multiplier
	loop                 *link
	txStreams, rxStreams int
}

func newNullFilter(values blocks.Values) (blocks.Block, error) {
	f := &nullFilter{loop: mainLink(values)}
	f.loop.multipath, f.design = true, f.project
	err := f.follow(values, f.loop)
	if err != nil {
		return nil, err
	}
	if f.txStreams, err = streamsOf(values, "tx-streams", f.loop.tx, "transmit"); err != nil {
		return nil, err
	}
	f.rxStreams, err = streamsOf(values, "rx-streams", f.loop.rx, "receive")
	f.takeSide(values, f.loop, f.txStreams, f.rxStreams)
	return f, err
}

func streamsOf(values blocks.Values, name string, antennas *array, side string) (int, error) {
	if !values.Has(name) {
		name = "streams"
	}
	streams := cmp.Or(values.Int(name), max(antennas.count/2, 1))
	return streams, antennas.carries(name, streams, side)
}

func (f *nullFilter) project(at uint64, out blocks.Output) error {
	projection := mimo.Project(f.loop.taps, f.txStreams, f.rxStreams)
	filter, leak := f.use(projection.Transmit, projection.Receive), duplex.Decibels(projection.Leak(f.loop.taps))
	if !f.loop.known {
		return nil
	}
	if leak > -100 {
		f.sayOnce(out, "no exact null with %d streams sent and %d received on %d transmit and %d receive antennas: a leak of %.1f dB remains, relative to the whole channel",
			f.txStreams, f.rxStreams, f.loop.tx.count, f.loop.rx.count, leak)
	}
	return report(out, blocks.Frame{"at": at, "leak_db": leak, "tx_streams": f.txStreams, "rx_streams": f.rxStreams, "filter": filter.Lists()})
}
