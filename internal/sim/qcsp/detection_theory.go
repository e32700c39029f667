package qcsp

import (
	"math"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/qcsp/theory"
	"github.com/gr-undertone/undertone/internal/sim"
)

// longestFrame bounds the search for the shortest.
const longestFrame = 1 << 20

func init() {
	sim.Register(&sim.Experiment{
		Name: "qcsp-detection-theory", Family: family, Summary: "How weak a frame the thesis's detector finds, in closed form",
		Method: `The score adds up each symbol's largest correlation, whatever its phase. Its distribution follows
from Rice's and Rayleigh's, for one cell of the grid and a known noise level. Scores are in deviations
of one correlation's noise. An ideal sequence has no side lobes. qcsp-scores draws the densities,
and qcsp-link measures the default receiver, which uses the phase and finds weaker frames.`,
		Params: append(cellParams("60", "ideal", "balanced", "lfsr"),
			falseAlarmParam("1e-6"),
			blocks.Param{Name: "miss", Summary: "miss rate to reach", Kind: blocks.Real, Default: "1e-4", Min: 1e-15, Max: 0.4},
			snrParam("-11"),
		),
		Columns: []sim.Column{
			{Name: "min_snr_db", Summary: "least SNR per chip; it meets miss and false-alarm", Unit: "dB", Label: "least SNR per chip"},
			{Name: "threshold", Summary: "score that noise exceeds at the rate false-alarm"},
			{Name: "noise_mean", Summary: "mean score of noise"},
			{Name: "frame_mean", Summary: "mean score of a frame at snr-db"},
			{Name: "miss_rate", Summary: "miss rate at snr-db", Label: "miss rate", Log: true, Theory: true},
			{Name: "min_n", Summary: "fewest symbols that meet both rates at snr-db", Label: "shortest frame", Unit: "symbols", Log: true},
			{Name: "symbol_errors", Summary: "rate of wrong hard decisions at snr-db, aligned and without side lobes", Label: "symbol error rate", Log: true},
			{Name: "cells", Summary: "cells per symbol that cover pi on each side; the detector's work", Log: true},
		},
		Check: checkCell, Prepare: prepareDetectionTheory,
		Plot: sim.Plot{X: "snr-db", Y: []string{"min_snr_db"}, Along: map[string][]string{"snr-db": {"miss_rate"}}},
	})
}

func prepareDetectionTheory(values blocks.Values, _ uint64) (sim.Point, error) {
	model, err := newCellModel(values)
	return sim.Point{Rows: func(*sim.Tally) ([]sim.Row, error) {
		q, snrDB, miss, falseAlarm := values.Int("q"), values.Real("snr-db"), values.Real("miss"), values.Real("false-alarm")
		noise, frame := model.Noise(model.symbols), model.Frame(model.symbols, snrDB)
		threshold := noise.Threshold(falseAlarm)
		row := sim.Row{
			"min_snr_db": model.MinSNR(model.symbols, miss, falseAlarm), "threshold": threshold, "miss_rate": frame.Below(threshold),
			"symbol_errors": theory.SymbolErrorRate(q, snrDB),
			"cells":         float64(q) / float64(model.offsets.GridChips) * 2 * math.Pi / model.offsets.GridRotation,
		}
		row["noise_mean"], _ = noise.Moments()
		row["frame_mean"], _ = frame.Moments()
		if symbols := model.MinSymbols(snrDB, miss, falseAlarm, longestFrame); symbols > 0 {
			row["min_n"] = symbols
		}
		return []sim.Row{row}, nil
	}}, err
}
