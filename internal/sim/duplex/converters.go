package duplex

import (
	"slices"
	"strings"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/duplex/converter"
	"github.com/gr-undertone/undertone/internal/duplex/joint"
	"github.com/gr-undertone/undertone/internal/duplex/scene"
	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/fec/crc"
	"github.com/gr-undertone/undertone/internal/fec/nrldpc"
	"github.com/gr-undertone/undertone/internal/fec/polar"
	"github.com/gr-undertone/undertone/internal/fec/turbo"
	"github.com/gr-undertone/undertone/internal/sim"
)

const (
	idealConverters = "ideal"
	// trainingSymbols settle the equaliser's phase and delay without help from the code.
	trainingSymbols = 32
)

func init() {
	sim.Register(&sim.Experiment{
		Name: "duplex-converters", Family: "duplex", Summary: "What the DAC and the ADC cost a full-duplex link, with each of three codes",
		Method: airMethod + `
Both radios send through a mid-rise DAC, whose error the canceller's reference lacks. Each
converter is loaded as is best for a Gaussian signal. The receiver is the improved semi-blind
one without feedback, with 32 pilots. The codes have an 11-bit CRC, and the polar list has
8 paths. The architecture "ideal" leaves out every converter.`,
		Params: slices.Concat([]blocks.Param{
			{Name: "message-bits", Kind: blocks.Int, Default: "512", Min: 16, Max: 3829, Summary: "message bits"},
			{Name: "coded-bits", Kind: blocks.Int, Default: "1024", Min: 32, Max: 1 << 15, Summary: "coded bits"},
		}, airParams(), []blocks.Param{
			{Name: "cancel", Kind: blocks.Bool, Default: "true", Summary: "cancel the echo"},
			{Name: "oversampling", Kind: blocks.Int, Default: "4", Min: 1, Max: 64, Summary: "converters' samples a symbol"},
			{Name: "mismatch", Kind: blocks.Real, Default: "0.0001", Min: 0, Max: 0.1, Summary: "mismatch in a pipeline or a SAR"},
			{Name: "code", Kind: blocks.Choice, Default: "ldpc,polar,turbo", Choices: []string{"ldpc", "polar", "turbo"}, Summary: "code"},
			{Name: "architecture", Kind: blocks.Choice, Default: strings.Join(converter.Architectures, ","),
				Choices: append(slices.Clone(converter.Architectures), idealConverters), Summary: "the ADC's architecture"},
			{Name: "dac-bits", Kind: blocks.Int, Default: "14", Min: 1, Max: 20, Summary: "bits of the DAC"},
			snrParam("4"),
			{Name: "adc-bits", Kind: blocks.Int, Default: "2,3,4,5,6,12", Min: 1, Max: 20, Summary: "bits of the ADC"},
		}),
		Columns: []sim.Column{berColumn, ferColumn, {Name: "raw_ber", Summary: "Bit error rate before the decoder", Log: true}, echoMSEColumn},
		Frames:  400, Errors: 50,
		Plot:    sim.Plot{X: "adc-bits", Y: []string{"fer"}},
		Check:   func(values blocks.Values) error { _, err := prepareConverters(values, 0); return err },
		Prepare: prepareConverters,
	})
}

// codec makes an encoder and a decoder for one core.
type codec func() (bitcode.Encoder, bitcode.Decoder)

func codecOf(name string, messageBits, codedBits int) (codec, error) {
	switch name {
	case "polar":
		code, err := polar.New(polar.Config{MessageBits: messageBits, CodedBits: codedBits})
		return func() (bitcode.Encoder, bitcode.Decoder) { return code.NewEncoder(), code.NewDecoder(polar.Options{}) }, err
	case "turbo":
		code, err := turbo.New(turbo.Config{MessageBits: messageBits, CodedBits: codedBits, CRC: crc.CRC11})
		return func() (bitcode.Encoder, bitcode.Decoder) { return code.NewEncoder(), code.NewDecoder(turbo.Options{}) }, err
	}
	code, err := nrldpc.New(nrldpc.Config{MessageBits: messageBits, CodedBits: codedBits, CRC: crc.CRC11, BaseGraph: 2, BitsPerSymbol: 2})
	return func() (bitcode.Encoder, bitcode.Decoder) { return code.NewEncoder(), code.NewDecoder(nrldpc.Options{}) }, err
}

// converting returns a function that converts a frame in place.
func converting(config converter.Config) func([]complex64) {
	c := converter.New(config)
	var converted []complex64
	return func(samples []complex64) {
		converted = c.Flush(c.Process(converted[:0], samples))
		copy(samples, converted)
	}
}

func prepareConverters(values blocks.Values, seed uint64) (sim.Point, error) {
	codedBits := values.Int("coded-bits")
	dac := converter.Config{Architecture: converter.MidRise, Bits: values.Int("dac-bits"), Oversampling: values.Int("oversampling")}
	adc := converter.Config{
		Architecture: converter.Architecture(values.Text("architecture")), Bits: values.Int("adc-bits"), Oversampling: dac.Oversampling,
		Mismatch: values.Real("mismatch"), Seed: seed,
	}
	if codedBits%2 != 0 {
		return sim.Point{}, blocks.BadParam("coded-bits", "QPSK takes an even number, such as %d", codedBits+1)
	}
	newCodec, err := codecOf(values.Text("code"), values.Int("message-bits"), codedBits)
	if err != nil {
		return sim.Point{}, &blocks.ParamError{Param: "message-bits", Err: err}
	}
	return sim.Point{
		NewTrial: func() (sim.Trial, error) {
			air := airOf(values)
			air.Format, air.Interferers[0].Known = joint.NewFormat(0, trainingSymbols, codedBits), values.Bool("cancel")
			if adc.Architecture != idealConverters {
				air.DAC, air.ADC = converting(dac), converting(adc)
			}
			return converterTrial(air, newCodec), nil
		},
		Rows: func(tally *sim.Tally) ([]sim.Row, error) {
			row := scores(tally)
			row["raw_ber"] = tally.Rate("raw")
			return []sim.Row{row}, nil
		},
	}, nil
}

func converterTrial(air scene.Config, newCodec codec) sim.Trial {
	encoder, decoder := newCodec()
	frame := scene.New(air, encoder)
	demodulator := joint.NewDemodulator(joint.Config{Format: air.Format, Taps: len(air.Profile), EchoTaps: air.KnownTaps()})
	llr, message := make([]float32, encoder.CodedBits()), make([]uint8, encoder.MessageBits())
	return func(random *channel.Random, tally *sim.Tally) (bool, error) {
		frame.Draw(random)
		result, wrong := demodulator.Demodulate(llr, frame.Observation), 0
		for i, bit := range frame.Coded {
			wrong += int(bit ^ bitcode.Decide(llr[i]))
		}
		tally.CountOf("raw", wrong, len(llr))
		decoder.Decode(message, llr)
		result.Message = message
		return score(tally, air, frame, result), nil
	}
}
