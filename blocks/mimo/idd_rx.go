package mimo

import (
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/duplex"
	"github.com/gr-undertone/undertone/internal/mimo/idd"
	"github.com/gr-undertone/undertone/internal/mimo/iddparam"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "idd-rx", Family: "mimo",
		Summary: "Find and decode the frames of idd-tx, iterating between MMSE detection and BCJR",
		Doc: `Give it the transmitter's streams, modulation, code, constraint-length, bytes,
pilots and seed. It takes one item per symbol, with no carrier offset, over a flat
channel that holds still for a frame. It learns that channel, the noise and any
interference from each frame, and nulls the interference with its spare antennas.

With ref it subtracts this node's own transmission instead, which costs no antenna.

A frame has payload, sample (the offset of its first pilot), snr_db, iterations and crc_ok.`,
		Example: "blockrunner idd-rx --streams 2 --antennas 4 --in heard.cf32 --ref sent.cf32 --out -",
		Inputs: []blocks.Port{
			{Name: "in", Type: blocks.Complex, Width: "antennas", Summary: "a sample per receive antenna"},
			{Name: "ref", Type: blocks.Complex, Width: "refs", Optional: true, Summary: "what this node sends itself, a sample per antenna"},
		},
		Outputs: []blocks.Port{
			{Name: "out", Type: blocks.Payload, Summary: "the payloads"},
			{Name: "stats", Type: blocks.Stats, Optional: true,
				Summary: "for each frame that is found, intact or not: its fields but the payload, and channel, noise_variance and cancellation_db"},
		},
		Params: slices.Concat(iddparam.Frame, []blocks.Param{
			iddparam.Antennas,
			{Name: "refs", Kind: blocks.Int, Default: "2", Min: 1, Max: 16, Summary: "this node's transmit antennas, on ref"},
			{Name: "ref-delay", Kind: blocks.Int, Default: "0", Min: 0, Max: 1e6, Unit: "items", Summary: "how much later ref is heard"},
			iddparam.Iterations, iddparam.TurboIterations, iddparam.Feedback,
			{Name: "keep-failed", Kind: blocks.Bool, Default: "false", Summary: "also send the payloads whose CRC fails"},
		}),
		New: func(values blocks.Values) (blocks.Block, error) {
			loop, err := iddparam.Loop(values)
			if err != nil {
				return nil, err
			}
			return &receiver{values: values, loop: loop}, iddparam.CheckPilots(values, 0)
		},
	})
}

type receiver struct {
	values   blocks.Values
	loop     *idd.Loop
	receiver *idd.Receiver
	refs     int
	next     uint64

	found, failed int64

	saidPilots bool
}

func (r *receiver) Start(out blocks.Output) error {
	if out.Connected("ref") {
		r.refs = r.values.Int("refs")
	}
	r.receiver = idd.NewReceiver(r.loop, r.values.Int("antennas"), r.refs, r.values.Int("ref-delay"))
	return iddparam.CheckPilots(r.values, r.refs)
}

func (r *receiver) Process(in []blocks.Chunk, out blocks.Output) error {
	if in[0].Gap || in[0].Offset != r.next {
		r.receiver.Restart(int64(in[0].Offset))
	}
	r.next = in[0].Offset + uint64(in[0].Items)
	for _, frame := range r.receiver.Process(in[0].Complex(), in[1].Complex()[:in[0].Items*r.refs]) {
		if err := r.send(frame, out); err != nil {
			return err
		}
	}
	if r.receiver.SharesPilots() && !r.saidPilots {
		r.saidPilots = true
		out.Logf("ref holds this link's own pilots, which hides frames that begin with this node's: give the two directions different seeds")
	}
	return nil
}

func (r *receiver) send(frame idd.Frame, out blocks.Output) error {
	fields := func(more blocks.Frame) blocks.Frame {
		more["sample"], more["snr_db"], more["iterations"], more["crc_ok"] = frame.Start, duplex.Decibels(frame.SNR()), frame.Iterations, frame.Intact
		return more
	}
	if r.found++; !frame.Intact {
		r.failed++
	}
	if frame.Intact || r.values.Bool("keep-failed") {
		if err := out.Send("out", fields(blocks.Frame{blocks.Payload.Data: frame.Payload})); err != nil {
			return err
		}
	}
	return report(out, fields(blocks.Frame{"channel": frame.Channel.Lists(),
		"noise_variance": frame.Covariance.Trace() / float64(frame.Covariance.Rows), "cancellation_db": duplex.Decibels(frame.Heard / frame.Left)}))
}

func (r *receiver) Flush(out blocks.Output) error {
	r.receiver.Restart(int64(r.next))
	if r.failed > 0 && r.failed == r.found {
		out.Logf("found %d frames and decoded none: if the signal is strong, check that the code, modulation and bytes are the transmitter's", r.found)
	}
	return nil
}

func (r *receiver) Counts() map[string]int64 {
	if r.receiver == nil {
		return nil
	}
	return map[string]int64{"crc_failed": r.failed, "cut_short": r.receiver.Cut, "bad_samples": r.receiver.Broken}
}
