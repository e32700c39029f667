package duplex

import (
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/duplex"
	"github.com/gr-undertone/undertone/internal/duplex/joint"
	"github.com/gr-undertone/undertone/internal/duplex/jointparam"
	"github.com/gr-undertone/undertone/internal/duplex/link"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "duplex-rx", Family: "duplex",
		Summary: "Receive the frames of duplex-tx from under the radio's own transmitter",
		Doc: `It finds the delay of its own echo, and each frame's timing and carrier offset. Then
it cancels, equalises and decodes, and the receivers with feedback go round again with
what the decoder believes. It needs no gain setting and no noise level.

The blind receivers take only timing and frequency from the sync word, and phase and
delay from the code. The semi-blind ones train on the sync word and the pilots.

The echo is taken as linear. Behind a distorting amplifier, put rls-sic --order 7 first.`,
		Example: "blockrunner duplex-rx --id 2 --ref sent.cf32 --in heard.cf32 --out -",
		Inputs: []blocks.Port{
			{Name: "in", Type: blocks.Complex, Summary: "what was heard"},
			{Name: "ref", Type: blocks.Complex, Summary: "what this radio sent"},
		},
		Outputs: []blocks.Port{{Name: "out", Type: blocks.Payload, Summary: "frames that pass their CRC: payload, sample, snr_db, cfo and passes"}},
		Params: slices.Concat(waveformParams("the other end's number"), []blocks.Param{jointparam.Receiver}, jointparam.Tuning(), []blocks.Param{
			{Name: "taps", Kind: blocks.Int, Default: "8", Min: 1, Max: link.MaxTaps, Unit: "symbols",
				Summary: "length of the wanted channel; a third lies before its strongest path"},
			{Name: "max-cfo", Kind: blocks.Real, Default: "0.05", Min: 0, Max: 0.2, Unit: "cycles/symbol", Summary: "largest carrier offset, either way"},
			{Name: "echo-span", Kind: blocks.Int, Default: "16", Min: 1, Max: 128, Unit: "symbols",
				Summary: "length of the echo; a third lies before its strongest path"},
			{Name: "echo-taps", Kind: blocks.Int, Default: "3", Min: 0, Max: 16, Unit: "symbols", Summary: "how much of it, at its strongest, each frame fits anew"},
			{Name: "delay", Kind: blocks.Int, Unit: "samples", Min: -duplex.MaxDelay, Max: duplex.MaxDelay,
				Summary: "how much later the echo comes in `in` than in ref; unset, it is searched for"},
			{Name: "max-delay", Kind: blocks.Int, Unit: "samples", Default: "10000", Min: 0, Max: duplex.MaxDelay, Summary: "how far the search goes, either way"},
		}),
		New: newReceiver,
	})
}

type receiver struct {
	link     *link.Receiver
	out      blocks.Output
	searches bool
	begun    bool
}

func newReceiver(values blocks.Values) (_ blocks.Block, err error) {
	r := &receiver{searches: !values.Has("delay")}
	config := link.Config{
		Waveform: waveformOf(values), Joint: jointparam.Read(values, joint.Kind(values.Text("receiver"))),
		EchoSpan: values.Int("echo-span"), Delay: optionalInt(values, "delay"), MaxDelay: values.Int("max-delay"), MaxFrequency: values.Real("max-cfo"),
		OnEcho: func(delay int) { r.out.Logf("found the echo, at a delay of %d samples", delay) },
	}
	config.Joint.Taps, config.Joint.EchoTaps = values.Int("taps"), values.Int("echo-taps")
	if r.link, err = link.NewReceiver(config); err != nil {
		return nil, &blocks.ParamError{Param: "rate", Err: err}
	}
	return r, nil
}

func (r *receiver) Start(out blocks.Output) error {
	r.out = out
	return nil
}

func (r *receiver) Process(in []blocks.Chunk, _ blocks.Output) error {
	heard, sent := in[0], in[1]
	if !r.begun || heard.Gap {
		if err := r.send(r.link.Finish()); err != nil {
			return err
		}
		r.link.Restart(heard.Offset)
	}
	r.begun = true
	return r.send(r.link.Write(heard.Complex(), sent.Complex()))
}

func (r *receiver) TailItems() int                    { return r.link.TailSamples() }
func (r *receiver) Tail(_ string, chunk blocks.Chunk) { r.link.Tail(chunk.Complex()) }

func (r *receiver) Flush(out blocks.Output) error {
	err := r.send(r.link.Finish())
	counts := r.link.Counts
	if r.begun && r.searches && counts.Echoes == 0 {
		out.Logf("found no echo of ref within max-delay, so nothing was cancelled")
	}
	if counts.Own > 0 {
		out.Logf("dropped %d frame(s) that this radio sent itself: give the two ends different ids, or raise echo-span", counts.Own)
	}
	switch {
	case !r.begun || counts.Decoded > 0:
	case counts.Failed > 0:
		out.Logf("no frame decoded, though %d sync word(s) were seen: are bytes, rate, sync and pilots those of the other end?", counts.Failed)
	default:
		out.Logf("no frame was found: are id and sps those of the other end, and is its offset within max-cfo?")
	}
	return err
}

func (r *receiver) send(frames []link.Frame) error {
	for _, frame := range frames {
		err := r.out.Send("out", blocks.Frame{
			blocks.Payload.Data: frame.Payload, "sample": frame.Sample, "snr_db": frame.SNRdB, "cfo": frame.Frequency, "passes": frame.Passes,
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *receiver) Counts() map[string]int64 {
	counts := r.link.Counts
	return map[string]int64{"failed": counts.Failed, "own_frames": counts.Own, "echo_delays": counts.Echoes, "bad_samples": r.link.Unusable()}
}
