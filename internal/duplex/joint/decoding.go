package joint

import "github.com/gr-undertone/undertone/internal/fec/nrldpc"

// trialIterations are enough to show whether a guess at the phase and the delay is right.
const trialIterations = 3

// decoding is a decoder, and the count of its work on one frame.
type decoding struct {
	decoder   *nrldpc.Decoder
	llr, soft []float32
	result    Result
}

func newDecoding(code *nrldpc.Code) decoding {
	return decoding{
		decoder: code.NewDecoder(nrldpc.Options{}), llr: make([]float32, code.CodedBits()), soft: make([]float32, code.CodedBits()),
		result: Result{Message: make([]uint8, code.MessageBits())},
	}
}

func (d *decoding) reset() { d.result = Result{Message: d.result.Message} }

func (d *decoding) iterate(iterations int) {
	done := d.decoder.Iterate(iterations)
	d.result.OK = done.OK
	d.result.Iterations += done.Iterations
}

// try decodes llr briefly, and returns how many parity checks it then fails.
func (d *decoding) try() int {
	d.decoder.Start(d.llr)
	d.iterate(trialIterations)
	return d.decoder.Unsatisfied()
}
