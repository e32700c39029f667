package coding

import (
	"fmt"
	"maps"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/fec/bitcode"
)

const bitDecoderDoc = `

Give it the encoder's settings. A frame has coded-bits log-likelihood ratios in
the field llr, or is a PDU of floats; its other fields go with the payload. A frame
that fails its checks is counted and dropped, unless keep-failed is set.`

var (
	bitDecoderInputs  = []blocks.Port{{Name: "in", Type: blocks.Likelihoods, Summary: "an LLR for each coded bit"}}
	bitDecoderOutputs = []blocks.Port{
		{Name: "out", Type: blocks.Payload, Summary: "the payloads, with the fields id, decoded and iterations"},
		{Name: "stats", Type: blocks.Stats, Optional: true, Summary: "those fields for every input, with running counts"},
	}
	softDecoderOutputs = append(slices.Clip(bitDecoderOutputs),
		blocks.Port{Name: "soft", Type: blocks.Likelihoods, Optional: true, Summary: "for every input, the decoder's LLR of each coded bit"})

	positiveBitParam = blocks.Param{Name: "positive-bit", Kind: blocks.Int, Default: "0", Min: 0, Max: 1,
		Summary: "the bit that a positive LLR favours: 1 for GNU Radio's soft bits"}
	bitDecoderParams = []blocks.Param{
		positiveBitParam,
		{Name: "keep-failed", Kind: blocks.Bool, Default: "false", Summary: "also send the best guess at a frame that fails its checks"},
	}
)

func softDecoderParams(iterations int) []blocks.Param {
	return append([]blocks.Param{
		{Name: "iterations", Kind: blocks.Int, Default: fmt.Sprint(iterations), Min: 1, Max: 1000, Summary: "the most iterations for a frame"},
		{Name: "extrinsic", Kind: blocks.Bool, Default: "false", Summary: "the output soft leaves out each bit's own input"},
	}, bitDecoderParams...)
}

// polarity is the factor between a user's LLRs and ours.
type polarity float32

func polarityOf(values blocks.Values) polarity {
	return polarity(1 - 2*values.Int(positiveBitParam.Name))
}

func (p polarity) apply(dst, src []float32) {
	for i, llr := range src {
		dst[i] = float32(p) * llr
	}
}

type softDecoder interface {
	bitcode.SoftDecoder
	Extrinsic(dst []float32)
}

type bitDecoder struct {
	// decode may read more fields of the frame, and change llr.
	decode func(frame blocks.Frame, message []uint8, llr []float32) (bitcode.Result, error)
	// soft is nil for a code without that output.
	soft                 func(dst []float32)
	polarity             polarity
	unpacked, keepFailed bool
	message              []uint8
	llr                  []float32
	frames, failed       int64
}

func newBitDecoder(code bitcode.Decoder, values blocks.Values) *bitDecoder {
	d := &bitDecoder{
		decode: func(_ blocks.Frame, message []uint8, llr []float32) (bitcode.Result, error) {
			return code.Decode(message, llr), nil
		},
		polarity: polarityOf(values), unpacked: values.Bool(unpackedParam.Name), keepFailed: values.Bool("keep-failed"),
		message: make([]uint8, code.MessageBits()), llr: make([]float32, code.CodedBits()),
	}
	if code, isSoft := code.(softDecoder); isSoft {
		if d.soft = code.Posterior; values.Bool("extrinsic") {
			d.soft = code.Extrinsic
		}
	}
	return d
}

func (d *bitDecoder) Receive(_ string, frame blocks.Frame, out blocks.Output) error {
	llr, err := frame.Floats(blocks.Likelihoods.Data)
	if err != nil {
		return err
	}
	if len(llr) != len(d.llr) {
		return fmt.Errorf("%w: it has %d LLRs, and this code takes %d (coded-bits)", blocks.ErrBadFrame, len(llr), len(d.llr))
	}
	d.polarity.apply(d.llr, llr)
	result, err := d.decode(frame, d.message, d.llr)
	if err != nil {
		return err
	}
	return d.report(frame, result, out)
}

func (d *bitDecoder) report(frame blocks.Frame, result bitcode.Result, out blocks.Output) error {
	id, err := frame.Int("id")
	if err != nil {
		id = d.frames + d.failed
	}
	outcome := blocks.Frame{"id": id, "decoded": result.OK, "iterations": result.Iterations}
	send := func(port string, kind blocks.Type, data any) error {
		reply := replaceData(frame, blocks.Likelihoods, kind, data)
		maps.Copy(reply, outcome)
		return out.Send(port, reply)
	}
	if result.OK {
		d.frames++
	} else {
		d.failed++
	}
	if result.OK || d.keepFailed {
		if err := send("out", blocks.Payload, d.payload()); err != nil {
			return err
		}
	}
	if d.soft != nil && out.Connected("soft") {
		soft := make([]float32, len(d.llr))
		d.soft(soft)
		d.polarity.apply(soft, soft)
		if err := send("soft", blocks.Likelihoods, soft); err != nil {
			return err
		}
	}
	if !out.Connected("stats") {
		return nil
	}
	outcome["frames"], outcome["failed"] = d.frames, d.failed
	return out.Send("stats", outcome)
}

func (d *bitDecoder) payload() []byte {
	if d.unpacked {
		return slices.Clone(d.message)
	}
	return bitcode.Pack(d.message)
}

// Flush explains a run in which nothing decoded, since wrong settings look just like noise.
func (d *bitDecoder) Flush(out blocks.Output) error {
	if d.frames == 0 && d.failed > 0 {
		out.Logf("no frame of %d decoded: check the SNR, the sign and scale of the LLRs, and that the settings are the encoder's", d.failed)
	}
	return nil
}

func (d *bitDecoder) Counts() map[string]int64 {
	return map[string]int64{"frames": d.frames, "failed": d.failed}
}
