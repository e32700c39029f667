package qcsp

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/qcsp/message"
	"github.com/gr-undertone/undertone/internal/qcsp/profileparam"
	"github.com/gr-undertone/undertone/internal/qcsp/receive"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "qcsp-detector", Family: "qcsp",
		Summary: "Find where QCSP frames may lie in a stream",
		Doc: `It filters with the pulse, removes tones and impulses, levels the power, and slides
a correlator over a grid of time and frequency. Each candidate carries its samples and
its best cells. The default threshold lets many candidates of noise through on purpose:
wom-vnb-sync rejects them, and weak frames are not missed.`,
		Example: "blockrunner qcsp-detector --profile n60 --sps 8 --in capture.cf32 --out ipc://candidates.sock",
		Inputs:  []blocks.Port{samplesInput},
		Outputs: []blocks.Port{{Name: "out", Type: blocks.Candidate, Summary: "candidates, for wom-vnb-sync"}},
		Params:  append([]blocks.Param{profileparam.Profile}, message.SearchParams()...),
		New: func(values blocks.Values) (_ blocks.Block, err error) {
			d := &detector{}
			d.listener, err = newListener(values, d)
			return d, err
		},
	})
}

type detector struct {
	listener
	finder     *receive.Finder
	sent, shed int64
}

func (d *detector) configure(search receive.Search) (err error) {
	d.finder, err = receive.NewFinder(search)
	return err
}

func (d *detector) restart(offset uint64) { d.finder.Restart(offset) }
func (d *detector) unusable() int64       { return d.finder.Unusable() }

func (d *detector) write(samples []complex64, out blocks.Output) error {
	return d.send(d.finder.Write(samples), out)
}

func (d *detector) finish(out blocks.Output) error { return d.send(d.finder.Finish(), out) }

func (d *detector) send(candidates []receive.Candidate, out blocks.Output) error {
	for _, candidate := range candidates {
		if candidate.Shed(out.Backlog()) {
			d.shed++
			continue
		}
		d.sent++
		if err := out.Send("out", message.CandidateFrame(d.profile, &candidate, &d.clock)); err != nil {
			return err
		}
	}
	return nil
}

func (d *detector) Counts() map[string]int64 {
	return map[string]int64{"candidates": d.sent + d.shed, "shed": d.shed}
}
