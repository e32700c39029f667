package qcsp

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/qcsp/profileparam"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "qcsp-tx", Family: "qcsp",
		Summary: "The whole QCSP transmitter: payloads to samples",
		Doc: `This is nbldpc-encoder and ccsk-modulator in one. A payload must have exactly the
profile's length: 45 bytes for n120, 15 for n60, stem and passed.

` + modulatorDoc,
		Example: "blockrunner qcsp-tx --sps 8 --burst --in tcp://127.0.0.1:5555 --out tcp://127.0.0.1:5556",
		Inputs:  []blocks.Port{{Name: "in", Type: blocks.Payload, Summary: "the payloads"}},
		Outputs: []blocks.Port{{Name: "out", Type: blocks.Complex, Summary: "the frames at baseband"}},
		Params:  modulatorParams(),
		New: func(values blocks.Values) (blocks.Block, error) {
			m, err := newModulator(values)
			return transmitter{m}, err
		},
	})
}

type transmitter struct{ *modulator }

func (t transmitter) Receive(_ string, frame blocks.Frame, out blocks.Output) error {
	codeword, err := profileparam.Encode(t.profile, frame)
	if err != nil {
		return err
	}
	return t.send(codeword, frame, out)
}
