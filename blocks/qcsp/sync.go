package qcsp

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/qcsp/framesync"
	"github.com/gr-undertone/undertone/internal/qcsp/message"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/qcsp/profileparam"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "wom-vnb-sync", Family: "qcsp",
		Summary: "Find a candidate's exact time, carrier and phase",
		Doc: `For each candidate it sends a ranked list of hypotheses, each with its time, carrier,
SNR and symbol likelihoods against noise. For what is plainly noise it sends nothing.
The default, maximum likelihood, is the most sensitive; the thesis's receiver is
--symbol-timing wom --chip-timing vnb --phase pm.`,
		Example: "blockrunner wom-vnb-sync --profile n60 --in ipc://candidates.sock --out ipc://hypotheses.sock",
		Inputs:  []blocks.Port{{Name: "in", Type: blocks.Candidate, Summary: "candidates from qcsp-detector"}},
		Outputs: []blocks.Port{{Name: "out", Type: blocks.Likelihoods, Summary: "hypotheses, for nbldpc-decoder"}},
		Params:  append([]blocks.Param{profileparam.Profile}, message.SyncParams()...),
		New: func(values blocks.Values) (blocks.Block, error) {
			p, err := profileparam.Load(values)
			if err != nil {
				return nil, err
			}
			return &synchroniser{profile: p, search: framesync.New(p, message.Sync(values))}, nil
		},
	})
}

type synchroniser struct {
	profile        *profile.Profile
	search         *framesync.Synchroniser
	rejected, shed int64
}

func (s *synchroniser) Receive(_ string, frame blocks.Frame, out blocks.Output) error {
	candidate, err := message.ReadCandidate(s.profile, frame)
	if err != nil {
		return err
	}
	if candidate.Shed(out.Backlog()) {
		s.shed++
		return nil
	}
	hypotheses := candidate.Hypotheses(s.search)
	if len(hypotheses) == 0 {
		s.rejected++
		return nil
	}
	return out.Send("out", message.HypothesesFrame(s.profile, &candidate, hypotheses, message.Clock(frame)))
}

func (s *synchroniser) Counts() map[string]int64 {
	return map[string]int64{"rejected": s.rejected, "shed": s.shed}
}
