package coding

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/fec/crc"
	"github.com/gr-undertone/undertone/internal/fec/nrldpc"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "nr-ldpc-encoder", Family: "coding",
		Summary: "Encode payloads with the LDPC code of 5G",
		Doc: `A frame is one code block of 3GPP TS 38.212, with rate matching and interleaving.
The base graph and the lifting size follow the standard's rules unless they are set.` + bitEncoderDoc,
		Example: "blockrunner nr-ldpc-encoder --message-bits 128 --coded-bits 256 --in payloads.hex --out codewords.jsonl",
		Inputs:  bitEncoderInputs, Outputs: bitEncoderOutputs, Params: ldpcParams(),
		New: func(values blocks.Values) (blocks.Block, error) {
			code, err := ldpcCode(values)
			if err != nil {
				return nil, blame(err)
			}
			return newBitEncoder(code.NewEncoder(), values), nil
		},
	})
}

func ldpcParams() []blocks.Param {
	return append(sizeParams("1 to 8448, less the CRC", "the whole circular buffer"),
		crcParam("none"),
		blocks.Param{Name: "base-graph", Kind: blocks.Int, Min: 1, Max: 2, Summary: "unset, chosen by the length and the rate"},
		blocks.Param{Name: "lifting-size", Kind: blocks.Int, Summary: "Z, one of the standard's 51 from 2 to 384; unset, the standard's choice"},
		blocks.Param{Name: "bits-per-symbol", Kind: blocks.Int, Default: "1", Choices: []string{"1", "2", "4", "6", "8", "10"},
			Summary: "the interleaver's Qm: 2 for QPSK, 4 for 16-QAM and so on; 1 keeps the order"},
		redundancyParam,
		blocks.Param{Name: "buffer-bits", Kind: blocks.Int, Summary: "Ncb, for limited-buffer rate matching; unset, no limit"},
	)
}

func ldpcCode(values blocks.Values) (*nrldpc.Code, error) {
	return nrldpc.New(nrldpc.Config{
		MessageBits: values.Int("message-bits"), CodedBits: values.Int("coded-bits"), CRC: crc.BitwiseByName[values.Text("crc")],
		BaseGraph: values.Int("base-graph"), Lifting: values.Int("lifting-size"), BitsPerSymbol: values.Int("bits-per-symbol"),
		RedundancyVersion: values.Int(redundancyParam.Name), BufferBits: values.Int("buffer-bits"),
	})
}
