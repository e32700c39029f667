package duplex

import (
	"math"
	"slices"
	"strconv"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/duplex/joint"
	"github.com/gr-undertone/undertone/internal/duplex/jointparam"
	"github.com/gr-undertone/undertone/internal/duplex/scene"
	"github.com/gr-undertone/undertone/internal/sim"
)

func init() {
	receiver, eavesdropper, tuning := jointparam.Receiver, jointparam.Receiver, jointparam.Tuning()
	receiver.Summary = "A's receiver"
	eavesdropper.Name, eavesdropper.Default, eavesdropper.Summary = "eve-receiver", string(joint.SemiBlind), "E's receiver"
	// Most frames fail here, and each would use up every attempt.
	tuning[slices.IndexFunc(tuning, func(p blocks.Param) bool { return p.Name == "attempts" })].Default = "6"
	sim.Register(&sim.Experiment{
		Name: "security-gap", Family: "duplex", Summary: "How much more SNR a self-jamming receiver needs than leaves an eavesdropper guessing",
		Method: airMethod + `
B sends. A receives while it jams with random QPSK, which it cancels and E cannot. A passive E
only listens, and A's echo is then at jam-db. An active E jams A too, at the same level, and both
have their own echo at echo-db. The gap is the SNR at which A's bit error rate falls to
reliable-ber, less that at which E's falls to secure-ber. Each SNR is found roughly by bisection,
and then read from five measured points around it; it is left empty if they miss it.`,
		Params: slices.Concat(frameParams(), airParams(), tuning, []blocks.Param{
			{Name: "reliable-ber", Kind: blocks.Real, Default: "0.01", Min: 1e-5, Max: 0.2, Summary: "the most that A may get wrong"},
			{Name: "secure-ber", Kind: blocks.Real, Default: "0.4", Min: 0.01, Max: 0.48, Summary: "the least that E must get wrong"},
			{Name: "known-jammer", Kind: blocks.Bool, Default: "false", Summary: "give A the symbols of an active E, to cancel them"},
			eavesdropper,
			{Name: "eavesdropper", Kind: blocks.Choice, Default: "passive,active", Choices: []string{"passive", "active"}, Summary: "whether E jams too"},
			receiver,
			{Name: "jam-db", Kind: blocks.Real, Unit: "dB", Default: "0:15:30", Min: -50, Max: 50, Summary: "jamming over the noise"},
		}),
		Columns: []sim.Column{
			{Name: "gap_db", Summary: "Security gap", Unit: "dB"},
			{Name: "reliable_snr_db", Summary: "Least SNR at which A is reliable", Unit: "dB"},
			{Name: "secure_snr_db", Summary: "Most SNR at which E is left guessing", Unit: "dB"},
		},
		Frames:  500,
		Plot:    sim.Plot{X: "jam-db", Y: []string{"gap_db"}},
		Check:   func(values blocks.Values) error { _, err := wiretap(values); return err },
		Prepare: prepareSecurity,
	})
}

// wiretap returns A's crossing and E's.
func wiretap(values blocks.Values) ([]*crossing, error) {
	atA, atE := airOf(values), airOf(values)
	jammer := scene.Interferer{Power: channel.Power(values.Real("jam-db")), Taps: values.Int("echo-taps")}
	if values.Text("eavesdropper") == "passive" {
		atA.Interferers[0].Power, atE.Interferers[0] = jammer.Power, jammer
	} else {
		atE.Interferers = append(atE.Interferers, jammer)
		jammer.Known = values.Bool("known-jammer")
		atA.Interferers = append(atA.Interferers, jammer)
	}
	a, err := newListener(values, joint.Kind(values.Text("receiver")), atA)
	if err != nil {
		return nil, err
	}
	e, err := newListener(values, joint.Kind(values.Text("eve-receiver")), atE)
	return []*crossing{{listener: a, name: "a", target: values.Real("reliable-ber")}, {listener: e, name: "e", target: values.Real("secure-ber")}}, err
}

func prepareSecurity(values blocks.Values, seed uint64) (sim.Point, error) {
	crossings, err := wiretap(values)
	if err != nil {
		return sim.Point{}, err
	}
	for _, c := range crossings {
		c.bisect(seed)
	}
	return sim.Point{
		NewTrial: func() (sim.Trial, error) {
			measureA, measureE := crossings[0].newMeasure(), crossings[1].newMeasure()
			return func(random *channel.Random, tally *sim.Tally) (bool, error) {
				measureA(random.Uint64(), tally)
				measureE(random.Uint64(), tally)
				return false, nil
			}, nil
		},
		Rows: func(tally *sim.Tally) ([]sim.Row, error) {
			a, e := crossings[0].read(tally), crossings[1].read(tally)
			gap := a.Value - e.Value
			return []sim.Row{{"reliable_snr_db": a, "secure_snr_db": e, "gap_db": sim.Estimate{
				Value: gap, Low: gap - math.Hypot(a.Value-a.Low, e.High-e.Value), High: gap + math.Hypot(a.High-a.Value, e.Value-e.Low),
			}}}, nil
		},
	}, nil
}

// crossing finds the SNR at which a listener's bit error rate falls to a target.
type crossing struct {
	listener
	name   string
	target float64
	// levels are the SNRs to measure at, in dB. There are none if the target is out of reach.
	levels []float64
}

// newCounter returns a function that counts the bit errors of a seed's frame at that SNR.
func (c *crossing) newCounter(snrDB float64) func(seed uint64) int {
	l := c.listener
	l.air.Power = channel.Power(snrDB)
	frame, receiver := l.newScene(), joint.New(l.receiver)
	return func(seed uint64) int {
		frame.Draw(channel.NewRandom(seed, "frame"))
		return frame.BitErrors(receiver.Receive(frame.Observation).Message)
	}
}

func (c *crossing) bisect(seed uint64) {
	const lowest, highest, resolution = -30.0, 98.0, 0.5
	// Enough frames that the target stands for about six lost ones.
	frames := max(int(2/c.target), 60)
	allowed := int(c.target * float64(frames*c.receiver.Code.MessageBits()))
	low, high := lowest, highest
	for high-low > resolution {
		middle, wrong := (low+high)/2, 0
		count, seeds := c.newCounter(middle), channel.NewRandom(seed, "bisection")
		for frame := 0; frame < frames && wrong <= allowed; frame++ {
			wrong += count(seeds.Uint64())
		}
		if wrong > allowed {
			low = middle
		} else {
			high = middle
		}
	}
	// Fading flattens the curve, which makes the bisection less sure.
	spread := 1.0
	if !c.air.Normalise || c.receiver.Method == joint.Printed {
		spread = 2.5
	}
	if low > lowest && high < highest {
		for _, offset := range []float64{-2.5, -1, 0, 1, 2.5} {
			c.levels = append(c.levels, high+spread*offset)
		}
	}
}

func (c *crossing) newMeasure() func(seed uint64, tally *sim.Tally) {
	var counters []func(uint64) int
	for _, level := range c.levels {
		counters = append(counters, c.newCounter(level))
	}
	return func(seed uint64, tally *sim.Tally) {
		for i, count := range counters {
			tally.CountOf(c.name+strconv.Itoa(i), count(seed), c.receiver.Code.MessageBits())
		}
	}
}

// read returns where the measured rates cross the target, and where the ends of their intervals do.
func (c *crossing) read(tally *sim.Tally) sim.Estimate {
	var values, lows, highs []float64
	for i := range c.levels {
		rate := tally.Rate(c.name + strconv.Itoa(i))
		values, lows, highs = append(values, rate.Value), append(lows, rate.Low), append(highs, rate.High)
	}
	return sim.Estimate{Value: c.interpolate(values), Low: c.interpolate(lows), High: c.interpolate(highs)}
}

// interpolate is linear in the logarithm of the rate. A rate of zero counts as a tenth of the target.
func (c *crossing) interpolate(rates []float64) float64 {
	for i := len(rates) - 1; i > 0; i-- {
		if above, below := rates[i-1], max(rates[i], c.target/10); above > c.target && below <= c.target {
			return c.levels[i-1] + (c.levels[i]-c.levels[i-1])*math.Log(above/c.target)/math.Log(above/below)
		}
	}
	return math.NaN()
}
