package mimo

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel/matrixfile"
	"github.com/gr-undertone/undertone/internal/duplex"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/mimo"
	"github.com/gr-undertone/undertone/internal/simd"
)

func init() {
	count := func(name, summary string) blocks.Param {
		return blocks.Param{Name: name, Kind: blocks.Int, Min: 1, Max: matrixfile.MaxAntennas, Summary: summary}
	}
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
		Inputs: []blocks.Port{
			{Name: "in", Type: blocks.Complex, Sized: true, Summary: "a sample per stream for tx, or per antenna for rx"},
			{Name: "estimate", Type: blocks.AnyFrame, Optional: true,
				Summary: "new channels in the field `channel`, as in rls-sic's statistics; the field `at` names the offset at which one applies"},
		},
		Outputs: []blocks.Port{
			{Name: "out", Type: blocks.Complex, Sized: true, Summary: "a sample per antenna for tx, or per stream for rx"},
			{Name: "stats", Type: blocks.Stats, Optional: true, Summary: "leak_db and the filter, for each channel that is taken up"},
		},
		Params: []blocks.Param{
			{Name: "side", Kind: blocks.Choice, Choices: []string{"tx", "rx"}, Required: true, Summary: "which of the two filters this is"},
			{Name: "channel", Kind: blocks.Path, Summary: "the loop channel, as JSON or .npy"},
			count("streams", "streams each way; unset, half of each side's antennas"),
			count("tx-streams", "streams sent, where the two ways differ"),
			count("rx-streams", "streams received, where the two ways differ"),
			{Name: "training-ref", Kind: blocks.Path, Summary: "capture of a burst with an independent signal on each transmit antenna"},
			{Name: "training-in", Kind: blocks.Path, Summary: "capture of what the receive antennas heard of it"},
			count("tx-antennas", "transmit antennas; needed without a channel file"),
			count("rx-antennas", "receive antennas; needed without a channel file"),
		},
		PassTags: true,
		New:      newNullFilter,
	})
}

// mostWaiting bounds the estimates that wait for their offsets.
const mostWaiting = 1 << 12

type nullFilter struct {
	loop
	transmits            bool
	txStreams, rxStreams int
	mixer                *simd.Mixer
	waiting              []estimate // by offset
	saidLeak             bool
}

// estimate is a channel, and the offset from which it holds.
type estimate struct {
	at   uint64
	taps []linalg.Matrix
}

func newNullFilter(values blocks.Values) (blocks.Block, error) {
	f := &nullFilter{transmits: values.Text("side") == "tx"}
	var err error
	if f.loop, err = loopOf(values); err != nil {
		return nil, err
	}
	if f.txStreams, err = streamsOf(values, "tx-streams", f.txAntennas, "transmit"); err != nil {
		return nil, err
	}
	f.rxStreams, err = streamsOf(values, "rx-streams", f.rxAntennas, "receive")
	return f, err
}

func streamsOf(values blocks.Values, name string, antennas int, side string) (int, error) {
	if !values.Has(name) {
		name = "streams"
	}
	streams := cmp.Or(values.Int(name), max(antennas/2, 1))
	if streams > antennas {
		return 0, blocks.BadParam(name, "%d streams are more than the %d %s antennas can carry", streams, antennas, side)
	}
	return streams, nil
}

func (f *nullFilter) Width(port string) int {
	switch {
	case f.transmits && port == "in":
		return f.txStreams
	case f.transmits:
		return f.txAntennas
	case port == "in":
		return f.rxAntennas
	}
	return f.rxStreams
}

func (f *nullFilter) Start(out blocks.Output) error {
	if f.origin != "" {
		out.Logf("%s", f.origin)
	}
	if f.taps != nil {
		return f.design(estimate{taps: f.taps}, out)
	}
	if !out.Connected("estimate") {
		return blocks.BadParam("channel", "%w", errNoChannel)
	}
	out.Logf("nothing is suppressed until the first estimate of the channel comes")
	f.use(mimo.Project([]linalg.Matrix{linalg.New(f.rxAntennas, f.txAntennas)}, f.txStreams, f.rxStreams))
	return nil
}

var errNoChannel = errors.New("give a channel file; or tx-antennas and rx-antennas, with training-ref and training-in or with the estimate port")

// use takes up this side's filter, and returns it.
func (f *nullFilter) use(projection mimo.Projection) linalg.Matrix {
	filter := projection.Receive
	if f.transmits {
		filter = projection.Transmit
	}
	f.mixer = mimo.NewMixer(filter)
	return filter
}

func (f *nullFilter) design(e estimate, out blocks.Output) error {
	projection := mimo.Project(e.taps, f.txStreams, f.rxStreams)
	filter, leak := f.use(projection), duplex.Decibels(projection.Leak(e.taps))
	if leak > -100 && !f.saidLeak {
		f.saidLeak = true
		out.Logf("no exact null with %d streams sent and %d received on %d transmit and %d receive antennas: a leak of %.1f dB remains, relative to the whole channel",
			f.txStreams, f.rxStreams, f.txAntennas, f.rxAntennas, leak)
	}
	if !out.Connected("stats") {
		return nil
	}
	return out.Send("stats", blocks.Frame{"at": e.at, "leak_db": leak, "tx_streams": f.txStreams, "rx_streams": f.rxStreams, "filter": filter.Lists()})
}

func (f *nullFilter) Receive(_ string, frame blocks.Frame, _ blocks.Output) error {
	if frame["locked"] == false {
		return nil // rls-sic has found no echo yet
	}
	channel, err := f.channelIn(frame)
	if err != nil {
		return err
	}
	next := estimate{taps: []linalg.Matrix{channel}}
	if frame.Has("at") {
		at, err := frame.Int("at")
		if err != nil {
			return err
		}
		next.at = uint64(max(at, 0))
	}
	place, taken := slices.BinarySearchFunc(f.waiting, next.at, func(e estimate, at uint64) int { return cmp.Compare(e.at, at) })
	switch {
	case taken:
		f.waiting[place] = next
	case len(f.waiting) >= mostWaiting:
		return fmt.Errorf("%w: %d estimates are waiting for their offsets already", blocks.ErrBadFrame, mostWaiting)
	default:
		f.waiting = slices.Insert(f.waiting, place, next)
	}
	return nil
}

func (f *nullFilter) Process(in []blocks.Chunk, out blocks.Output) error {
	samples, offset, width := in[0].Complex(), in[0].Offset, f.Width("in")
	for len(samples) > 0 {
		for ; len(f.waiting) > 0 && f.waiting[0].at <= offset; f.waiting = f.waiting[1:] {
			if err := f.design(estimate{offset, f.waiting[0].taps}, out); err != nil {
				return err
			}
		}
		items := uint64(len(samples) / width)
		if len(f.waiting) > 0 {
			items = min(items, f.waiting[0].at-offset)
		}
		if err := out.Write("out", blocks.Bytes(f.mixer.Apply(samples[:int(items)*width]))); err != nil {
			return err
		}
		samples, offset = samples[int(items)*width:], offset+items
	}
	return nil
}
