package ofdm

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/ofdm"
)

// A packet has no header, so every block that meets it needs the transmitter's values of these.
var (
	symbolsParam = blocks.Param{Name: "data-symbols", Kind: blocks.Int, Default: "100", Min: 1, Max: ofdm.MaxSymbols,
		Summary: "OFDM symbols after the preamble, as the transmitter sends them"}
	staggerParam = blocks.Param{Name: "stagger", Kind: blocks.Choice, Default: string(ofdm.Alone),
		Choices: []string{string(ofdm.Alone), string(ofdm.First), string(ofdm.Second)},
		Summary: "the transmitter's turn in a two-way link, where each preamble is sent while the other node is silent"}
	modulationParam = blocks.Param{Name: "modulation", Kind: blocks.Choice, Default: "16qam", Choices: ofdm.Modulations,
		Summary: "constellation of the data carriers"}
	maxDelayParam = blocks.Param{Name: "max-delay", Kind: blocks.Int, Unit: "samples", Default: "4096", Min: 0, Max: 1 << 18,
		Summary: "how far the search for the delay between the two inputs goes, either way"}
)

func formatOf(values blocks.Values) ofdm.Format {
	return ofdm.Format{Symbols: values.Int(symbolsParam.Name), Stagger: ofdm.Stagger(values.Text(staggerParam.Name))}
}

func framingOf(values blocks.Values) (*ofdm.Framing, ofdm.Constellation, error) {
	constellation := ofdm.NewConstellation(values.Text(modulationParam.Name))
	framing := ofdm.NewFraming(values.Int(symbolsParam.Name), constellation)
	if framing.Capacity() < 0 {
		return nil, constellation, blocks.BadParam(symbolsParam.Name, "one symbol of BPSK cannot hold a payload's length and check")
	}
	return framing, constellation, nil
}

// sender sends frames from callbacks that cannot fail, and keeps the first error for later.
type sender struct {
	out blocks.Output
	err error
}

func (s *sender) Start(out blocks.Output) error {
	s.out = out
	return nil
}

func (s *sender) send(port string, frame blocks.Frame) {
	if s.err == nil && s.out.Connected(port) {
		s.err = s.out.Send(port, frame)
	}
}

func (s *sender) write(port string, samples []complex64, tags ...blocks.Tag) error {
	if s.err == nil && s.out.Connected(port) {
		s.err = s.out.Write(port, blocks.Bytes(samples), tags...)
	}
	return s.err
}
