package mimo

import (
	"math/bits"
	"slices"
	"strconv"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/duplex"
	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/fec/conv"
	"github.com/gr-undertone/undertone/internal/mimo"
	"github.com/gr-undertone/undertone/internal/mimo/idd"
	"github.com/gr-undertone/undertone/internal/mimo/iddparam"
	"github.com/gr-undertone/undertone/internal/mimo/theory"
	"github.com/gr-undertone/undertone/internal/sim"
)

func init() {
	choice := func(name, summary string, choices ...string) blocks.Param {
		return blocks.Param{Name: name, Summary: summary, Kind: blocks.Choice, Default: choices[0], Choices: choices}
	}
	sim.Register(&sim.Experiment{
		Name: "idd-ber", Family: "mimo", Summary: "Bit errors of the iterative MIMO receiver under self-interference, beside the union bounds",
		Method: `Frames of idd-tx cross flat Rayleigh fading, fresh for each item or for each frame. SNR and
INR are those of one transmit antenna at one receive antenna. A frame stops iterating
once its CRC holds.

The receiver "told" knows the start, the channels and the noise, as in the thesis. "learned"
is idd-rx, which knows none of them, and "pilots" is idd-rx without its learning from
decoded data. Both need block fading. They pay for the pilots' energy in more noise,
and a frame that they miss counts as guessed.

The bounds are for one pass over fast fading, with spectra enumerated from the trellis. Under
"nulled" the interference costs antennas, and under "noise" it adds to the noise. "thesis"
ignores it in the MIMO bound and charges both in the SIMO bound, which is for QPSK
on one antenna with no bit interleaver.`,
		Params: []blocks.Param{
			iddparam.Streams, iddparam.Antennas, ownParam, iddparam.Modulation, iddparam.Code, iddparam.Constraint, iddparam.Bytes, iddparam.Pilots,
			iddparam.Iterations, iddparam.TurboIterations, iddparam.Feedback,
			{Name: "show", Summary: "The iterations that get a row; unset, all", Kind: blocks.Reals, Min: 1, Max: iddparam.Iterations.Max},
			choice("fading", "How often the channels change", "fast", "block"),
			choice("receiver", "What the receiver knows", "told", "learned", "pilots"),
			choice("bound", "How the bounds count the interference", "nulled", "noise", "thesis"),
			interferenceParam, inrParam, level("snr-db", "SNR per stream and antenna", "-2:1:4"),
		},
		Columns: []sim.Column{
			{Name: "ebn0_db", Summary: "Eb/N0 at one antenna", Unit: "dB"},
			{Name: "iteration", Summary: "Iteration"},
			{Name: "ber", Summary: "Bit error rate", Log: true},
			{Name: "fer", Summary: "Frame error rate", Log: true},
			{Name: "ber_uncoded", Label: "uncoded", Summary: "Bit error rate before the first decoding, when told", Log: true},
			{Name: "bound_mimo", Label: "MIMO bound", Summary: "Union bound of equation 5.26", Log: true, Theory: true},
			{Name: "bound_simo", Label: "SIMO bound", Summary: "Union bound of equation 4.40", Log: true, Theory: true},
		},
		Frames: 1500, Errors: 200,
		Plot:  sim.Plot{X: "snr-db", Y: []string{"ber", "bound_mimo"}, By: []string{"iteration"}},
		Check: checkLink, Prepare: prepareLink,
	})
}

func checkLink(values blocks.Values) error {
	if _, err := iddparam.Loop(values); err != nil {
		return err
	}
	for _, iteration := range values.Reals("show") {
		if iteration != float64(int(iteration)) || int(iteration) > values.Int("iterations") {
			return blocks.BadParam("show", "%g is not one of the %d iterations", iteration, values.Int("iterations"))
		}
	}
	switch {
	case values.Text("receiver") == "told":
		return nil
	case values.Text("fading") == "fast":
		return blocks.BadParam("receiver", "a channel that is fresh for each item cannot be learned: set fading=block")
	}
	return iddparam.CheckPilots(values, refsOf(values))
}

func refsOf(values blocks.Values) int {
	if values.Text(interferenceParam.Name) == "subtracted" {
		return values.Int(ownParam.Name)
	}
	return 0
}

func prepareLink(values blocks.Values, _ uint64) (sim.Point, error) {
	format, err := iddparam.Format(values)
	return sim.Point{
		NewTrial: func() (sim.Trial, error) { return newLinkTrial(values) },
		Rows: func(tally *sim.Tally) (rows []sim.Row, _ error) {
			perBit := ratioOf(values, "snr-db") * float64(format.DataItems*format.Streams) / float64(8*format.PayloadBytes)
			for iteration := 1; iteration <= values.Int("iterations"); iteration++ {
				if show := values.Reals("show"); len(show) == 0 || slices.Contains(show, float64(iteration)) {
					name := strconv.Itoa(iteration)
					rows = append(rows, sim.Row{"ebn0_db": duplex.Decibels(perBit), "iteration": iteration, "ber": tally.Rate("ber" + name), "fer": tally.Rate("fer" + name)})
				}
			}
			if values.Text("receiver") == "told" {
				rows[0]["ber_uncoded"] = tally.Rate("uncoded")
			}
			addBounds(rows[0], values, format)
			return rows, nil
		},
	}, err
}

// linkTrial scores the receiver, which sees none of what it is scored against.
type linkTrial struct {
	*air
	fast     bool
	receiver *idd.Receiver // nil if it is told
	refs     int
	// attempts holds the bit errors after each iteration of each attempt.
	attempts [][]int
	uncoded  int
}

func newLinkTrial(values blocks.Values) (sim.Trial, error) {
	loop, err := iddparam.Loop(values)
	if err != nil {
		return nil, err
	}
	t, noiseVariance := &linkTrial{fast: values.Text("fading") == "fast", refs: refsOf(values)}, 1/ratioOf(values, "snr-db")
	if receiver := values.Text("receiver"); receiver != "told" {
		noiseVariance *= float64(loop.Items()) / float64(loop.DataItems)
		loop.PilotsOnly, t.receiver = receiver == "pilots", idd.NewReceiver(loop, values.Int("antennas"), t.refs, 0)
	}
	t.air, loop.Watch = newAir(values, loop, noiseVariance), t.watch
	return t.run, nil
}

func (t *linkTrial) wrongBits(payload []byte) (count int) {
	for i, octet := range payload {
		count += bits.OnesCount8(octet ^ t.payload[i])
	}
	return count
}

func (t *linkTrial) watch(result idd.Result) {
	if result.Iterations == 1 {
		t.attempts, t.uncoded = append(t.attempts, nil), 0
		for i, bit := range t.bits {
			t.uncoded += int(bit ^ bitcode.Decide(t.Detected[i]))
		}
	}
	last := &t.attempts[len(t.attempts)-1]
	*last = append(*last, t.wrongBits(result.Payload))
}

// receive returns the bit errors after each iteration that ran.
func (t *linkTrial) receive(random *channel.Random) []int {
	t.attempts = t.attempts[:0]
	switch {
	case t.fast:
		t.Run(t.fastFading(random), nil)
	case t.receiver == nil:
		t.Run(t.tell(t.blockFading(random)), nil)
	default:
		b := t.blockFading(random)
		t.receiver.Restart(0)
		frames := t.receiver.Process(b.heard, b.own[:len(b.own)/t.ownAntennas*t.refs])
		if found := slices.IndexFunc(frames, func(frame idd.Frame) bool { return frame.Start == int64(b.start) }); found >= 0 {
			return t.attempts[found]
		}
		return []int{t.wrongBits(make([]byte, t.PayloadBytes))}
	}
	return t.attempts[0]
}

func (t *linkTrial) run(random *channel.Random, tally *sim.Tally) (bool, error) {
	wrong := t.receive(random)
	for iteration := range t.Iterations {
		name, count := strconv.Itoa(iteration+1), wrong[min(iteration, len(wrong)-1)]
		tally.CountOf("ber"+name, count, 8*t.PayloadBytes)
		tally.Count("fer"+name, count > 0)
	}
	if t.receiver == nil {
		tally.CountOf("uncoded", t.uncoded, len(t.bits))
	}
	return wrong[len(wrong)-1] > 0, nil
}

// addBounds leaves out those that do not apply, or that say nothing.
func addBounds(row sim.Row, values blocks.Values, format *idd.Format) {
	if values.Text("fading") != "fast" || format.Code != idd.Recursive && format.Code != idd.FeedForward {
		return
	}
	code, _ := conv.Standard(format.Constraint, format.Code == idd.Recursive)
	snr, antennas, inr, own := ratioOf(values, "snr-db"), values.Int("antennas"), 0.0, values.Int(ownParam.Name)
	if values.Text(interferenceParam.Name) == "nulled" {
		inr = ratioOf(values, inrParam.Name)
	} else {
		own = 0
	}
	branches, branchSNR := antennas-1, snr/(1+inr)
	switch values.Text("bound") {
	case "nulled":
		antennas -= own
		branches, branchSNR = antennas, snr
	case "noise":
		snr /= 1 + inr*float64(own)
		branches, branchSNR = antennas, snr
	}
	add := func(name string, bound float64) {
		if bound < 0.5 {
			row[name] = bound
		}
	}
	free, bitErrors := code.Spectrum(20)
	if antennas >= format.Streams {
		add("bound_mimo", theory.MIMOBound(free, bitErrors, format.Modulation, format.Streams, antennas, snr))
	}
	if branches > 0 && format.Streams == 1 && format.Modulation == mimo.QPSK {
		add("bound_simo", theory.SIMOBound(code.Enumerate(format.MessageBits(), free+8), format.MessageBits(), branches, branchSNR))
	}
}
