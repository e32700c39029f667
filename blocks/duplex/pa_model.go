package duplex

import (
	"math"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/duplex"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "pa-model", Family: "duplex",
		Summary: "Distort a signal as a transmitter does: IQ imbalance, then a Rapp amplifier",
		Doc: `The modulator makes v = I + j·Q·g·exp(j·phase). The amplifier makes
gain·v / (1 + (|v|/A)^2p)^(1/2p), where p is the smoothness and A lies backoff dB
above an amplitude of 1. Neither has memory.`,
		Example: "blockrunner pa-model --backoff 8 --iq-gain 0.5 --iq-phase 2 --in sent.cf32 --out radiated.cf32",
		Inputs:  []blocks.Port{{Name: "in", Type: blocks.Complex, Width: "width", Summary: "the samples to send"}},
		Outputs: []blocks.Port{{Name: "out", Type: blocks.Complex, Width: "width", Summary: "what the amplifier makes of them"}},
		Params: []blocks.Param{
			{Name: "backoff", Kind: blocks.Real, Unit: "dB", Default: "10", Min: -100, Max: 200, Live: true, Summary: "how far an input of unit power lies below saturation"},
			{Name: "smoothness", Kind: blocks.Real, Default: "2", Min: 0.5, Max: 100, Live: true, Summary: "Rapp's p: 1 is a soft knee, 100 a clipper"},
			{Name: "gain", Kind: blocks.Real, Unit: "dB", Default: "0", Min: -200, Max: 200, Live: true, Summary: "gain for small signals"},
			{Name: "iq-gain", Kind: blocks.Real, Unit: "dB", Default: "0", Min: -20, Max: 20, Live: true, Summary: "level of Q over that of I"},
			{Name: "iq-phase", Kind: blocks.Real, Unit: "degrees", Default: "0", Min: -45, Max: 45, Live: true, Summary: "error in the angle between I and Q"},
			{Name: "width", Kind: blocks.Int, Default: "1", Min: 1, Max: 1024, Summary: "samples in one item, each with an amplifier of its own"},
		},
		PassTags: true,
		New: func(values blocks.Values) (blocks.Block, error) {
			a := &amplifier{}
			return a, a.Tune(values)
		},
	})
}

type amplifier struct {
	model   duplex.Amplifier
	samples []complex64
}

func (a *amplifier) Tune(values blocks.Values) error {
	amplitude := func(name string) float64 { return math.Pow(10, values.Real(name)/20) }
	a.model = duplex.Amplifier{
		Gain: amplitude("gain"), Saturation: amplitude("backoff"), Smoothness: values.Real("smoothness"),
		IQGain: amplitude("iq-gain"), IQPhase: values.Real("iq-phase") * math.Pi / 180,
	}
	return nil
}

func (a *amplifier) Process(in []blocks.Chunk, out blocks.Output) error {
	sent := in[0].Complex()
	a.samples = slices.Grow(a.samples[:0], len(sent))[:len(sent)]
	a.model.Apply(a.samples, sent)
	return out.Write("out", blocks.Bytes(a.samples))
}
