package mimo

import (
	"fmt"
	"math"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/mimo/idd"
	"github.com/gr-undertone/undertone/internal/mimo/iddparam"
	"github.com/gr-undertone/undertone/internal/mimo/theory"
	"github.com/gr-undertone/undertone/internal/sim"
)

func init() {
	sim.Register(&sim.Experiment{
		Name: "exit-chart", Family: "mimo", Summary: "EXIT chart of the iterative MIMO receiver, with its measured trajectory",
		Method: `The detector and the decoder are each given Gaussian LLRs of known mutual information, and
that of their extrinsic LLRs is measured. The trajectory is the real loop, with extrinsic
feedback, on the same frames. The fading is Rayleigh, fresh for each item, and known.`,
		Params: []blocks.Param{
			iddparam.Streams, iddparam.Antennas, ownParam, iddparam.Modulation, iddparam.Code, iddparam.Constraint, iddparam.Bytes,
			iddparam.Iterations, iddparam.TurboIterations,
			{Name: "points", Summary: "Points on each curve", Kind: blocks.Int, Default: "21", Min: 2, Max: 201},
			interferenceParam, inrParam, level("snr-db", "SNR per stream and antenna", "-1"),
		},
		Columns: []sim.Column{
			{Name: "curve", Summary: "detector, decoder or trajectory"},
			{Name: "iteration", Summary: "Iteration, on the trajectory"},
			{Name: "from_decoder", Summary: "Information from decoder to detector", Unit: "bit"},
			{Name: "from_detector", Summary: "Information from detector to decoder", Unit: "bit"},
		},
		Frames:  100,
		Plot:    sim.Plot{X: "from_decoder", Y: []string{"from_detector"}, By: []string{"curve"}},
		Check:   func(values blocks.Values) error { _, err := iddparam.Loop(values); return err },
		Prepare: prepareChart,
	})
}

func prepareChart(values blocks.Values, _ uint64) (sim.Point, error) {
	given, deviations := make([]float64, values.Int("points")), make([]float64, values.Int("points"))
	for i := range given {
		given[i] = float64(i) / float64(len(given)-1)
		deviations[i] = theory.GaussianDeviation(given[i])
	}
	return sim.Point{
		NewTrial: func() (sim.Trial, error) {
			loop, err := iddparam.Loop(values)
			if err != nil {
				return nil, err
			}
			loop.Extrinsic, loop.Exhaust = true, true
			a := newAir(values, loop, 1/ratioOf(values, "snr-db"))
			return func(random *channel.Random, tally *sim.Tally) (bool, error) {
				a.chart(random, tally, deviations)
				return false, nil
			}, nil
		},
		Rows: func(tally *sim.Tally) ([]sim.Row, error) {
			return chartRows(tally, given, values.Int("iterations")), nil
		},
	}, nil
}

func (a *air) chart(random *channel.Random, tally *sim.Tally, deviations []float64) {
	observation := a.fastFading(random)
	measure := func(name string, number int, llr []float32) {
		tally.Add(fmt.Sprint(name, number), theory.Information(llr, a.bits))
	}
	a.Watch = func(result idd.Result) {
		measure("detected", result.Iterations, a.Detected)
		measure("decoded", result.Iterations, a.Decoded)
	}
	a.Run(observation, nil)
	prior := make([]float32, len(a.bits))
	for point, deviation := range deviations {
		for i, bit := range a.bits {
			prior[i] = float32(deviation * (deviation*(0.5-float64(bit)) + math.Sqrt2*real(random.Gaussian())))
		}
		a.Detect(observation, prior)
		measure("detector", point, a.Detected)
		copy(a.Detected, prior)
		a.Decode()
		measure("decoder", point, a.Decoded)
	}
}

func chartRows(tally *sim.Tally, given []float64, iterations int) (rows []sim.Row) {
	mean := func(name string, number int) float64 { return tally.Mean(fmt.Sprint(name, number)).Value }
	for point, information := range given {
		rows = append(rows, sim.Row{"curve": "detector", "from_decoder": information, "from_detector": mean("detector", point)})
	}
	for point, information := range given {
		rows = append(rows, sim.Row{"curve": "decoder", "from_decoder": mean("decoder", point), "from_detector": information})
	}
	before := 0.0
	for iteration := 1; iteration <= iterations; iteration++ {
		after := mean("decoded", iteration)
		for _, decoded := range []float64{before, after} {
			rows = append(rows, sim.Row{"curve": "trajectory", "iteration": iteration, "from_decoder": decoded, "from_detector": mean("detected", iteration)})
		}
		before = after
	}
	return rows
}
