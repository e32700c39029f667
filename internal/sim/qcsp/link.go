package qcsp

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/airtest"
	"github.com/gr-undertone/undertone/internal/qcsp/framesync"
	"github.com/gr-undertone/undertone/internal/qcsp/receive"
	"github.com/gr-undertone/undertone/internal/qcsp/theory"
	"github.com/gr-undertone/undertone/internal/sim"
)

func init() {
	sim.Register(&sim.Experiment{
		Name: "qcsp-link", Family: family, Summary: "Lost frames of the whole receiver, the default and the thesis's, against the normal approximation",
		Method: `One frame at a time lies in noise, at a random time, phase and carrier within pi per symbol. The
receiver of decode is told none of these, nor the noise level. undertone has its default settings.
thesis has that work's best chain: the peak score at a false-alarm rate of 1e-6, WOM, FCI, DM, and EMS
with 20 values and 30 iterations. The bound is for any code of that size, at known timing and phase.
qcsp-preamble gives the frame with a preamble to compare. An error is a lost frame.`,
		Params: []blocks.Param{
			profileParam("n120"), spsParam,
			{Name: "receiver", Summary: "receiver", Kind: blocks.Choice, Default: "undertone,thesis", Choices: []string{"undertone", "thesis"}},
			snrParam("-13.5:0.5:-12"),
		},
		Columns: []sim.Column{
			{Name: "fer", Summary: "frame error rate", Label: "simulated", Log: true},
			{Name: "missed", Summary: "share of frames that gave no candidate", Log: true},
			{Name: "wrong", Summary: "share that gave a wrong payload", Log: true},
			{Name: "bound", Summary: "normal approximation", Label: "normal approximation", Log: true, Theory: true},
		},
		Frames: 2000, Errors: 50, Check: checkScene, Prepare: prepareLink,
		Plot: sim.Plot{X: "snr-db", Y: []string{"fer", "bound"}, YLabel: "frame error rate"},
	})
}

func prepareLink(values blocks.Values, _ uint64) (sim.Point, error) {
	s, err := newScene(values)
	if err != nil {
		return sim.Point{}, err
	}
	config := s.defaultReceiver()
	if values.Text("receiver") == "thesis" {
		config = receive.Config{
			Search: s.thesisSearch(), Decode: thesisDecoder,
			Sync: framesync.Config{SymbolTiming: framesync.WOM, ChipTiming: framesync.FCI, Phase: framesync.DM, Hypotheses: framesync.DefaultHypotheses},
		}
	}
	return sim.Point{
		NewTrial: func() (sim.Trial, error) { return newLinkTrial(s, config) },
		Rows: func(tally *sim.Tally) ([]sim.Row, error) {
			code := s.Profile.Code
			payloadSymbols := float64(s.Profile.PayloadBits()) / float64(code.Field.Bits())
			return []sim.Row{{
				"fer": tally.Rate("fer"), "missed": tally.Rate("missed"), "wrong": tally.Rate("wrong"),
				"bound": theory.NormalApproximation(code.Field.Size(), code.N, payloadSymbols, values.Real("snr-db")),
			}}, nil
		},
	}, nil
}

func newLinkTrial(s scene, config receive.Config) (sim.Trial, error) {
	receiver, err := receive.New(config)
	return func(random *channel.Random, tally *sim.Tally) (bool, error) {
		samples, sent := s.draw(random)
		receiver.Counts = receive.Counts{}
		receiver.Restart(0)
		frames := receiver.Write(samples)
		score := airtest.Compare([]accept.Frame{sent}, append(frames, receiver.Finish()...))
		tally.Count("fer", len(score.Lost) > 0)
		tally.Count("missed", receiver.Counts.Candidates == 0)
		tally.Count("wrong", len(score.Wrong) > 0)
		return len(score.Lost) > 0, nil
	}, err
}
