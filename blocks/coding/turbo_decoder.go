package coding

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/fec/turbo"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "turbo-decoder", Family: "coding",
		Summary: "Decode the turbo code of LTE: LLRs in, payloads out",
		Doc: `It is max-log-MAP, takes LLRs of any scale, and stops when the CRC passes. Without
a CRC it stops when its two halves agree, which a wrong frame can also do.` + bitDecoderDoc,
		Example: "blockrunner turbo-decoder --message-bits 1000 --coded-bits 2048 --in llrs.jsonl --out -",
		Inputs:  bitDecoderInputs, Outputs: softDecoderOutputs,
		Params: append(turboParams(), softDecoderParams(turbo.DefaultIterations)...),
		New: func(values blocks.Values) (blocks.Block, error) {
			code, err := turboCode(values)
			if err != nil {
				return nil, blame(err)
			}
			return newBitDecoder(code.NewDecoder(turbo.Options{Iterations: values.Int("iterations")}), values), nil
		},
	})
}
