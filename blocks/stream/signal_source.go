package stream

import (
	"context"
	"math"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "signal-source", Family: "stream",
		Summary: "Make seeded noise, tones or random symbols",
		Doc: `Each sample has a mean power of power-db; several tones share it. With a width
above 1, noise and symbols are independent from antenna to antenna, and tones are
the same. Without a length the stream never ends.`,
		Example: "blockrunner signal-source --signal qpsk --sps 4 --length 1e6 --out qpsk.cf32",
		Outputs: []blocks.Port{{Name: "out", Type: blocks.Complex, Width: "width", Summary: "the signal"}},
		Params: []blocks.Param{
			{Name: "signal", Kind: blocks.Choice, Default: "noise", Choices: []string{"noise", "tone", "bpsk", "qpsk", "16qam", "64qam", "zeros"}, Summary: "what to make"},
			{Name: "power-db", Kind: blocks.Real, Default: "0", Min: -200, Max: 200, Unit: "dB", Live: true, Summary: "mean power of a sample"},
			{Name: "frequency", Kind: blocks.Reals, Default: "0.1", Min: -0.5, Max: 0.5, Unit: "cycles/sample", Summary: "the tone's frequency, or several"},
			{Name: "sps", Kind: blocks.Int, Default: "1", Min: 1, Max: 1024, Summary: "samples per symbol"},
			{Name: "pulse", Kind: blocks.Choice, Default: "rrc", Choices: []string{"rrc", "rect"}, Summary: "shape of symbols of more than one sample: root-raised cosine or rectangle"},
			{Name: "roll-off", Kind: blocks.Real, Default: "0.35", Min: 0, Max: 1, Summary: "of the root-raised cosine"},
			seedParam, widthParam, lengthParam,
			rateParam("sample rate, for the rx_rate tag and for pacing; 0 is unknown"), pacedParam,
		},
		New: newSignalSource,
	})
}

var constellationOrders = map[string]int{"bpsk": 2, "qpsk": 4, "16qam": 16, "64qam": 64}

type signalSource struct {
	emitter
	power float64
	add   func(samples []complex64)
}

func newSignalSource(values blocks.Values) (blocks.Block, error) {
	s := &signalSource{emitter: newEmitter(values), power: channel.Power(values.Real("power-db"))}
	signal := values.Text("signal")
	random := channel.NewRandom(uint64(values.Int("seed")), signal)
	switch signal {
	case "zeros":
		s.add = func([]complex64) {}
	case "noise":
		s.add = func(samples []complex64) { random.AddNoise(samples, s.power) }
	case "tone":
		var tones []*channel.Oscillator
		for _, frequency := range values.Reals("frequency") {
			tones = append(tones, channel.NewOscillator(frequency, 0))
		}
		if len(tones) == 0 {
			return nil, blocks.BadParam("frequency", "a tone needs one")
		}
		s.add = func(samples []complex64) {
			for _, tone := range tones {
				tone.Add(samples, s.width, float32(math.Sqrt(s.power/float64(len(tones)))))
			}
		}
	default:
		pulse := channel.RectangularPulse(values.Int("sps"))
		if len(pulse) > 1 && values.Text("pulse") == "rrc" {
			pulse = channel.RootRaisedCosinePulse(len(pulse), values.Real("roll-off"))
		}
		symbols := channel.NewSymbols(random, channel.Constellation(constellationOrders[signal]), pulse, s.width)
		s.add = func(samples []complex64) { symbols.Add(samples, float32(math.Sqrt(s.power))) }
	}
	return s, s.checkPace()
}

func (s *signalSource) Tune(values blocks.Values) error {
	s.power = channel.Power(values.Real("power-db"))
	return nil
}

func (s *signalSource) Generate(ctx context.Context, limit int, out blocks.Output) error {
	samples, err := s.next(limit)
	if err != nil {
		return err
	}
	clear(samples)
	s.add(samples)
	return s.send(ctx, samples, out)
}
