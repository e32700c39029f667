package mimo

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/mimo"
	"github.com/gr-undertone/undertone/internal/mimo/theory"
	"github.com/gr-undertone/undertone/internal/sim"
)

func init() {
	sim.Register(&sim.Experiment{
		Name: "relay-ser", Family: "mimo", Summary: "Simulated outage, symbol errors and capacity of MIMO relays, beside the closed forms",
		Method: `Each trial draws flat Rayleigh channels and sends 64 symbols a stream. Every node has the
same total power, and designs its filters from the estimates alone.

The relay "model" is what the closed forms describe: no null, one Gaussian interferer at
inr-db, estimation error as noise, and a decision at the relay. The others are the
block ef-relay with a delay of one symbol and its loop closed, where inr-db is the
loop's level before any null. "ef" is true null-space projection, "af" amplifies, the
two "half-" ones are half duplex, and "multiplex" is ef with a stream on every antenna,
which leaves no room for a null.

Theory is given for the model, and for each hop of ef with perfect estimates.`,
		Params: slices.Concat([]blocks.Param{
			{Name: "relay", Summary: "The relay", Kind: blocks.Choice, Default: "model,ef,af,half-ef",
				Choices: []string{"model", "ef", "af", "half-ef", "half-af", "multiplex"}},
			{Name: "hop", Summary: "What is measured", Kind: blocks.Choice, Default: "both", Choices: []string{"first", "second", "both"}},
		}, relayParams("0:5:25")),
		Columns: []sim.Column{
			{Name: "outage", Summary: "Outage probability", Log: true},
			{Name: "outage_theory", Summary: "Its closed form", Log: true},
			{Name: "ser", Summary: "Symbol error rate", Log: true},
			{Name: "ser_theory", Summary: "Its closed form, with M-PSK's exact error rate", Log: true},
			{Name: "capacity", Summary: "Mean capacity", Unit: "bit/s/Hz"},
		},
		Frames: 4000,
		Plot:   sim.Plot{X: "snr-db", Y: []string{"ser", "ser_theory"}},
		Check:  checkRelay, Prepare: prepareRelay,
	})
}

const trialSymbols = 64

// relayPoint is one setting of relay-ser.
type relayPoint struct {
	relaySetting
	relay, hop string
	points     []complex128
}

func prepareRelay(values blocks.Values, _ uint64) (sim.Point, error) {
	p := &relayPoint{relaySetting: relaySettingOf(values), relay: values.Text("relay"), hop: values.Text("hop")}
	for k := range p.order {
		p.points = append(p.points, cmplx.Rect(1, float64(2*k+1)*math.Pi/float64(p.order)))
	}
	trial := p.realTrial
	if p.relay == "model" {
		trial = p.modelTrial
	}
	return sim.Point{
		NewTrial: func() (sim.Trial, error) { return trial, nil },
		Rows: func(tally *sim.Tally) ([]sim.Row, error) {
			row := sim.Row{"outage": tally.Rate("outage"), "ser": tally.Rate("ser"), "capacity": tally.Mean("capacity")}
			p.addTheory(row)
			return []sim.Row{row}, nil
		},
	}, nil
}

func (p *relayPoint) addTheory(row sim.Row) {
	s := p.relaySetting
	if p.relay == "ef" && p.hop != "both" && s.correlation == 1 && s.rx+s.tx > 2 {
		// The null does not depend on the hops, so it only takes antennas from them.
		fullRank := linalg.Identity(max(s.rx, s.tx)).RowRange(0, s.rx).Adjoint().RowRange(0, s.tx).Adjoint()
		null := mimo.NullSpaces([]linalg.Matrix{fullRank}, 1)
		s.rx, s.tx, s.inr = null.Receive.Rows, null.Transmit.Cols, 0
	} else if p.relay != "model" {
		return
	}
	first, second := s.hops()
	hops, outage := measured(p.hop, first, second), 0.0
	for _, hop := range hops {
		outage = theory.EitherOutage(outage, hop.Outage(s.threshold))
	}
	row["outage_theory"], row["ser_theory"] = outage, theory.ExactSymbolErrors(s.order, hops...)
}

// measured returns the hops that the parameter hop names.
func measured[T any](hop string, first, second T) []T {
	return map[string][]T{"first": {first}, "second": {second}, "both": {first, second}}[hop]
}

func (p *relayPoint) drawSymbol(random *channel.Random) int {
	return int(random.Uint64() % uint64(p.order))
}

// decide returns the point whose sector holds the sample.
func (p *relayPoint) decide(sample complex128) int {
	return int((cmplx.Phase(sample)/(2*math.Pi)+1)*float64(p.order)) % p.order
}

func rayleigh(random *channel.Random, rows, cols int) linalg.Matrix {
	m := linalg.New(rows, cols)
	channel.Draw(m.Data, random, nil)
	return m
}

// modelHop is a hop after the combiner: the amplitudes of the signal, the interferer and the noise.
type modelHop struct{ signal, interferer, noise float64 }

func (p *relayPoint) drawHop(random *channel.Random, txAntennas, rxAntennas int, snr, inr float64) modelHop {
	beams, known := mimo.Beamform(rayleigh(random, rxAntennas, txAntennas), 1, nil, nil), p.correlation*p.correlation
	leak := cmplx.Abs(beams.Receive.Mul(rayleigh(random, rxAntennas, 1)).Data[0])
	return modelHop{math.Sqrt(known*snr) * beams.Gains[0], math.Sqrt(known*inr) * leak, math.Sqrt(1 + (1-known)*(snr+inr))}
}

func (p *relayPoint) modelTrial(random *channel.Random, tally *sim.Tally) (bool, error) {
	hops := measured(p.hop, p.drawHop(random, p.source, p.rx, p.snr, p.inr), p.drawHop(random, p.tx, p.destination, p.snr2, 0))
	outage, keptShare := false, 1.0
	for _, hop := range hops {
		sinr := hop.signal * hop.signal / (hop.interferer*hop.interferer + hop.noise*hop.noise)
		outage, keptShare = outage || sinr < p.threshold, keptShare*sinr/(1+sinr)
	}
	wrong := 0
	for range trialSymbols {
		sent := p.drawSymbol(random)
		symbol := sent
		for _, hop := range hops {
			symbol = p.decide(linalg.Scale(p.points[symbol], hop.signal) + linalg.Scale(random.Gaussian(), hop.interferer) + linalg.Scale(random.Gaussian(), hop.noise))
		}
		if symbol != sent {
			wrong++
		}
	}
	tally.Count("outage", outage)
	tally.CountOf("ser", wrong, trialSymbols)
	// As in equation 3.57, the relay passes its noise on: the signal's shares of the power multiply.
	tally.Add("capacity", -math.Log2(1-keptShare))
	return wrong > 0, nil
}
