package ofdm

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/ofdm/cancel"
	"github.com/gr-undertone/undertone/internal/ofdm/receive"
	"github.com/gr-undertone/undertone/internal/sim"
	"github.com/gr-undertone/undertone/internal/simd"
)

func init() {
	sim.Register(&sim.Experiment{
		Name: "ofdm-cpnr", Family: "ofdm",
		Summary: "The four linear OFDM cancellers, with and without cyclic-prefix noise reduction",
		Method: `A 16-QAM packet crosses Rayleigh multipath with an exponential profile at 40 MS/s, and
is scaled to the SNR, which counts the noise in all 40 MHz. Each canceller of ofdm-sic finds
and cancels it, on the same data, multipath and noise. Powers are summed over the packets
before they are divided. The ninth variant is FE-TR in fixed point.`,
		Params: []blocks.Param{
			symbolsParam,
			{Name: "fill", Summary: "FE interpolates the bins between its tones", Kind: blocks.Bool, Default: "true"},
			spreadParam,
			{Name: "doppler-hz", Summary: "Doppler spread", Unit: "Hz", Kind: blocks.Real, Default: "0", Min: 0, Max: 1e4},
			{Name: "snr-db", Summary: "Echo over noise", Unit: "dB", Kind: blocks.Real, Default: "5:10:55", Min: -10, Max: 100},
		},
		Columns: []sim.Column{
			variantColumn,
			{Name: "cancellation_db", Summary: "Cancellation over the packet", Unit: "dB"},
			{Name: "ideal_db", Summary: "Cancellation in a receiver's FFT windows alone", Unit: "dB"},
			{Name: "above_noise_db", Summary: "Residual over the noise floor", Unit: "dB"},
			{Name: "cpnr_gain_db", Summary: "Gain from CPNR", Unit: "dB"},
			{Name: "fixed_loss_db", Summary: "Loss against floating point", Unit: "dB"},
			{Name: "operations", Summary: "Real multiplications and additions for a packet, by the thesis's formulas"},
		},
		Frames:  100,
		Plot:    sim.Plot{X: "snr-db", Y: []string{"cancellation_db"}, By: []string{"variant"}},
		Prepare: prepareCPNR,
	})
}

// windowEnergy sums over the samples that an aligned receiver would transform.
func windowEnergy(packet []complex64, format ofdm.Format) (energy float64) {
	for symbol := range format.Symbols {
		body := ofdm.Oversampling * (format.SymbolStart(symbol) + ofdm.Prefix)
		energy += simd.SumSquares(packet[body-receive.BackOff:][:ofdm.Oversampling*ofdm.Carriers])
	}
	return energy
}

func prepareCPNR(values blocks.Values, _ uint64) (sim.Point, error) {
	format := ofdm.Format{Symbols: values.Int(symbolsParam.Name), Stagger: ofdm.Alone}
	base := cancel.Config{Format: format, EmptyBins: !values.Bool("fill")}
	fixed := base
	fixed.Algorithm, fixed.CPNR, fixed.FixedPoint = cancel.FETR, true, true
	configs := append(eightConfigs(base), fixed)
	return sim.Point{
		NewTrial: func() (sim.Trial, error) {
			variants := newVariants(configs)
			return func(random *channel.Random, tally *sim.Tally) (bool, error) {
				cancelOnePacket(values, variants, random, tally)
				return false, nil
			}, nil
		},
		Rows: func(tally *sim.Tally) (rows []sim.Row, _ error) {
			for _, config := range configs {
				row := sim.Row{"variant": nameOf(config), "operations": config.Operations()}
				columns := []string{"cancellation_db", "ideal_db", "above_noise_db"}
				if config.FixedPoint {
					columns = append(columns, "fixed_loss_db")
				} else if config.CPNR {
					columns = append(columns, "cpnr_gain_db")
				}
				for _, column := range columns {
					row[column] = tally.Mean(nameOf(config) + column).Decibels()
				}
				rows = append(rows, row)
			}
			return rows, nil
		},
	}, nil
}

func cancelOnePacket(values blocks.Values, variants []variant, random *channel.Random, tally *sim.Tally) {
	format := variants[0].Format
	labels, room := drawLabels(random, format), drawRoom(random, values.Real(spreadParam.Name), values.Real("doppler-hz"))
	sent := map[bool][]complex64{false: modulate(format, false, labels), true: modulate(format, true, labels)}
	noise, heard := drawNoise(random, len(sent[true])), map[bool][]complex64{}
	for cpnr, packet := range sent {
		heard[cpnr] = plus(room.echo(packet, values.Real("snr-db")), 1, noise)
	}
	left := map[cancel.Config]float64{}
	for _, v := range variants {
		before, after := packetIn(heard[v.CPNR], format), packetIn(v.cancel(heard[v.CPNR], sent[v.CPNR]), format)
		name, energy, plainer := nameOf(v.Config), simd.SumSquares(after), v.Config
		left[v.Config] = energy
		tally.AddRatio(name+"cancellation_db", simd.SumSquares(before), energy)
		tally.AddRatio(name+"ideal_db", windowEnergy(before, format), windowEnergy(after, format))
		tally.AddRatio(name+"above_noise_db", energy, simd.SumSquares(packetIn(noise, format)))
		if v.FixedPoint {
			plainer.FixedPoint = false
			tally.AddRatio(name+"fixed_loss_db", energy, left[plainer])
		} else if v.CPNR {
			plainer.CPNR = false
			tally.AddRatio(name+"cpnr_gain_db", left[plainer], energy)
		}
	}
}
