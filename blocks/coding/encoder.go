package coding

import (
	"maps"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/qcsp/profileparam"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "nbldpc-encoder", Family: "coding",
		Summary: "Encode payloads with a non-binary LDPC code",
		Doc: `The code is a profile's, or any matrix over GF(4) to GF(256). A payload must have
exactly the code's length: 45 bytes for n120, 15 for n60, stem and passed. Where
the message does not fill whole bytes, the spare low bits of the last byte must be 0.

The field symbols of a codeword holds one natural value to a byte. A payload's
other fields, such as tx_time, go with it.`,
		Example: "blockrunner nbldpc-encoder --profile n60 --in payloads.hex --out codewords.jsonl",
		Inputs:  []blocks.Port{{Name: "in", Type: blocks.Payload, Summary: "the payloads"}},
		Outputs: []blocks.Port{{Name: "out", Type: blocks.Codeword, Summary: "a codeword for each"}},
		Params:  []blocks.Param{profileparam.Profile, profileparam.Matrix},
		New: func(values blocks.Values) (blocks.Block, error) {
			p, err := profileparam.Load(values)
			return &encoder{p}, err
		},
	})
}

type encoder struct{ profile *profile.Profile }

func (e *encoder) Receive(_ string, frame blocks.Frame, out blocks.Output) error {
	symbols, err := profileparam.Encode(e.profile, frame)
	if err != nil {
		return err
	}
	codeword := maps.Clone(frame)
	delete(codeword, blocks.Payload.Data)
	codeword[blocks.Codeword.Data] = symbols
	return out.Send("out", codeword)
}
