package stream

import "github.com/gr-undertone/undertone/blocks"

func init() {
	blocks.Register(blocks.Spec{
		Name: "add", Family: "stream",
		Summary: "Add several streams, item by item",
		Doc: `The inputs are aligned by their offsets. The first one sets the length, and its
tags pass through; where another has no items, it counts as zero.`,
		Example: "blockrunner add --in signal.cf32 --in2 noise.cf32 --out sum.cf32",
		Inputs:  []blocks.Port{{Name: "in", Type: blocks.Complex, Width: "width", Repeat: "inputs", Summary: "the terms: in, in2, in3 and so on"}},
		Outputs: []blocks.Port{{Name: "out", Type: blocks.Complex, Width: "width", Summary: "their sum"}},
		Params: []blocks.Param{
			{Name: "inputs", Kind: blocks.Int, Default: "2", Min: 1, Max: 16, Summary: "number of inputs"},
			widthParam,
		},
		PassTags: true,
		New:      func(blocks.Values) (blocks.Block, error) { return &adder{}, nil },
	})
}

type adder struct{ sum []complex64 }

func (a *adder) Process(in []blocks.Chunk, out blocks.Output) error {
	a.sum = append(a.sum[:0], in[0].Complex()...)
	for _, term := range in[1:] {
		for i, sample := range term.Complex() {
			a.sum[i] += sample
		}
	}
	return out.Write("out", blocks.Bytes(a.sum))
}
