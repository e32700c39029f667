package mimo

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/duplex"
	"github.com/gr-undertone/undertone/internal/mimo/theory"
	"github.com/gr-undertone/undertone/internal/sim"
)

func init() {
	sim.Register(&sim.Experiment{
		Name: "relay-theory", Family: "mimo", Summary: "Closed forms for the full-duplex MIMO relay's SINR, outage and symbol errors",
		Method: `Ahmed's chapter 3. Each hop is maximum-ratio transmission and combining over Rayleigh
fading, and the first also hears one Rayleigh interferer. No dimension is spent on a
null. End to end, the relay decides on each symbol. The symbol errors are the thesis's
a Q(sqrt(2 g SINR)) and P1 + P2 - 2 P1 P2, which hold only for BPSK; ser_exact holds for all.`,
		Params: relayParams("10"),
		Columns: []sim.Column{
			{Name: "sinr_hop1_db", Summary: "Mean SINR of the first hop", Unit: "dB"},
			{Name: "sinr_hop2_db", Summary: "Mean SINR of the second hop", Unit: "dB"},
			{Name: "density_hop1", Summary: "Density of the first hop's SINR at the threshold"},
			{Name: "density_hop2", Summary: "Density of the second hop's SINR at the threshold"},
			{Name: "outage_hop1", Summary: "Outage of the first hop", Log: true},
			{Name: "outage_hop2", Summary: "Outage of the second hop", Log: true},
			{Name: "outage", Summary: "Outage, end to end", Log: true},
			{Name: "ser_hop1", Summary: "Symbol error rate of the first hop", Log: true},
			{Name: "ser_hop2", Summary: "Symbol error rate of the second hop", Log: true},
			{Name: "ser", Summary: "Symbol error rate, end to end", Log: true},
			{Name: "ser_exact", Summary: "The same, with no approximation", Log: true},
		},
		Plot:  sim.Plot{X: "snr-db", Y: []string{"outage"}},
		Check: checkRelay,
		Prepare: func(values blocks.Values, _ uint64) (sim.Point, error) {
			return sim.Point{Rows: func(*sim.Tally) ([]sim.Row, error) { return []sim.Row{relayTheory(relaySettingOf(values))}, nil }}, nil
		},
	})
}

func relayTheory(s relaySetting) sim.Row {
	first, second := s.hops()
	outage1, outage2 := first.Outage(s.threshold), second.Outage(s.threshold)
	errors1, errors2 := first.SymbolErrors(s.order), second.SymbolErrors(s.order)
	return sim.Row{
		"sinr_hop1_db": duplex.Decibels(first.MeanSINR()), "sinr_hop2_db": duplex.Decibels(second.MeanSINR()),
		"density_hop1": first.Density(s.threshold), "density_hop2": second.Density(s.threshold),
		"outage_hop1": outage1, "outage_hop2": outage2, "outage": theory.EitherOutage(outage1, outage2),
		"ser_hop1": errors1, "ser_hop2": errors2, "ser": theory.EitherError(errors1, errors2),
		"ser_exact": theory.ExactSymbolErrors(s.order, first, second),
	}
}
