package qcsp

import (
	"slices"
	"strings"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/framesync"
	"github.com/gr-undertone/undertone/internal/qcsp/receive"
	"github.com/gr-undertone/undertone/internal/sim"
)

func init() {
	sim.Register(&sim.Experiment{
		Name: "qcsp-sync", Family: family, Summary: "Timing errors after the thesis's detector: OM against WOM; SB, VNB and FCI; maximum likelihood",
		Method: `A frame of random time, phase and carrier passes the thesis's detector. If it is found, a method for
the symbol and one for the chip look for its start. om and wom use the over-modulation, plain and
weighted; sb the syndrome; vnb the checks' messages; fci takes the first offset that decodes.
ml does too, from a list ranked by likelihood. An error is a start more than
half a chip off, in a frame that was detected.`,
		Params: []blocks.Param{
			profileParam("n60"), spsParam,
			{Name: "method", Summary: "symbol timing and chip timing", Kind: blocks.Choice, Default: "om-vnb,wom-sb,wom-vnb,wom-fci,ml",
				Choices: []string{"om-sb", "om-vnb", "om-fci", "wom-sb", "wom-vnb", "wom-fci", "ml"}},
			snrParam("-12.5:0.5:-11"),
		},
		Columns: []sim.Column{
			{Name: "wrong_start", Summary: "share of detected frames with a wrong start", Log: true},
			{Name: "wrong_symbol", Summary: "share that is off by half a symbol or more", Log: true},
			{Name: "missed", Summary: "share of frames not detected", Log: true},
		},
		Frames: 1000, Errors: 50, Check: checkScene, Prepare: prepareSync,
		Plot: sim.Plot{X: "snr-db", Y: []string{"wrong_start"}},
	})
}

func prepareSync(values blocks.Values, _ uint64) (sim.Point, error) {
	s, err := newScene(values)
	config := framesync.DefaultConfig
	if symbol, chip, thesis := strings.Cut(values.Text("method"), "-"); thesis {
		config.SymbolTiming, config.ChipTiming, config.Phase = framesync.Method(symbol), framesync.Method(chip), framesync.DM
	}
	return sim.Point{
		NewTrial: func() (sim.Trial, error) { return newSyncTrial(s, config) },
		Rows: func(tally *sim.Tally) ([]sim.Row, error) {
			return []sim.Row{{"wrong_start": tally.Rate("wrong_start"), "wrong_symbol": tally.Rate("wrong_symbol"), "missed": tally.Rate("missed")}}, nil
		},
	}, err
}

func newSyncTrial(s scene, config framesync.Config) (sim.Trial, error) {
	finder, err := receive.NewFinder(s.thesisSearch())
	synchroniser, decoder := framesync.New(s.Profile, config), accept.New(s.Profile, thesisDecoder)
	return func(random *channel.Random, tally *sim.Tally) (bool, error) {
		samples, sent := s.draw(random)
		finder.Restart(0)
		var hypotheses []accept.Hypothesis
		detected, bestMargin := false, 0.0
		consider := func(candidates []receive.Candidate) {
			for _, candidate := range candidates {
				if !detected || candidate.Margin > bestMargin {
					detected, bestMargin, hypotheses = true, candidate.Margin, candidate.Hypotheses(synchroniser)
				}
			}
		}
		consider(finder.Write(samples))
		consider(finder.Finish())
		if tally.Count("missed", !detected); !detected {
			return false, nil
		}
		chosen, apart := 0, float64(s.Profile.FrameChips())
		if len(hypotheses) > 1 {
			chosen = max(slices.IndexFunc(hypotheses, func(h accept.Hypothesis) bool { _, ok := decoder.Plain(h.LLR); return ok }), 0)
		}
		if len(hypotheses) > 0 {
			apart = s.chipsApart(hypotheses[chosen].Sample, sent)
		}
		tally.Count("wrong_start", apart > 0.5)
		tally.Count("wrong_symbol", apart >= float64(len(s.Profile.PN))/2)
		return apart > 0.5, nil
	}, err
}
