package duplex

import (
	"cmp"
	"math"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/duplex"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "pa-model", Family: "duplex",
		Summary: "Distort a signal as a transmitter does: IQ imbalance, an amplifier and phase noise",
		Doc: `The modulator makes v = I + j·Q·g·exp(j·phase). With A backoff dB above an
amplitude of 1, u = v/A and r = |u|, the amplifier makes gain·A times one of these.

rapp: u / (1 + r^2p)^(1/2p), where p is the smoothness.

saleh: a1·u / (1 + b1·r²), turned by a2·r² / (1 + b2·r²) radians. The default is Saleh's
travelling-wave tube, with a1 = 1 for his 2.1587 so that gain keeps its meaning.

memory-polynomial: the sum of c[i][j]·u[n-j]·|u[n-j]|^2i. It does not saturate, so keep r under 1.

Phase noise is that of one oscillator for all the samples in an item. A linewidth of
L Hz at R samples a second is a step of 143.6·sqrt(L/R) degrees.`,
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
			{Name: "model", Kind: blocks.Choice, Default: "rapp", Choices: []string{"rapp", "saleh", "memory-polynomial"}, Summary: "the amplifier's curve"},
			{Name: "saleh", Kind: blocks.Reals, Min: -1e6, Max: 1e6, Summary: "Saleh's a1, b1, a2 and b2; unset, 1,1.1517,4.0033,9.104"},
			{Name: "coefficients", Kind: blocks.Text,
				Summary: "the memory polynomial: the taps of each odd power, with ; between powers; unset, " + defaultPolynomial},
			{Name: "phase-noise", Kind: blocks.Real, Unit: "degrees", Default: "0", Min: 0, Max: 180, Live: true, Summary: "RMS step of the carrier's phase at each item"},
			{Name: "phase-noise-corner", Kind: blocks.Real, Unit: "cycles/item", Default: "0", Min: 0, Max: 0.5, Live: true,
				Summary: "bandwidth of the loop that pulls that phase back; 0 lets it wander"},
			{Name: "seed", Kind: blocks.Int, Default: "1", Min: 0, Max: 1 << 53, Summary: "picks the phase noise"},
		},
		PassTags: true,
		New:      newAmplifier,
	})
}

const defaultPolynomial = "1,0.05-0.02j;-0.3+0.08j,-0.03+0.01j;0.04-0.01j"

type amplifier struct {
	model      duplex.Amplifier
	oscillator *duplex.PhaseNoise
	width      int
	samples    []complex64
}

func newAmplifier(values blocks.Values) (_ blocks.Block, err error) {
	a := &amplifier{width: values.Int("width"), oscillator: duplex.NewPhaseNoise(uint64(values.Int("seed")))}
	if a.model.Curve, err = curveOf(values); err != nil {
		return nil, err
	}
	return a, a.Tune(values)
}

func curveOf(values blocks.Values) (duplex.Curve, error) {
	switch model, saleh := values.Text("model"), values.Reals("saleh"); {
	case values.Has("saleh") && model != "saleh":
		return nil, blocks.BadParam("saleh", "it is for the model saleh, and the model is %s", model)
	case values.Has("coefficients") && model != "memory-polynomial":
		return nil, blocks.BadParam("coefficients", "they are for the model memory-polynomial, and the model is %s", model)
	case model == "memory-polynomial":
		polynomial, err := duplex.ParseMemoryPolynomial(cmp.Or(values.Text("coefficients"), defaultPolynomial), values.Int("width"))
		if err != nil {
			return nil, &blocks.ParamError{Param: "coefficients", Err: err}
		}
		return polynomial, nil
	case model == "rapp":
		return nil, nil
	case !values.Has("saleh"):
		return duplex.TravellingWaveTube, nil
	case len(saleh) != 4 || saleh[1] < 0 || saleh[3] < 0:
		return nil, blocks.BadParam("saleh", "it needs the four numbers a1, b1, a2 and b2, and no b may be negative")
	default:
		return duplex.Saleh{Gain: saleh[0], Compression: saleh[1], Turn: saleh[2], TurnLimit: saleh[3]}, nil
	}
}

func (a *amplifier) Tune(values blocks.Values) error {
	amplitude := func(name string) float64 { return math.Pow(10, values.Real(name)/20) }
	a.model = duplex.Amplifier{
		Gain: amplitude("gain"), Saturation: amplitude("backoff"), Smoothness: values.Real("smoothness"),
		IQGain: amplitude("iq-gain"), IQPhase: values.Real("iq-phase") * math.Pi / 180, Curve: a.model.Curve,
	}
	a.oscillator.Step, a.oscillator.Corner = values.Real("phase-noise")*math.Pi/180, values.Real("phase-noise-corner")
	return nil
}

func (a *amplifier) Process(in []blocks.Chunk, out blocks.Output) error {
	sent := in[0].Complex()
	a.samples = slices.Grow(a.samples[:0], len(sent))[:len(sent)]
	a.model.Apply(a.samples, sent)
	// An amplifier's curve ignores the phase, and its memory is far shorter than the oscillator's.
	a.oscillator.Apply(a.samples, a.width)
	return out.Write("out", blocks.Bytes(a.samples))
}
