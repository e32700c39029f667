package qcsp

import (
	"bytes"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/framesync"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/qcsp/profileparam"
	"github.com/gr-undertone/undertone/internal/sim"
)

// halfDecibel is the phase error, in radians, that costs 0.5 dB.
const halfDecibel = 0.336

func init() {
	sim.Register(&sim.Experiment{
		Name: "qcsp-phase", Family: family, Summary: "Phase estimation at known timing: DM and PM against a genie and maximum likelihood",
		Method: `A frame has a known start, a random phase and a small random rotation. dm fits a tone to the hard
decisions' correlations; pm weighs each by its reliability and its checks; ml is the default receiver's.
genie is dm told the symbols, and exact is told the carrier. The thesis's EMS decodes. An error is a lost frame.`,
		Params: []blocks.Param{
			profileParam("n60"),
			{Name: "max-rotation", Summary: "largest rotation, which the estimators know", Unit: "radians per symbol", Kind: blocks.Real, Default: "0.4", Min: 0, Max: 1},
			{Name: "method", Summary: "phase estimator", Kind: blocks.Choice, Default: "dm,pm,ml,genie,exact", Choices: []string{"dm", "pm", "ml", "genie", "exact"}},
			snrParam("-15:0.5:-13"),
		},
		Columns: []sim.Column{
			{Name: "fer", Summary: "frame error rate", Log: true},
			{Name: "phase_error", Summary: "rms error of the phase, over the frame", Unit: "radians", Log: true},
			{Name: "over_half_db", Summary: "share of frames whose phase costs over 0.5 dB at an end", Log: true},
		},
		Frames: 2000, Errors: 100, Check: checkProfile, Prepare: preparePhase,
		Plot: sim.Plot{X: "snr-db", Y: []string{"fer"}},
	})
}

func preparePhase(values blocks.Values, _ uint64) (sim.Point, error) {
	p, err := profileparam.Load(values)
	return sim.Point{
		NewTrial: func() (sim.Trial, error) { return newPhaseTrial(p, values), nil },
		Rows: func(tally *sim.Tally) ([]sim.Row, error) {
			rms := tally.Mean("phase_error").Map(func(square float64) float64 { return math.Sqrt(max(square, 0)) })
			return []sim.Row{{"fer": tally.Rate("fer"), "phase_error": rms, "over_half_db": tally.Rate("over_half_db")}}, nil
		},
	}, err
}

func newPhaseTrial(p *profile.Profile, values blocks.Values) sim.Trial {
	method, config := values.Text("method"), framesync.DefaultConfig
	config.Phase = framesync.Method(method)
	synchroniser, decoder := framesync.New(p, config), accept.New(p, thesisDecoder)
	reach := values.Real("max-rotation")
	snr, half := channel.Power(values.Real("snr-db")), float64(p.Code.N)/2
	samples, chips := make([]complex64, p.FrameChips()), []float32(nil)
	return func(source *channel.Random, tally *sim.Tally) (bool, error) {
		random := rand.New(source)
		payload := p.RandomPayload(random)
		codeword, err := p.Encode(payload)
		if err != nil {
			return false, err
		}
		chips = p.Chips(chips, codeword)
		truth := framesync.Carrier{Rotation: (2*random.Float64() - 1) * reach, Phase: 2 * math.Pi * random.Float64()}
		clear(samples)
		source.AddNoise(samples, 1/(1+snr)) // unit power in all, as the front end leaves it
		addCarrier(samples, chips, cmplx.Rect(math.Sqrt(snr/(1+snr)), truth.Phase-truth.Rotation*half), truth.Rotation/float64(len(p.PN)))

		carrier := truth
		if method == "genie" {
			carrier = synchroniser.FitCarrier(knownCorrelations(p, samples, chips), reach)
		} else if method != "exact" {
			carrier = synchroniser.FindCarrier(samples, reach)
		}
		frame, ok := decoder.Plain(synchroniser.Demodulate(samples, carrier))
		lost := !ok || !bytes.Equal(frame.Payload, payload)
		tally.Count("fer", lost)

		middle, slope, square := math.Remainder(carrier.Phase-truth.Phase, 2*math.Pi), carrier.Rotation-truth.Rotation, 0.0
		for k := range p.Code.N {
			miss := math.Remainder(middle+slope*(float64(k)+0.5-half), 2*math.Pi)
			square += miss * miss / float64(p.Code.N)
		}
		tally.Add("phase_error", square)
		tally.Count("over_half_db", math.Abs(middle)+math.Abs(slope)*half > halfDecibel)
		return lost, nil
	}
}

// knownCorrelations correlates each symbol with the one that was sent, and leaves the over-modulation in.
func knownCorrelations(p *profile.Profile, samples []complex64, chips []float32) []complex128 {
	correlations := make([]complex128, p.Code.N)
	for i, sample := range samples {
		k := i / len(p.PN)
		correlations[k] += complex128(sample) * complex(float64(chips[i]*p.Overmod[k]), 0)
	}
	return correlations
}
