package ofdm

import (
	"math"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/ofdm/cancel"
	"github.com/gr-undertone/undertone/internal/ofdm/receive"
	"github.com/gr-undertone/undertone/internal/sim"
)

// The link of the thesis's section 3.4.1, and a carrier offset between its nodes, which it does not give.
const (
	linkFloorDBm    = -86
	linkIsolationDB = 67
	farPowerDBm     = 8
	linkOffsetHz    = 20e3

	halfDuplex = "half-duplex"
)

func init() {
	sim.Register(&sim.Experiment{
		Name: "ofdm-evm", Family: "ofdm",
		Summary: "EVM and rate of a two-way OFDM link, over the delay between its nodes and over power",
		Method: `Two nodes send staggered preambles and then 16-QAM at once. Each has a Rapp amplifier, 67 dB
of isolation, multipath in its echo and a noise floor of -86 dBm, and runs the code of ofdm-sic
and ofdm-rx. The path between them is flat, with a carrier offset of 20 kHz. Node 2 sends at 8 dBm.
EVM is measured at node 1 against the symbols sent; a lost packet counts as 100%. The rate counts
the data bits of both ways' packets that arrive with no error, over the airtime of equations 2.1 and 2.2.`,
		Params: []blocks.Param{
			symbolsParam, spreadParam, saturationParam("23"),
			{Name: "snr-db", Summary: "Node 2's signal over the noise at node 1", Unit: "dB", Kind: blocks.Real, Default: "25", Min: -10, Max: 100},
			powerParam("8,15"),
			{Name: "delay-us", Summary: "Delay between the nodes", Unit: "µs", Kind: blocks.Real, Default: "0:0.8:4", Min: 0, Max: 10},
		},
		Columns: []sim.Column{
			variantColumn,
			{Name: "evm_percent", Summary: "EVM at node 1", Unit: "%"},
			{Name: "rate_mbps", Summary: "Rate of both ways together", Unit: "Mbit/s"},
			{Name: "rate_gain", Summary: "Rate over that of half duplex"},
		},
		Frames:  40,
		Plot:    sim.Plot{X: "delay-us", Y: []string{"evm_percent"}, By: []string{"variant"}},
		Prepare: prepareEVM,
	})
}

// node is one end of the link, and what it drew for one exchange.
type node struct {
	format   ofdm.Format
	powerDBm float64
	variants []variant

	labels []uint8
	room   room
	noise  []complex64
	// These have an entry without CPNR and one with it.
	sent, radiated map[bool][]complex64
}

func (n *node) draw(values blocks.Values, random *channel.Random) {
	n.labels, n.room = drawLabels(random, n.format), drawRoom(random, values.Real(spreadParam.Name), 0)
	n.sent, n.radiated = map[bool][]complex64{}, map[bool][]complex64{}
	for _, cpnr := range []bool{false, true} {
		n.sent[cpnr] = modulate(n.format, cpnr, n.labels)
		n.radiated[cpnr] = amplify(n.sent[cpnr], nil, values.Real("saturation-dbm")-n.powerDBm)
	}
	n.noise = drawNoise(random, len(n.sent[true]))
}

// reception is what became of the other node's packet.
type reception struct {
	squaredEVM float64
	intact     bool
}

// receiveFrom demodulates a signal, and scores the first packet in it against what the node sent.
func receiveFrom(far *node, signal []complex64) reception {
	result, scored := reception{squaredEVM: 1}, false
	receiver := receive.New(far.format, qam16, func(packet receive.Packet) {
		if scored {
			return
		}
		var errors, energy float64
		for i, label := range far.labels {
			errors += linalg.Power(complex128(packet.Symbols[i] - qam16.Points[label]))
			energy += linalg.Power(complex128(qam16.Points[label]))
		}
		result, scored = reception{errors / energy, slices.Equal(packet.Labels, far.labels)}, true
	})
	receiver.Write(signal)
	receiver.Finish()
	return result
}

// listen returns the reception of the far node with each of this node's cancellers, and then with this node silent.
func (n *node) listen(far *node, values blocks.Values, offsetHz float64) (receptions []reception) {
	alone, heard := map[bool][]complex64{}, map[bool][]complex64{}
	for cpnr, radiated := range far.radiated {
		path := channel.New(channel.Config{Antennas: 1, Delay: math.Round(values.Real("delay-us") * 1e-6 * ofdm.SampleRate), Tuning: channel.Tuning{
			GainDB: values.Real("snr-db") + far.powerDBm - farPowerDBm, Frequency: offsetHz / ofdm.SampleRate,
		}})
		alone[cpnr] = plus(n.noise, 1, path.Flush(path.Process(nil, radiated)))
		heard[cpnr] = plus(alone[cpnr], 1, n.room.echo(n.radiated[cpnr], n.powerDBm-linkIsolationDB-linkFloorDBm))
	}
	for _, v := range n.variants {
		receptions = append(receptions, receiveFrom(far, v.cancel(heard[v.CPNR], n.sent[v.CPNR])))
	}
	return append(receptions, receiveFrom(far, alone[false]))
}

// rateOf returns the rate in Mbit/s of that many packets' data in that many samples.
func rateOf(format ofdm.Format, samples int, packets ...reception) (rate float64) {
	for _, packet := range packets {
		if packet.intact {
			rate += float64(format.Symbols*ofdm.DataCarriers*qam16.Bits) * ofdm.SampleRate / 1e6 / float64(samples)
		}
	}
	return rate
}

func prepareEVM(values blocks.Values, _ uint64) (sim.Point, error) {
	var names []string
	for _, config := range eightConfigs(cancel.Config{}) {
		names = append(names, nameOf(config))
	}
	names = append(names, halfDuplex)
	newNode := func(stagger ofdm.Stagger, powerDBm float64) *node {
		format := ofdm.Format{Symbols: values.Int(symbolsParam.Name), Stagger: stagger}
		return &node{format: format, powerDBm: powerDBm, variants: newVariants(eightConfigs(cancel.Config{Format: format}))}
	}
	return sim.Point{
		NewTrial: func() (sim.Trial, error) {
			one, two := newNode(ofdm.First, values.Real("power-dbm")), newNode(ofdm.Second, farPowerDBm)
			return func(random *channel.Random, tally *sim.Tally) (bool, error) {
				one.draw(values, random)
				two.draw(values, random)
				atOne, atTwo := one.listen(two, values, linkOffsetHz), two.listen(one, values, -linkOffsetHz)
				// Taking turns needs a preamble and the data twice; at once, two preambles and the data once.
				inTurn := rateOf(two.format, 2*two.format.Samples(), atOne[len(names)-1], atTwo[len(names)-1])
				for i, name := range names {
					rate := rateOf(one.format, one.format.Samples(), atOne[i], atTwo[i])
					if name == halfDuplex {
						rate = inTurn
					}
					tally.Add(name+"evm", atOne[i].squaredEVM)
					tally.Add(name+"rate", rate)
					tally.AddRatio(name+"gain", rate, inTurn)
				}
				return false, nil
			}, nil
		},
		Rows: func(tally *sim.Tally) (rows []sim.Row, _ error) {
			notNegative := func(value float64) float64 { return max(value, 0) }
			for _, name := range names {
				rows = append(rows, sim.Row{
					"variant": name, "rate_mbps": tally.Mean(name + "rate").Map(notNegative), "rate_gain": tally.Mean(name + "gain").Map(notNegative),
					"evm_percent": tally.Mean(name + "evm").Map(func(square float64) float64 { return 100 * math.Sqrt(notNegative(square)) }),
				})
			}
			return rows, nil
		},
	}, nil
}
