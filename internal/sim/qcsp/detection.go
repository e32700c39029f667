package qcsp

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/qcsp/detect"
	"github.com/gr-undertone/undertone/internal/sim"
)

// scoreSpans holds how many symbols each of the thesis's scores correlates at once.
var scoreSpans = map[string]int{"peak": 1, "sc": 2}

func init() {
	sim.Register(&sim.Experiment{
		Name: "qcsp-detection", Family: family, Summary: "Missed frames and false alarms of the thesis's two scores, beside the theory",
		Method: `Each trial scores noise alone, and the same noise with a frame, in one cell of the grid, on the
detector's correlator. peak adds up each symbol's largest correlation, and takes its threshold from
the theory. sc first adds the correlations of two neighbouring symbols; it has no closed form,
so its threshold comes from three cumulants of other noise. An error is a missed frame.`,
		Params: append(cellParams("60", "balanced", "lfsr"),
			falseAlarmParam("1e-6"),
			blocks.Param{Name: "score", Summary: "detection score", Kind: blocks.Choice, Default: "peak,sc", Choices: []string{"peak", "sc"}},
			snrParam("-14:0.5:-11"),
		),
		Columns: []sim.Column{
			{Name: "miss", Summary: "miss rate", Log: true},
			{Name: "miss_theory", Summary: "its closed form", Label: "theory", Log: true},
			{Name: "false_alarms", Summary: "measured false-alarm rate", Log: true},
			{Name: "threshold", Summary: "threshold, in deviations of one correlation's noise"},
		},
		Frames: 50_000, Errors: 200,
		Check: func(values blocks.Values) error {
			if values.Int("n") < scoreSpans[values.Text("score")] {
				return blocks.BadParam("n", "the score sc needs 2 symbols or more")
			}
			return checkSimulatedCell(values)
		},
		Prepare: prepareDetection,
		Plot:    sim.Plot{X: "snr-db", Y: []string{"miss", "miss_theory"}},
	})
}

func prepareDetection(values blocks.Values, seed uint64) (sim.Point, error) {
	model, err := newCellModel(values)
	if err != nil {
		return sim.Point{}, err
	}
	span, snrDB, falseAlarm := scoreSpans[values.Text("score")], values.Real("snr-db"), values.Real("false-alarm")
	var threshold float64
	row := sim.Row{}
	if span == 1 {
		threshold = model.Noise(model.symbols).Threshold(falseAlarm)
		row["miss_theory"] = model.Frame(model.symbols, snrDB).Below(threshold)
	} else {
		threshold = detect.NewCellScorer(model.sequence, span, 0).Calibrate(model.symbols, falseAlarm, channel.NewRandom(seed, "threshold"))
	}
	return sim.Point{
		NewTrial: func() (sim.Trial, error) {
			score := model.newTrial(span, snrDB)
			return func(random *channel.Random, tally *sim.Tally) (bool, error) {
				noise, frame := score(random)
				tally.Count("false_alarms", noise >= threshold)
				tally.Count("miss", frame < threshold)
				return frame < threshold, nil
			}, nil
		},
		Rows: func(tally *sim.Tally) ([]sim.Row, error) {
			row["miss"], row["false_alarms"], row["threshold"] = tally.Rate("miss"), tally.Rate("false_alarms"), threshold
			return []sim.Row{row}, nil
		},
	}, nil
}
