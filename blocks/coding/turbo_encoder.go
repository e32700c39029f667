package coding

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/fec/crc"
	"github.com/gr-undertone/undertone/internal/fec/turbo"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "turbo-encoder", Family: "coding",
		Summary: "Encode payloads with the turbo code of LTE",
		Doc: `A frame is one code block of 3GPP TS 36.212. Fillers bring the message and its CRC
up to a size of the interleaver. Without coded-bits there is no rate matching:
the three streams are sent a bit of each in turn, 3K+12 bits less two for each filler.` + bitEncoderDoc,
		Example: "blockrunner turbo-encoder --message-bits 1000 --coded-bits 2048 --in payloads.hex --out codewords.jsonl",
		Inputs:  bitEncoderInputs, Outputs: bitEncoderOutputs, Params: turboParams(),
		New: func(values blocks.Values) (blocks.Block, error) {
			code, err := turboCode(values)
			if err != nil {
				return nil, blame(err)
			}
			return newBitEncoder(code.NewEncoder(), values), nil
		},
	})
}

func turboParams() []blocks.Param {
	return append(sizeParams("1 to 6144, less the CRC", "no rate matching"),
		crcParam("crc-24a"),
		blocks.Param{Name: "block-bits", Kind: blocks.Int, Summary: "K, one of the interleaver's 188 sizes from 40 to 6144; unset, the smallest that fits"},
		redundancyParam,
	)
}

func turboCode(values blocks.Values) (*turbo.Code, error) {
	return turbo.New(turbo.Config{
		MessageBits: values.Int("message-bits"), CodedBits: values.Int("coded-bits"), CRC: crc.BitwiseByName[values.Text("crc")],
		BlockBits: values.Int("block-bits"), RedundancyVersion: values.Int(redundancyParam.Name),
	})
}
