package qcsp

import (
	"strconv"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/qcsp/theory"
	"github.com/gr-undertone/undertone/internal/sim"
)

func init() {
	sim.Register(&sim.Experiment{
		Name: "qcsp-scores", Family: family, Summary: "The distributions of the thesis's score, on noise and on a frame, beside the theory",
		Method: `The trials are those of qcsp-detection. A row is one bin of a histogram, and the theory is averaged over the bin.`,
		Params: append(cellParams("20", "balanced", "lfsr"),
			blocks.Param{Name: "bins", Summary: "bins of the histogram", Kind: blocks.Int, Default: "40", Min: 2, Max: 1000},
			snrParam("-10"),
		),
		Columns: []sim.Column{
			{Name: "score", Summary: "middle of the bin", Label: "score", Unit: "deviations of one correlation's noise"},
			{Name: "noise", Summary: "density on noise alone", Log: true},
			{Name: "noise_theory", Summary: "its closed form", Log: true},
			{Name: "frame", Summary: "density on a frame", Log: true},
			{Name: "frame_theory", Summary: "its closed form", Log: true},
		},
		Frames: 100_000, Check: checkSimulatedCell, Prepare: prepareScores,
		Plot: sim.Plot{X: "score", Y: []string{"noise", "noise_theory", "frame", "frame_theory"}, YLabel: "probability density"},
	})
}

func prepareScores(values blocks.Values, _ uint64) (sim.Point, error) {
	model, err := newCellModel(values)
	if err != nil {
		return sim.Point{}, err
	}
	snrDB, bins := values.Real("snr-db"), values.Int("bins")
	names := [2]string{"noise", "frame"}
	theories := [2]theory.Score{model.Noise(model.symbols), model.Frame(model.symbols, snrDB)}
	noiseMean, noiseDeviation := theories[0].Moments()
	frameMean, frameDeviation := theories[1].Moments()
	low := max(noiseMean-5*noiseDeviation, 0)
	width := (frameMean + 5*frameDeviation - low) / float64(bins)
	key := func(name string, bin int) string { return name + strconv.Itoa(bin) }
	return sim.Point{
		NewTrial: func() (sim.Trial, error) {
			score := model.newTrial(1, snrDB)
			return func(random *channel.Random, tally *sim.Tally) (bool, error) {
				noise, frame := score(random)
				for i, value := range [2]float64{noise, frame} {
					if value >= low {
						tally.Count(key(names[i], int((value-low)/width)), true)
					}
				}
				return false, nil
			}, nil
		},
		Rows: func(tally *sim.Tally) (rows []sim.Row, _ error) {
			for bin := range bins {
				from := low + float64(bin)*width
				row := sim.Row{"score": from + width/2}
				for i, name := range names {
					row[name] = tally.Share(key(name, bin)).Map(func(share float64) float64 { return share / width })
					belowFrom, aboveFrom, _ := theories[i].At(from)
					belowTo, aboveTo, _ := theories[i].At(from + width)
					if row[name+"_theory"] = (belowTo - belowFrom) / width; belowFrom > 0.5 { // the smaller tail has the digits
						row[name+"_theory"] = (aboveFrom - aboveTo) / width
					}
				}
				rows = append(rows, row)
			}
			return rows, nil
		},
	}, nil
}
