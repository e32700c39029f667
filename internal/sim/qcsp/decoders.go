package qcsp

import (
	"bytes"
	"fmt"
	"math/rand/v2"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/ccsk"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/qcsp/profileparam"
	"github.com/gr-undertone/undertone/internal/qcsp/sequence"
	"github.com/gr-undertone/undertone/internal/qcsp/theory"
	"github.com/gr-undertone/undertone/internal/sim"
)

func init() {
	sim.Register(&sim.Experiment{
		Name: "qcsp-decoders", Family: family, Summary: "Frame errors of the NB-LDPC decoders, beside the normal approximation",
		Method: `Random payloads are sent by CCSK in white noise, with known timing, phase and noise level.
Every decoder meets the same frames. EMS gives a row for each list size, and a trial is
an error once all of them lose it. A bare matrix gets the sequence of "design sequence".`,
		Params: []blocks.Param{
			profileParam(profile.Default),
			profileparam.Matrix,
			{Name: "algorithm", Summary: "Decoder", Kind: blocks.Choice, Default: "bp,ems,minmax", Choices: []string{string(accept.BP), string(accept.EMS), string(accept.MinMax)}},
			{Name: "list-sizes", Summary: "Values that an EMS message keeps", Kind: blocks.Reals, Default: "8,20", Min: 2, Max: 256},
			{Name: "ems-offset", Summary: "Offset of EMS", Unit: "nats", Kind: blocks.Real, Default: fmt.Sprint(thesisDecoder.Offset), Min: 0, Max: 15},
			{Name: "iterations", Summary: "Most iterations", Kind: blocks.Int, Default: fmt.Sprint(thesisDecoder.Iterations), Min: 1, Max: 10000},
			snrParam("-13.5:0.3:-12.3"),
		},
		Columns: []sim.Column{
			{Name: "list_size", Summary: "Of EMS"},
			{Name: "fer", Label: "simulated", Summary: "Frame error rate", Log: true},
			{Name: "wrong", Summary: "Share of frames that gave another payload than was sent", Log: true},
			{Name: "mean_iterations", Summary: "Iterations for one frame"},
			{Name: "fer_bound", Label: "normal approximation", Summary: "About the least frame error rate of any code of this size", Log: true, Theory: true},
		},
		Frames: 20000, Errors: 100,
		Plot:    sim.Plot{X: "snr-db", Y: []string{"fer", "fer_bound"}, YLabel: "Frame error rate", By: []string{"list_size"}},
		Check:   func(values blocks.Values) error { _, err := decoderConfigs(values); return err },
		Prepare: prepareDecoders,
	})
}

// decoderConfigs returns the decoder of each row.
func decoderConfigs(values blocks.Values) (configs []accept.Config, err error) {
	config := accept.Config{Algorithm: accept.Algorithm(values.Text("algorithm")), Iterations: values.Int("iterations"), Offset: values.Real("ems-offset")}
	if config.Algorithm != accept.EMS {
		return []accept.Config{config}, nil
	}
	for _, size := range values.Reals("list-sizes") {
		if config.ListSize = int(size); float64(config.ListSize) != size {
			return nil, blocks.BadParam("list-sizes", "%g is not a whole number", size)
		}
		configs = append(configs, config)
	}
	if len(configs) == 0 {
		return nil, blocks.BadParam("list-sizes", "EMS needs at least one")
	}
	return configs, nil
}

func prepareDecoders(values blocks.Values, _ uint64) (sim.Point, error) {
	configs, err := decoderConfigs(values)
	if err != nil {
		return sim.Point{}, err
	}
	p, err := profileparam.Load(values)
	if err != nil {
		return sim.Point{}, err
	}
	q, spreading, snrDB := p.Code.Field.Size(), p.PN, values.Real("snr-db")
	if spreading == nil {
		if spreading, err = sequence.Spreading(q, 0); err != nil {
			return sim.Point{}, err
		}
	}
	return sim.Point{
		NewTrial: func() (sim.Trial, error) {
			return newDecoderTrial(p, ccsk.NewChannel(spreading, p.Shift), configs, snrDB), nil
		},
		Rows: func(tally *sim.Tally) (rows []sim.Row, _ error) {
			for i, config := range configs {
				row := sim.Row{
					"fer": tally.Rate(fmt.Sprint("lost", i)), "wrong": tally.Rate(fmt.Sprint("wrong", i)).Value,
					"mean_iterations": tally.Mean(fmt.Sprint("iterations", i)).Value,
					"fer_bound":       theory.NormalApproximation(q, p.Code.N, float64(p.Code.K), snrDB),
				}
				if config.Algorithm == accept.EMS {
					row["list_size"] = config.ListSize
				}
				rows = append(rows, row)
			}
			return rows, nil
		},
	}, nil
}

func newDecoderTrial(p *profile.Profile, air *ccsk.Channel, configs []accept.Config, snrDB float64) sim.Trial {
	var decoders []*accept.Decoder
	for _, config := range configs {
		decoders = append(decoders, accept.New(p, config))
	}
	var llr []float32
	return func(source *channel.Random, tally *sim.Tally) (bool, error) {
		random := rand.New(source)
		payload := p.RandomPayload(random)
		codeword, err := p.Encode(payload)
		if err != nil {
			return false, err
		}
		air.DrawNoise(random, len(codeword))
		llr = air.Receive(llr, codeword, snrDB)
		lostByAll := true
		for i, decoder := range decoders {
			frame, ok := decoder.Plain(llr)
			right := ok && bytes.Equal(frame.Payload, payload)
			tally.Count(fmt.Sprint("lost", i), !right)
			tally.Count(fmt.Sprint("wrong", i), ok && !right)
			tally.Add(fmt.Sprint("iterations", i), float64(frame.Iterations))
			lostByAll = lostByAll && !right
		}
		return lostByAll, nil
	}
}
