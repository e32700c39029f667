package coding

import (
	"fmt"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/fec/nrldpc"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "nr-ldpc-decoder", Family: "coding",
		Summary: "Decode the LDPC code of 5G: LLRs in, payloads out",
		Doc: `Decoding is layered, and stops when the parity checks and the CRC pass. It needs
LLRs at their true scale. Min-sum is twice as fast, and a little less sensitive.

A frame whose field resume is true brings better LLRs for the frame before it:
the decoder keeps what its checks had learnt, and iterates on.` + bitDecoderDoc,
		Example: "blockrunner nr-ldpc-decoder --message-bits 128 --coded-bits 256 --in llrs.jsonl --out -",
		Inputs:  bitDecoderInputs, Outputs: softDecoderOutputs,
		Params: slices.Concat(ldpcParams(), []blocks.Param{
			{Name: "algorithm", Kind: blocks.Choice, Default: "sum-product", Choices: []string{"sum-product", "min-sum"}, Summary: "the rule of a check"},
			{Name: "llr-scale", Kind: blocks.Real, Default: "1", Min: 1e-9, Max: 1e9,
				Summary: "turns the input into true LLRs: 2/variance for soft bits of +-1 in real noise"},
		}, softDecoderParams(nrldpc.DefaultIterations)),
		New: newLDPCDecoder,
	})
}

func newLDPCDecoder(values blocks.Values) (blocks.Block, error) {
	code, err := ldpcCode(values)
	if err != nil {
		return nil, blame(err)
	}
	options := nrldpc.Options{Iterations: values.Int("iterations")}
	if values.Text("algorithm") == "min-sum" {
		options.Algorithm = nrldpc.MinSum
	}
	decoder := code.NewDecoder(options)
	block, scale := newBitDecoder(decoder, values), float32(values.Real("llr-scale"))
	block.decode = func(frame blocks.Frame, message []uint8, llr []float32) (bitcode.Result, error) {
		for i := range llr {
			llr[i] *= scale
		}
		resume, isBool := frame["resume"].(bool)
		if frame.Has("resume") && !isBool {
			return bitcode.Result{}, fmt.Errorf("%w: its field \"resume\" is neither true nor false", blocks.ErrBadFrame)
		}
		if !resume {
			return decoder.Decode(message, llr), nil
		}
		decoder.Update(llr)
		result := decoder.Iterate(options.Iterations)
		decoder.Message(message)
		return result, nil
	}
	return block, nil
}
