package coding

import (
	"fmt"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/fec/polar"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "polar-decoder", Family: "coding",
		Summary: "Decode the polar code of 5G: LLRs in, payloads out",
		Doc: `It keeps a list of paths, and gives the likeliest that passes the CRC. The LLRs
may have any scale. Noise passes a CRC of c bits about list-size times in 2^c.` + bitDecoderDoc,
		Example: "blockrunner polar-decoder --link downlink --message-bits 40 --coded-bits 216 --in llrs.jsonl --out -",
		Inputs:  bitDecoderInputs, Outputs: bitDecoderOutputs,
		Params: slices.Concat(polarParams(), []blocks.Param{
			{Name: "list-size", Kind: blocks.Int, Default: fmt.Sprint(polar.DefaultListSize), Min: 1, Max: polar.MaxListSize,
				Summary: "paths to keep; 1 is plain successive cancellation (SC)"},
		}, bitDecoderParams),
		New: func(values blocks.Values) (blocks.Block, error) {
			code, err := polarCode(values)
			if err != nil {
				return nil, blame(err)
			}
			return newBitDecoder(code.NewDecoder(polar.Options{ListSize: values.Int("list-size")}), values), nil
		},
	})
}
