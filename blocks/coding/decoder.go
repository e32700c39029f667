package coding

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/message"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/qcsp/profileparam"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "nbldpc-decoder", Family: "coding",
		Summary: "Decode a non-binary LDPC code: likelihoods in, payloads out",
		Doc: `It tries the hypotheses from wom-vnb-sync in turn, accepts a codeword by its likelihood,
and drops repeats. A frame with only the field llr (or a PDU of floats) is decoded as it
is, and any codeword is accepted. Give N*q log-likelihoods, by symbol and then by natural
value, larger for likelier; or one log(p0/p1) per bit, top bit first.`,
		Example: "blockrunner nbldpc-decoder --profile n60 --in ipc://hypotheses.sock --out -",
		Inputs:  []blocks.Port{{Name: "in", Type: blocks.Likelihoods, Summary: "hypotheses, or plain LLRs"}},
		Outputs: []blocks.Port{
			{Name: "out", Type: blocks.Payload, Summary: "decoded frames"},
			{Name: "stats", Type: blocks.Stats, Optional: true, Summary: "for each input, its id and whether it decoded, with running counts"},
		},
		Params: append([]blocks.Param{profileparam.Profile, profileparam.Matrix}, message.DecodeParams()...),
		New: func(values blocks.Values) (blocks.Block, error) {
			p, err := profileparam.Load(values)
			if err != nil {
				return nil, err
			}
			return &decoder{profile: p, decoder: accept.New(p, message.Decode(values))}, nil
		},
	})
}

type decoder struct {
	profile                        *profile.Profile
	decoder                        *accept.Decoder
	known                          accept.Repeats
	inputs, frames, failed, repeat int64
}

func (d *decoder) Receive(_ string, frame blocks.Frame, out blocks.Output) error {
	id, err := frame.Int("id")
	if err != nil {
		id = d.inputs
	}
	decode := d.decodePlain
	if frame.Has("hypotheses") {
		decode = d.decodeHypotheses
	}
	payloads, decoded, err := decode(frame, id)
	if err != nil {
		return err
	}
	d.inputs++
	if !decoded {
		d.failed++
	}
	for _, payload := range payloads {
		d.frames++
		if err := out.Send("out", payload); err != nil {
			return err
		}
	}
	if !out.Connected("stats") {
		return nil
	}
	return out.Send("stats", blocks.Frame{"id": id, "decoded": decoded, "frames": d.frames, "failed": d.failed, "repeats": d.repeat})
}

func (d *decoder) decodePlain(frame blocks.Frame, id int64) (payloads []blocks.Frame, decoded bool, err error) {
	llr, err := message.ReadPlain(d.profile, frame)
	if err != nil {
		return nil, false, err
	}
	result, decoded := d.decoder.Plain(llr)
	if decoded {
		payloads = []blocks.Frame{{"id": id, "payload": result.Payload, "iterations": result.Iterations}}
	}
	return payloads, decoded, nil
}

func (d *decoder) decodeHypotheses(frame blocks.Frame, _ int64) (payloads []blocks.Frame, decoded bool, err error) {
	hypotheses, samplesPerChip, err := message.ReadHypotheses(d.profile, frame)
	if err != nil {
		return nil, false, err
	}
	results := d.decoder.Decode(hypotheses, samplesPerChip)
	for _, result := range results {
		if d.known.Seen(result, float64(d.profile.FrameChips())*samplesPerChip) {
			d.repeat++
		} else {
			payloads = append(payloads, message.PayloadFrame(result, message.Clock(frame)))
		}
	}
	return payloads, len(results) > 0, nil
}

func (d *decoder) Counts() map[string]int64 {
	return map[string]int64{"frames": d.frames, "failed": d.failed, "repeats": d.repeat}
}
