package coding

import (
	"fmt"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/dsp/qam"
	"github.com/gr-undertone/undertone/internal/fec/bitcode"
)

// lengthTag marks a frame's first symbol with their number, as in GNU Radio's tagged streams.
const lengthTag = "packet_len"

var modulationParam = blocks.Param{Name: "modulation", Kind: blocks.Choice, Default: "qpsk", Choices: qam.Names, Summary: "the constellation"}

func init() {
	blocks.Register(blocks.Spec{
		Name: "symbol-mapper", Family: "coding",
		Summary: "Map coded bits to BPSK, QPSK or QAM symbols",
		Doc: `Symbols are Gray-coded as in 3GPP TS 38.211, with unit mean power and one sample
each. BPSK is real: 0 is +1. Zeros fill a frame's last symbol, and its first carries
the tag packet_len. There is no preamble or pulse: duplex-tx has what the air needs.`,
		Example: "blockrunner symbol-mapper --modulation qpsk --in codewords.jsonl --out symbols.cf32",
		Inputs:  []blocks.Port{{Name: "in", Type: blocks.Codeword, Summary: "frames with a bit in each byte"}},
		Outputs: []blocks.Port{{Name: "out", Type: blocks.Complex, Summary: "the symbols, frame after frame"}},
		Params:  []blocks.Param{modulationParam},
		New: func(values blocks.Values) (blocks.Block, error) {
			return &symbolMapper{modulation: qam.New(values.Text(modulationParam.Name))}, nil
		},
	})
}

type symbolMapper struct {
	modulation *qam.Modulation
	symbols    []complex64
}

func (m *symbolMapper) Receive(_ string, frame blocks.Frame, out blocks.Output) error {
	bits, err := bitsOf(frame, blocks.Codeword.Data)
	if err != nil {
		return err
	}
	if len(bits) == 0 || len(bits) > bitcode.MaxCodedBits {
		return fmt.Errorf("%w: it has %d bits, and must have 1 to %d", blocks.ErrBadFrame, len(bits), bitcode.MaxCodedBits)
	}
	m.symbols = m.modulation.Map(m.symbols[:0], bits)
	return out.Write("out", blocks.Bytes(m.symbols), blocks.Tag{Key: lengthTag, Value: int64(len(m.symbols))})
}
