package qcsp

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/message"
	"github.com/gr-undertone/undertone/internal/qcsp/receive"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "qcsp-rx", Family: "qcsp",
		Summary: "Receive QCSP frames: samples in, payloads out",
		Doc: `This is qcsp-detector, wom-vnb-sync and nbldpc-decoder in one block. It also subtracts
each frame and looks under it, so frames that collide still decode; those come a few
frame lengths late. It needs no gain setting and no noise level. On a live input
(--on-full drop) that it cannot keep up with, it sheds the weakest candidates first.`,
		Example: "blockrunner qcsp-rx --profile n120 --sps 8 --in tcp://127.0.0.1:5555 --out -",
		Inputs:  []blocks.Port{samplesInput},
		Outputs: []blocks.Port{
			{Name: "out", Type: blocks.Payload, Summary: "frames: payload, sample, snr_db, cfo and confidence"},
			{Name: "stats", Type: blocks.Stats, Optional: true, Summary: "running counts, every 64 frame lengths and at the end"},
		},
		Params: message.ReceiverParams(),
		New: func(values blocks.Values) (_ blocks.Block, err error) {
			r := &receiver{}
			r.listener, err = newListener(values, r)
			return r, err
		},
	})
}

// statsEvery is in frame lengths.
const statsEvery = 64

type receiver struct {
	listener
	chain   *receive.Receiver
	samples int
}

func (r *receiver) configure(search receive.Search) error {
	chain, err := receive.New(message.Receiver(search, r.values))
	if err == nil && r.chain != nil {
		chain.Counts = r.chain.Counts
	}
	r.chain = chain
	return err
}

func (r *receiver) restart(offset uint64) { r.chain.Restart(offset) }
func (r *receiver) unusable() int64       { return r.chain.Unusable() }

func (r *receiver) write(samples []complex64, out blocks.Output) error {
	r.chain.Backlog = out.Backlog()
	interval := int(statsEvery * float64(r.profile.FrameChips()) * r.search.SamplesPerChip)
	for len(samples) > 0 {
		count := min(len(samples), interval-r.samples%interval)
		if err := r.send(r.chain.Write(samples[:count]), out); err != nil {
			return err
		}
		if samples, r.samples = samples[count:], r.samples+count; r.samples%interval == 0 {
			if err := r.sendStats(out); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *receiver) finish(out blocks.Output) error {
	if err := r.send(r.chain.Finish(), out); err != nil {
		return err
	}
	return r.sendStats(out)
}

func (r *receiver) send(frames []accept.Frame, out blocks.Output) error {
	for _, frame := range frames {
		if err := out.Send("out", message.PayloadFrame(frame, &r.clock)); err != nil {
			return err
		}
	}
	return nil
}

func (r *receiver) sendStats(out blocks.Output) error {
	if !out.Connected("stats") {
		return nil
	}
	stats := blocks.Frame{"samples": r.samples}
	for name, count := range r.Counts() {
		stats[name] = count
	}
	return out.Send("stats", stats)
}

func (r *receiver) Counts() map[string]int64 {
	if r.chain == nil {
		return message.ReceiverCounts(receive.Counts{})
	}
	return message.ReceiverCounts(r.chain.Counts)
}
