package sim_test

import (
	"context"
	"math"
	"os"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/sim"
)

// A whole experiment. A real one registers itself the same way.
func init() {
	sim.Register(&sim.Experiment{
		Name: "bpsk", Family: "example", Summary: "Bit errors of uncoded BPSK",
		Method: "Frames of ones cross white noise.",
		Params: []blocks.Param{
			{Name: "bits", Summary: "Bits per frame", Kind: blocks.Int, Default: "100", Min: 1, Max: 1e6},
			{Name: "snr-db", Summary: "SNR per bit", Unit: "dB", Kind: blocks.Real, Default: "0:3:6", Min: -20, Max: 40},
		},
		Columns: []sim.Column{
			{Name: "ber", Summary: "Bit error rate", Log: true},
			{Name: "ber_theory", Summary: "Its closed form", Log: true},
		},
		Frames: 1000, Errors: 100,
		Plot:    sim.Plot{X: "snr-db", Y: []string{"ber", "ber_theory"}},
		Prepare: prepareBPSK,
	})
}

func prepareBPSK(values blocks.Values, _ uint64) (sim.Point, error) {
	snr := math.Pow(10, values.Real("snr-db")/10)
	return sim.Point{
		NewTrial: func() (sim.Trial, error) {
			noise := make([]complex64, values.Int("bits"))
			return func(random *channel.Random, tally *sim.Tally) (bool, error) {
				clear(noise)
				random.AddNoise(noise, 1/snr)
				wrong := 0
				for _, sample := range noise {
					if real(sample) < -1 {
						wrong++
					}
				}
				tally.CountOf("ber", wrong, len(noise))
				return wrong > 0, nil
			}, nil
		},
		Rows: func(tally *sim.Tally) ([]sim.Row, error) {
			return []sim.Row{{"ber": tally.Rate("ber"), "ber_theory": math.Erfc(math.Sqrt(snr)) / 2}}, nil
		},
	}, nil
}

func Example() {
	experiment, _ := sim.Find("bpsk")
	sweep, _ := sim.NewSweep(experiment, nil)
	run, _ := sim.NewRun(sweep, sim.Options{Seed: 1})
	run.Execute(context.Background(), sweep.TablePrinter(os.Stdout))
	// Output:
	// # bpsk bits=100; seed 1; 95% intervals
	// snr_db  ber                          ber_theory  frames     errors
	// 0       0.0787 [0.0735, 0.0842]      0.07865     100        100
	// 3       0.02451 [0.0216, 0.0277]     0.02288     113        100
	// 6       2.56e-03 [2.1e-03, 3.1e-03]  2.39e-03    433        100
}
