package qcsp

import (
	"bytes"
	"math"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/fec/nrldpc"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/qcsp/profileparam"
	"github.com/gr-undertone/undertone/internal/qcsp/theory"
	"github.com/gr-undertone/undertone/internal/sim"
)

const maxPreamble = 1 << 24

func init() {
	sim.Register(&sim.Experiment{
		Name: "qcsp-preamble", Family: family, Summary: "The thesis's classical frame for the same payload: a preamble, and 5G LDPC repeated",
		Method: `One correlation detects the preamble. The payload follows in the 5G LDPC code at rate 1/3, as QPSK
symbols that are repeated, and sum-product decodes it in up to 50 iterations. As in the thesis, this
receiver is told the time, the carrier, the phase and the noise level; that of qcsp-link is not. So
each correlation and each sum of repeats is drawn as one Gaussian value. An error is a lost frame.`,
		Params: []blocks.Param{
			profileParam("n120"), falseAlarmParam("1e-6"),
			{Name: "miss", Summary: "miss rate that min_preamble reaches", Kind: blocks.Real, Default: "1e-4", Min: 1e-15, Max: 0.4},
			{Name: "preamble", Summary: "length of the preamble", Unit: "chips", Kind: blocks.Int, Default: "793", Min: 1, Max: maxPreamble},
			{Name: "repeats", Summary: "times that each symbol is sent", Kind: blocks.Int, Default: "17", Min: 1, Max: 1e5},
			snrParam("-13.95:0.5:-11.95"),
		},
		Columns: []sim.Column{
			{Name: "fer", Summary: "frame error rate", Log: true},
			{Name: "missed", Summary: "share of preambles missed", Log: true},
			{Name: "missed_theory", Summary: "its closed form", Log: true},
			{Name: "min_preamble", Summary: "shortest preamble that meets miss and false-alarm", Unit: "chips"},
			{Name: "chips", Summary: "length of this frame"},
			{Name: "saving", Summary: "share of that length which the profile's frame saves"},
		},
		Frames: 10_000, Errors: 100, Check: checkProfile, Prepare: preparePreamble,
		Plot: sim.Plot{X: "snr-db", Y: []string{"fer", "missed", "missed_theory"}, YLabel: "share of frames"},
	})
}

func preparePreamble(values blocks.Values, _ uint64) (sim.Point, error) {
	p, err := profileparam.Load(values)
	if err != nil {
		return sim.Point{}, err
	}
	symbols := (3*p.PayloadBits() + 1) / 2
	code, err := nrldpc.New(nrldpc.Config{MessageBits: p.PayloadBits(), CodedBits: 2 * symbols})
	snrDB, falseAlarm, preamble := values.Real("snr-db"), values.Real("false-alarm"), values.Int("preamble")
	return sim.Point{
		NewTrial: func() (sim.Trial, error) { return newPreambleTrial(code, values), nil },
		Rows: func(tally *sim.Tally) ([]sim.Row, error) {
			chips := preamble + symbols*values.Int("repeats")
			row := sim.Row{
				"fer": tally.Rate("fer"), "missed": tally.Rate("missed"), "missed_theory": theory.PreambleMiss(preamble, snrDB, falseAlarm),
				"chips": chips, "saving": 1 - float64(p.FrameChips())/float64(chips),
			}
			if least := theory.Least(maxPreamble, func(n int) bool { return theory.PreambleMiss(n, snrDB, falseAlarm) <= values.Real("miss") }); least > 0 {
				row["min_preamble"] = least
			}
			return []sim.Row{row}, nil
		},
	}, err
}

func newPreambleTrial(code *nrldpc.Code, values blocks.Values) sim.Trial {
	encoder, decoder := code.NewEncoder(), code.NewDecoder(nrldpc.Options{Iterations: 50})
	message, decoded := make([]uint8, code.MessageBits()), make([]uint8, code.MessageBits())
	coded, llr, noise := make([]uint8, code.CodedBits()), make([]float32, code.CodedBits()), make([]complex64, 1+code.CodedBits()/2)
	amplitude := channel.Amplitude(values.Real("snr-db"))
	peak, threshold := amplitude*math.Sqrt(float64(values.Int("preamble"))), -math.Log(values.Real("false-alarm"))
	perBit := float32(amplitude * math.Sqrt(float64(values.Int("repeats"))/2))
	return func(random *channel.Random, tally *sim.Tally) (bool, error) {
		for i := range message {
			message[i] = uint8(random.Uint64() & 1)
		}
		clear(noise)
		random.AddNoise(noise, 1)
		missed := linalg.Power(complex128(noise[0])+complex(peak, 0)) < threshold
		encoder.Encode(coded, message)
		for i, sample := range noise[1:] {
			for part, value := range [2]float32{real(sample), imag(sample)} {
				llr[2*i+part] = 4 * perBit * (value + perBit*(1-2*float32(coded[2*i+part])))
			}
		}
		decoder.Decode(decoded, llr)
		lost := missed || !bytes.Equal(decoded, message)
		tally.Count("missed", missed)
		tally.Count("fer", lost)
		return lost, nil
	}
}
