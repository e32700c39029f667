package mimo

import (
	"cmp"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/channel/matrixfile"
	"github.com/gr-undertone/undertone/internal/mimo/theory"
)

func level(name, summary, byDefault string) blocks.Param {
	return blocks.Param{Name: name, Summary: summary, Unit: "dB", Kind: blocks.Real, Default: byDefault, Min: -60, Max: 100}
}

func ratioOf(values blocks.Values, name string) float64 { return channel.Power(values.Real(name)) }

var (
	arrayNames = []string{"source-antennas", "rx-antennas", "tx-antennas", "destination-antennas"}
	pskOrders  = map[string]int{"bpsk": 2, "qpsk": 4, "8psk": 8, "16psk": 16}
)

func relayParams(snr string) []blocks.Param {
	count := func(name, summary, byDefault string) blocks.Param {
		return blocks.Param{Name: name, Summary: summary, Kind: blocks.Int, Default: byDefault, Min: 1, Max: matrixfile.MaxAntennas}
	}
	params := []blocks.Param{count("antennas", "Antennas in each array", "2")}
	for i, owner := range []string{"The source's", "The relay's receive", "The relay's transmit", "The destination's"} {
		params = append(params, count(arrayNames[i], owner+" antennas, if they differ", ""))
	}
	return slices.Concat(params, []blocks.Param{
		{Name: "modulation", Summary: "The constellation", Kind: blocks.Choice, Default: "qpsk", Choices: []string{"bpsk", "qpsk", "8psk", "16psk"}},
		{Name: "correlation", Summary: "Correlation of channels and estimates", Kind: blocks.Real, Default: "1", Min: 0.01, Max: 1},
		level("inr-db", "Self-interference over noise", "6"),
		level("threshold-db", "SINR threshold", "10"),
		level("snr2-db", "SNR of the second hop, if it differs", ""),
		level("snr-db", "SNR", snr),
	})
}

// relaySetting is relayParams, with levels as ratios.
type relaySetting struct {
	source, rx, tx, destination, order     int
	snr, snr2, inr, threshold, correlation float64
}

func relaySettingOf(values blocks.Values) relaySetting {
	count := func(i int) int { return cmp.Or(values.Int(arrayNames[i]), values.Int("antennas")) }
	s := relaySetting{source: count(0), rx: count(1), tx: count(2), destination: count(3), order: pskOrders[values.Text("modulation")],
		snr: ratioOf(values, "snr-db"), inr: ratioOf(values, "inr-db"), threshold: ratioOf(values, "threshold-db"), correlation: values.Real("correlation")}
	if s.snr2 = s.snr; values.Has("snr2-db") {
		s.snr2 = ratioOf(values, "snr2-db")
	}
	return s
}

func checkRelay(values blocks.Values) error {
	s := relaySettingOf(values)
	for _, hop := range [][2]int{{s.source, s.rx}, {s.tx, s.destination}} {
		if paths := hop[0] * hop[1]; paths > theory.MaxPaths {
			return blocks.BadParam("antennas", "a hop from %d to %d antennas has %d paths, and the closed forms take at most %d", hop[0], hop[1], paths, theory.MaxPaths)
		}
	}
	return nil
}

// hops returns the thesis's model.
func (s relaySetting) hops() (first, second theory.Hop) {
	return theory.NewHop(s.source, s.rx, s.snr, s.inr, s.correlation), theory.NewHop(s.tx, s.destination, s.snr2, 0, s.correlation)
}
