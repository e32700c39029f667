package stream

import "github.com/gr-undertone/undertone/blocks"

func init() {
	blocks.Register(blocks.Spec{
		Name: "delay", Family: "stream",
		Summary: "Delay a stream by whole items, which lets it close a loop",
		Doc: `It sends that many zeros before it reads anything, and then its input. A longer
delay makes a loop faster, since more items travel round it at once.`,
		Example:  "blockrunner delay --items 4096 --in tcp://127.0.0.1:5555 --out tcp://127.0.0.1:5556",
		Inputs:   []blocks.Port{{Name: "in", Type: blocks.Complex, Width: "width", Summary: "the stream"}},
		Outputs:  []blocks.Port{{Name: "out", Type: blocks.Complex, Width: "width", Summary: "zeros, and then the stream"}},
		Params:   []blocks.Param{{Name: "items", Kind: blocks.Int, Default: "1024", Min: 0, Max: blocks.DefaultLead, Summary: "the delay"}, widthParam},
		PassTags: true, Delay: "items",
		New: func(values blocks.Values) (blocks.Block, error) {
			items, width := values.Int("items"), values.Int("width")
			return &delayLine{items: items, width: width, batch: min(items/2, maxChunkSamples/width/2) * width}, nil
		},
	})
}

// delayLine sends in batches: every cut would otherwise go round a loop for
// ever, until messages of single items filled its queues.
type delayLine struct {
	items, width, batch int
	pending             []complex64
}

func (d *delayLine) OutputIndex(input uint64) uint64 { return input + uint64(d.items) }

func (d *delayLine) Start(out blocks.Output) error {
	zeros := make([]complex64, maxChunkSamples/d.width*d.width)
	for left := d.items * d.width; left > 0; left -= len(zeros) {
		if err := out.Write("out", blocks.Bytes(zeros[:min(left, len(zeros))])); err != nil {
			return err
		}
	}
	return nil
}

func (d *delayLine) Process(in []blocks.Chunk, out blocks.Output) error {
	if d.pending = append(d.pending, in[0].Complex()...); len(d.pending) < d.batch {
		return nil
	}
	return d.Flush(out)
}

func (d *delayLine) Flush(out blocks.Output) error {
	batch := d.pending
	d.pending = d.pending[:0]
	return out.Write("out", blocks.Bytes(batch))
}
