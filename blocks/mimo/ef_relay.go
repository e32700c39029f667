package mimo

import (
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/duplex"
	"github.com/gr-undertone/undertone/internal/mimo"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "ef-relay", Family: "mimo",
		Summary: "Relay in full duplex: null the loop, combine, equalise and forward",
		Doc: `The source and the destination each run mrc-beamformer, with their hop's channel
and this relay's loop. Channels are files as for nsp-filter, or are learned from
training bursts, or come through the estimate port. The hops must be flat.

The relay sends delay zeros before it reads anything, so its output may come back
to its input. A longer delay makes such a loop faster.

Two modes are for comparison. With mode af, receive antenna n is repeated on transmit
antenna n, and only the antenna counts are needed. In half duplex the relay hears the
first delay items, is deaf while it sends them, and so on in turn. Neither mode has
a null, so give the beamformers no loop.`,
		Example: "blockrunner ef-relay --source-channel first.json --loop-channel loop.json --destination-channel second.json --in heard.cf32 --out sent.cf32",
		Inputs: []blocks.Port{
			{Name: "in", Type: blocks.Complex, Sized: true, Summary: "a sample per receive antenna"},
			estimatePort("the fields `source_channel`, `destination_channel` and `loop_channel` (or `channel`, as rls-sic calls it)"),
		},
		Outputs: []blocks.Port{
			{Name: "out", Type: blocks.Complex, Sized: true, Summary: "a sample per transmit antenna"},
			{Name: "stats", Type: blocks.Stats, Optional: true, Summary: "source_gain_db, destination_gain_db, and inr_db of what the null leaves, for each design"},
		},
		Params: slices.Concat([]blocks.Param{
			{Name: "mode", Kind: blocks.Choice, Default: "ef", Choices: []string{"ef", "af"}, Summary: "equalise and forward, or amplify and forward"},
			{Name: "duplex", Kind: blocks.Choice, Default: "full", Choices: []string{"full", "half"}, Summary: "whether it hears while it sends"},
			{Name: "delay", Kind: blocks.Int, Default: "1024", Min: 1, Max: blocks.DefaultLead, Unit: "items", Summary: "from hearing an item to sending it"},
			beamsParam,
			{Name: "power-db", Kind: blocks.Real, Default: "0", Min: -200, Max: 200, Unit: "dB", Summary: "power sent for each stream, over all antennas"},
			{Name: "normalise", Kind: blocks.Choice, Default: "measured", Choices: []string{"measured", "channel"},
				Summary: "set the gain from the power that is heard; or from the channels and a source of unit power, which keeps it steady through bursts"},
			{Name: "window", Kind: blocks.Int, Default: "4096", Min: 1, Max: 1e9, Unit: "items", Summary: "time constant of the power meter"},
			snrParam,
		},
			linkParams("source-channel", "the channel from the source"),
			linkParams("loop-channel", "the channel from the relay to itself"),
			linkParams("destination-channel", "the channel to the destination"),
			antennaParams, []blocks.Param{
				countParam("source-antennas", "the source's; needed without its channel's file"),
				countParam("destination-antennas", "the destination's; needed without its channel's file"),
			}),
		PassTags: true, Delay: "delay",
		New: newRelay,
	})
}

type relay struct {
	follower
	mimo.Relay
	values                    blocks.Values
	config                    mimo.RelayConfig
	source, loop, destination *link
	delay                     int
	pending                   []complex64
}

func newRelay(values blocks.Values) (blocks.Block, error) {
	streams, rx, tx := values.Int("streams"), arrayOf(values, "rx-antennas"), arrayOf(values, "tx-antennas")
	config := mimo.RelayConfig{Streams: streams, Amplify: values.Text("mode") == "af", Window: values.Int("window"),
		Power: float64(streams) * channel.Power(values.Real("power-db")), FixedGain: values.Text("normalise") == "channel"}
	if values.Text("duplex") == "half" {
		config.Slot = values.Int("delay")
	}
	r := &relay{values: values, config: config, delay: values.Int("delay"),
		source:      &link{name: "source-channel", tx: arrayOf(values, "source-antennas"), rx: rx},
		loop:        &link{name: "loop-channel", tx: tx, rx: rx, multipath: true, optional: config.Amplify || config.Slot > 0},
		destination: &link{name: "destination-channel", tx: tx, rx: arrayOf(values, "destination-antennas")},
	}
	if config.Amplify {
		r.source.spare(values, r.source.tx, !config.FixedGain)
		r.destination.spare(values, r.destination.rx, true)
	}
	r.design, r.filter = r.redesign, r.forward
	if err := r.follow(values, r.loop, r.source, r.destination); err != nil {
		return nil, err
	}
	for _, antennas := range []*array{rx, tx} {
		if antennas.count == 0 {
			return nil, blocks.BadParam(antennas.param, "it is needed without a channel file")
		}
	}
	if err := r.source.carries(streams); err != nil {
		return nil, err
	}
	return r, r.destination.carries(streams)
}

// spare lets a hop stay unknown, if it may, with just enough antennas at its far end.
func (l *link) spare(values blocks.Values, far *array, may bool) {
	if ref, _ := trainingParams(l.name); may && !values.Has(l.name) && !values.Has(ref) && far.count == 0 {
		far.count = values.Int("streams")
	}
	l.optional = may
}

func (r *relay) Width(port string) int {
	if port == "in" {
		return r.loop.rx.count
	}
	return r.loop.tx.count
}

func (r *relay) OutputIndex(input uint64) uint64 { return input + uint64(r.delay) }

// relayBatch bounds the items that wait to be sent. Without batches every cut
// would go round a loop for ever, until messages of single items filled its queues.
const relayBatch = 2048

func (r *relay) Start(out blocks.Output) error {
	if err := r.follower.Start(out); err != nil {
		return err
	}
	zeros := make([]complex64, relayBatch*r.Width("out"))
	for left := r.delay; left > 0; left -= relayBatch {
		if err := out.Write("out", blocks.Bytes(zeros[:min(left, relayBatch)*r.Width("out")])); err != nil {
			return err
		}
	}
	return nil
}

func (r *relay) redesign(at uint64, out blocks.Output) error {
	r.config.NoiseVariance = r.source.noise(r.values)
	channels := mimo.RelayChannels{Source: r.source.flat(), Loop: r.loop.taps, Destination: r.destination.flat()}
	design := mimo.DesignRelay(r.config, channels)
	gain, _ := design.Settle(channels)
	r.Use(design, gain)
	r.warnOfRank(out, r.source, design.First.Rank(), design.Streams)
	r.warnOfRank(out, r.destination, design.Second.Rank(), design.Streams)
	leak := duplex.Decibels(design.Leak(channels.Loop))
	if leak > -10 && !design.Amplify {
		r.sayOnce(out, "no exact null with %d streams on %d transmit and %d receive antennas: the relay hears itself at %.1f dB, relative to the noise",
			design.Streams, r.Width("out"), r.Width("in"), leak)
	}
	return report(out, blocks.Frame{"at": at, "inr_db": leak,
		"source_gain_db": decibels(design.First.PowerGains()), "destination_gain_db": decibels(design.Second.PowerGains())})
}

func (r *relay) forward(samples []complex64, offset uint64, out blocks.Output) error {
	sent, batch := r.Forward(samples, offset), min(r.delay/2, relayBatch)*r.Width("out")
	if len(r.pending) == 0 && len(sent) >= batch {
		return out.Write("out", blocks.Bytes(sent))
	}
	if r.pending = append(r.pending, sent...); len(r.pending) < batch {
		return nil
	}
	return r.Flush(out)
}

func (r *relay) Flush(out blocks.Output) error {
	defer func() { r.pending = r.pending[:0] }()
	return out.Write("out", blocks.Bytes(r.pending))
}

func (r *relay) Counts() map[string]int64 {
	return map[string]int64{"unheard": r.Unheard, "bad_samples": r.Broken}
}
