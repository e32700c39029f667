// Package coding holds the experiments on the binary channel codes.
package coding

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/dsp/qam"
	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/fec/crc"
	"github.com/gr-undertone/undertone/internal/fec/nrldpc"
	"github.com/gr-undertone/undertone/internal/fec/polar"
	"github.com/gr-undertone/undertone/internal/fec/turbo"
	"github.com/gr-undertone/undertone/internal/sim"
)

// leastLimit ends the limit's curve where no simulation would follow it.
const leastLimit = 1e-6

func init() {
	sim.Register(&sim.Experiment{
		Name: "channel-codes", Family: "coding", Summary: "Error rates of the 5G LDPC, 5G polar and LTE turbo codes in white noise",
		Method: `Random messages are encoded, sent as QPSK through white noise, and decoded from exact LLRs.
The polar code is the uplink's, with its own CRC. A frame is wrong if any message bit is.
"limit" is no code: it is the normal approximation to the best frame error rate at these
lengths (Polyanskiy, Poor and Verdu, "Channel Coding Rate in the Finite Blocklength Regime").
It is left out below 1e-6.`,
		Params: []blocks.Param{
			{Name: "message-bits", Summary: "Message bits", Kind: blocks.Int, Default: "512", Min: 1, Max: 8448},
			{Name: "coded-bits", Summary: "Coded bits", Kind: blocks.Int, Default: "1024", Min: 1, Max: bitcode.MaxCodedBits},
			{Name: "crc", Summary: "CRC of the LDPC and turbo codes", Kind: blocks.Choice, Default: "crc-11", Choices: crc.BitwiseNames},
			{Name: "iterations", Summary: "Most iterations; unset, the decoder's default", Kind: blocks.Int, Min: 1, Max: 1000},
			{Name: "list-size", Summary: "Paths of the polar list decoder", Kind: blocks.Int, Default: "8", Min: 1, Max: polar.MaxListSize},
			{Name: "code", Summary: "Code and decoder", Kind: blocks.Choice, Default: "ldpc,ldpc-min-sum,polar,polar-sc,turbo,limit",
				Choices: []string{"ldpc", "ldpc-min-sum", "polar", "polar-sc", "turbo", "limit"}},
			{Name: "snr-db", Summary: "SNR per QPSK symbol", Unit: "dB", Kind: blocks.Real, Default: "0.5:0.5:2.5", Min: -40, Max: 40},
		},
		Columns: []sim.Column{
			{Name: "ebn0_db", Summary: "Eb/N0 per message bit", Label: "Eb/N0", Unit: "dB"},
			{Name: "fer", Summary: "Frame error rate", Label: "Frame error rate", Log: true},
			{Name: "ber", Summary: "Bit error rate", Label: "Bit error rate", Log: true},
			{Name: "undetected", Summary: "Share of frames that are wrong and pass their checks", Log: true},
			{Name: "iterations_run", Summary: "Mean iterations"},
		},
		Frames: 10000, Errors: 100,
		Check:   func(values blocks.Values) error { _, err := chooseCode(values); return err },
		Prepare: prepare,
		Plot:    sim.Plot{X: "snr-db", Y: []string{"fer"}},
	})
}

// coder makes an encoder and a decoder for one core.
type coder func() (bitcode.Encoder, bitcode.Decoder)

// chooseCode returns nil for the limit.
func chooseCode(values blocks.Values) (coder, error) {
	messageBits, codedBits := values.Int("message-bits"), values.Int("coded-bits")
	check, iterations := crc.BitwiseByName[values.Text("crc")], values.Int("iterations")
	switch name := values.Text("code"); name {
	case "ldpc", "ldpc-min-sum":
		options := nrldpc.Options{Iterations: iterations}
		if name == "ldpc-min-sum" {
			options.Algorithm = nrldpc.MinSum
		}
		code, err := nrldpc.New(nrldpc.Config{MessageBits: messageBits, CodedBits: codedBits, CRC: check})
		return func() (bitcode.Encoder, bitcode.Decoder) { return code.NewEncoder(), code.NewDecoder(options) }, err
	case "polar", "polar-sc":
		options := polar.Options{ListSize: values.Int("list-size")}
		if name == "polar-sc" {
			options.ListSize = 1
		}
		code, err := polar.New(polar.Config{MessageBits: messageBits, CodedBits: codedBits})
		return func() (bitcode.Encoder, bitcode.Decoder) { return code.NewEncoder(), code.NewDecoder(options) }, err
	case "turbo":
		options := turbo.Options{Iterations: iterations}
		code, err := turbo.New(turbo.Config{MessageBits: messageBits, CodedBits: codedBits, CRC: check})
		return func() (bitcode.Encoder, bitcode.Decoder) { return code.NewEncoder(), code.NewDecoder(options) }, err
	}
	return nil, nil
}

func prepare(values blocks.Values, _ uint64) (sim.Point, error) {
	newCoder, err := chooseCode(values)
	messageBits, codedBits := float64(values.Int("message-bits")), float64(values.Int("coded-bits"))
	snr := channel.Power(values.Real("snr-db"))
	ebN0 := values.Real("snr-db") - 10*math.Log10(2*messageBits/codedBits)
	if newCoder == nil {
		return sim.Point{Rows: func(*sim.Tally) ([]sim.Row, error) {
			row := sim.Row{"ebn0_db": ebN0}
			if limit := normalApproximation(messageBits, codedBits, snr); limit >= leastLimit {
				row["fer"] = limit
			}
			return []sim.Row{row}, nil
		}}, nil
	}
	return sim.Point{
		NewTrial: func() (sim.Trial, error) { return newTrial(newCoder, 1/snr), nil },
		Rows: func(tally *sim.Tally) ([]sim.Row, error) {
			return []sim.Row{{
				"ebn0_db": ebN0, "fer": tally.Rate("fer"), "ber": tally.Rate("ber"),
				"undetected": tally.Rate("undetected"), "iterations_run": tally.Mean("iterations").Value,
			}}, nil
		},
	}, err
}

func newTrial(newCoder coder, noiseVariance float64) sim.Trial {
	encoder, decoder := newCoder()
	qpsk := qam.New("qpsk")
	message, decoded, coded := make([]uint8, encoder.MessageBits()), make([]uint8, encoder.MessageBits()), make([]uint8, encoder.CodedBits())
	var symbols []complex64
	var llr []float32
	return func(random *channel.Random, tally *sim.Tally) (bool, error) {
		for i := range message {
			message[i] = uint8(random.Uint64() & 1)
		}
		encoder.Encode(coded, message)
		symbols = qpsk.Map(symbols[:0], coded)
		random.AddNoise(symbols, noiseVariance)
		llr = qpsk.Demap(llr[:0], symbols, noiseVariance)
		result, wrong := decoder.Decode(decoded, llr[:len(coded)]), 0
		for i, bit := range message {
			wrong += int(bit ^ decoded[i])
		}
		tally.Count("fer", wrong > 0)
		tally.CountOf("ber", wrong, len(message))
		tally.Count("undetected", wrong > 0 && result.OK)
		tally.Add("iterations", float64(result.Iterations))
		return wrong > 0, nil
	}
}

// normalApproximation is Q((nC - k + log2(n)/2) / sqrt(nV)), where C and V are
// the mean and the variance of the information that one coded bit carries.
func normalApproximation(messageBits, codedBits, snr float64) float64 {
	// The loss is 1 less the information, which keeps its precision at a high SNR.
	moment := func(power float64) float64 {
		return quad.Fixed(func(noise float64) float64 {
			llr := 2*snr + 2*math.Sqrt(snr)*noise
			return distuv.UnitNormal.Prob(noise) * math.Pow(math.Log1p(math.Exp(-llr))/math.Ln2, power)
		}, -12, 12, 400, nil, 0)
	}
	loss := moment(1)
	margin := codedBits*(1-loss) - messageBits + math.Log2(codedBits)/2
	return distuv.UnitNormal.CDF(-margin / math.Sqrt(codedBits*(moment(2)-loss*loss)))
}
