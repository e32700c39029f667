package ofdm

import (
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/duplex"
	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/ofdm/cancel"
	"github.com/gr-undertone/undertone/internal/ofdm/nonlinear"
	"github.com/gr-undertone/undertone/internal/sim"
	"github.com/gr-undertone/undertone/internal/simd"
)

// The radio of the thesis's Table 4.1.
const (
	floorDBm = -85
	// loopbackLeadDB is how much louder the loop-back is than the echo: 71 dB of loss against 73.
	loopbackLeadDB = 2
	// loopbackDelay, in samples, is no whole number, so that the calibration must align it.
	loopbackDelay = 11.3
	// burstSymbols make the 10000 samples that the memory polynomials train on.
	burstSymbols = 53
)

var schemes = []string{"linear", "nlc", "nlp", "nlf", "auxiliary", "mp-only", "mp-residual", "mp-nested"}

func init() {
	sim.Register(&sim.Experiment{
		Name: "ofdm-nonlinear", Family: "ofdm",
		Summary: "Stored amplifier models against linear cancellation, an auxiliary receiver and memory polynomials",
		Method: `The radio has a noise floor of -85 dBm, and an amplifier that is no polynomial. With the default
isolation, 3 dB less than the thesis's, its distortion at 21 dBm is 20 dB above the noise.
NLC, NLP and NLF are calibrated once for each point, by the code of nonlinear-reference, on a noisy
loop-back 2 dB above the echo; the auxiliary receiver hears that loop-back all the time. The three
memory polynomials (mp) train on 10000 samples of the echo itself, in each trial's multipath.
Every scheme is scored on a packet that no fit has seen, in that multipath and then in another.
All powers are those on the occupied carriers.`,
		Params: []blocks.Param{
			symbolsParam,
			{Name: "algorithm", Summary: "The linear canceller, with CPNR", Kind: blocks.Choice, Default: string(cancel.FETR), Choices: cancel.Names()},
			{Name: "amplifier", Summary: "The amplifier's curve", Kind: blocks.Choice, Default: "rapp", Choices: []string{"rapp", "saleh"}},
			saturationParam("23"),
			{Name: "isolation-db", Summary: "Isolation of the antenna", Unit: "dB", Kind: blocks.Real, Default: "70", Min: 0, Max: 100},
			{Name: "order", Summary: "Highest power in the polynomials", Kind: blocks.Int, Default: "5", Min: 1, Max: 9},
			{Name: "memory", Summary: "Memory of the mp baselines", Unit: "samples", Kind: blocks.Int, Default: "256", Min: 0, Max: 384},
			{Name: "training", Summary: "Samples that NLC and NLP train on", Kind: blocks.Int, Default: "65536", Min: nonlinear.LeastSamples, Max: 1 << 20},
			{Name: "nlf-symbols", Summary: "Symbols that NLF trains on; 0 leaves it out", Kind: blocks.Int, Default: "500", Min: 0, Max: 10000},
			spreadParam, powerParam("9:4:21"),
		},
		Columns: []sim.Column{
			{Name: "scheme", Summary: "What makes the reference, or cancels"},
			{Name: "total_db", Summary: "Isolation and cancellation", Unit: "dB"},
			{Name: "above_noise_db", Summary: "Residual over the noise floor", Unit: "dB"},
			{Name: "gain_db", Summary: "Gain over linear only", Unit: "dB"},
			{Name: "changed_gain_db", Summary: "Gain after the multipath changes", Unit: "dB"},
			{Name: "distortion_db", Summary: "The amplifier's distortion over the noise floor", Unit: "dB"},
		},
		Frames: 20,
		Plot:   sim.Plot{X: "power-dbm", Y: []string{"total_db"}, By: []string{"scheme"}},
		Check: func(values blocks.Values) error {
			if symbols := values.Int("nlf-symbols"); symbols > 0 && symbols < nonlinear.LeastSymbols {
				return blocks.BadParam("nlf-symbols", "it must be 0, or at least %d", nonlinear.LeastSymbols)
			} else if values.Int("order")%2 == 0 {
				return blocks.BadParam("order", "it must be odd")
			}
			return nil
		},
		Prepare: prepareNonlinear,
	})
}

// radio is one node at one power, with its stored models.
type radio struct {
	values   blocks.Values
	format   ofdm.Format
	powerDBm float64
	models   []*nonlinear.Model
	burst    []complex64
}

// echoDB is the echo over the noise, were the amplifier linear.
func (r *radio) echoDB() float64 { return r.powerDBm - r.values.Real("isolation-db") - floorDBm }

func (r *radio) amplify(sent []complex64) []complex64 {
	var curve duplex.Curve
	if r.values.Text("amplifier") == "saleh" {
		curve = duplex.TravellingWaveTube
	}
	return amplify(sent, curve, r.values.Real("saturation-dbm")-r.powerDBm)
}

func (r *radio) loopBack(radiated []complex64, delay float64, random *channel.Random) []complex64 {
	cable := channel.New(channel.Config{Seed: random.Uint64(), Antennas: 1, Delay: delay, Tuning: channel.Tuning{
		GainDB: r.echoDB() + loopbackLeadDB, NoiseVariance: 1,
	}})
	return cable.Flush(cable.Process(nil, radiated))[:len(radiated)]
}

func (r *radio) calibrate(method nonlinear.Method, training int, seed uint64) error {
	random := channel.NewRandom(seed, "calibration")
	calibration := nonlinear.NewCalibration(nonlinear.Settings{
		Method: method, Order: r.values.Int("order"), Training: training, MaxDelay: 64, Format: r.format, Seed: seed,
	})
	for first := true; !calibration.Full(); first = false {
		sent := modulate(r.format, true, drawLabels(random, r.format))
		if first && method != nonlinear.Network {
			sent = sent[r.format.Lead()+ofdm.Oversampling*ofdm.PreambleLength:] // a short training should not be all preamble
		}
		calibration.Write(sent, r.loopBack(r.amplify(sent), loopbackDelay, random))
	}
	fit, err := calibration.Fit()
	r.models = append(r.models, fit.Model)
	return err
}

func prepareNonlinear(values blocks.Values, seed uint64) (sim.Point, error) {
	r := &radio{values: values, format: ofdm.Format{Symbols: values.Int(symbolsParam.Name)}, powerDBm: values.Real("power-dbm")}
	burstFormat := ofdm.Format{Symbols: burstSymbols}
	r.burst = modulate(burstFormat, true, drawLabels(channel.NewRandom(seed, "burst"), burstFormat))
	scored := slices.Clone(schemes)
	for _, name := range nonlinear.Methods {
		training := values.Int("training")
		if nonlinear.Method(name) == nonlinear.Network {
			training = values.Int("nlf-symbols")
		}
		if training == 0 {
			scored = slices.DeleteFunc(scored, func(scheme string) bool { return scheme == name })
		} else if err := r.calibrate(nonlinear.Method(name), training, seed); err != nil {
			return sim.Point{}, err
		}
	}
	return sim.Point{
		NewTrial: func() (sim.Trial, error) {
			config := cancel.Config{Format: r.format, Algorithm: cancel.Algorithm(values.Text("algorithm")), CPNR: true}
			b := &bench{radio: r, linear: newVariant(config), meter: ofdm.NewBandMeter()}
			config.Format = burstFormat
			b.burstLinear = newVariant(config)
			var err error
			b.memory, err = newMemoryFit(r.burst, values.Int("order"), values.Int("memory"))
			return b.trial, err
		},
		Rows: func(tally *sim.Tally) (rows []sim.Row, _ error) {
			for _, scheme := range scored {
				decibels := func(name string) sim.Estimate { return tally.Mean(scheme + name).Decibels() }
				rows = append(rows, sim.Row{
					"scheme": scheme, "total_db": decibels("cancellation").Map(func(db float64) float64 { return db + values.Real("isolation-db") }),
					"above_noise_db": decibels("noise"), "gain_db": decibels("gain"), "changed_gain_db": decibels("changed"),
					"distortion_db": tally.Mean("distortion").Decibels(),
				})
			}
			return rows, nil
		},
	}, nil
}

// bench is one worker's equipment for scoring the schemes.
type bench struct {
	*radio
	linear, burstLinear variant
	memory              *memoryFit
	meter               *ofdm.BandMeter
}

func (b *bench) energy(signal []complex64) float64 { return b.meter.Energy(packetIn(signal, b.format)) }

func (b *bench) trial(random *channel.Random, tally *sim.Tally) (bool, error) {
	spread := b.values.Real(spreadParam.Name)
	trained, changed := drawRoom(random, spread, 0), drawRoom(random, spread, 0)
	// One gain for both packets in the first room, which the memory polynomials have learnt.
	sent := modulate(b.format, true, drawLabels(random, b.format))
	radiated, noise := b.amplify(sent), drawNoise(random, len(sent))
	echoes := trained.echo(append(b.amplify(b.burst), radiated...), b.echoDB())
	burstHeard := plus(drawNoise(random, len(b.burst)), 1, echoes)
	burstLeft := b.burstLinear.cancel(burstHeard, b.burst)
	wholeEcho, restOfEcho := b.memory.fit(burstHeard)(sent), b.memory.fit(burstLeft)(sent)
	references := map[string][]complex64{
		"linear": sent, "auxiliary": b.loopBack(radiated, 0, random),
		"mp-nested": b.memory.fit(undoChannel(burstHeard, plus(burstHeard, -1, burstLeft), b.burst))(sent),
	}
	for _, model := range b.models {
		references[string(model.Method)] = nonlinear.ShapeAll(model.NewShaper(b.format), sent)
	}
	for column, echo := range map[string][]complex64{"gain": echoes[len(b.burst):], "changed": changed.echo(radiated, b.echoDB())} {
		heard := plus(echo, 1, noise)
		left := map[string][]complex64{"mp-only": plus(heard, -1, wholeEcho)}
		for scheme, reference := range references {
			left[scheme] = b.linear.cancel(heard, reference)
		}
		left["mp-residual"] = plus(left["linear"], -1, restOfEcho)
		before, linear, floor := b.energy(heard), b.energy(left["linear"]), b.energy(noise)
		for scheme, residual := range left {
			energy := b.energy(residual)
			if tally.AddRatio(scheme+column, linear, energy); column == "gain" {
				tally.AddRatio(scheme+"cancellation", before, energy)
				tally.AddRatio(scheme+"noise", energy, floor)
			}
		}
	}
	tally.AddRatio("distortion", channel.Power(b.echoDB())*b.energy(distortionOf(radiated, sent)), b.energy(noise))
	return false, nil
}

// distortionOf returns what the best plain gain leaves of the amplifier's output.
func distortionOf(radiated, sent []complex64) []complex64 {
	gain, distortion := complex64(simd.DotConj(sent, radiated)/simd.DotConj(sent, sent)), make([]complex64, len(sent))
	for n, sample := range sent {
		distortion[n] = radiated[n] - gain*sample
	}
	return distortion
}
