package mimo

import (
	"cmp"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/mimo"
)

// pairer cuts a stream into pairs of items that begin at even offsets.
type pairer struct {
	width  int
	paired func(items []complex64, out blocks.Output) error
	// orphan writes zeros for an item whose partner is lost.
	orphan func(out blocks.Output) error

	held   []complex64
	next   uint64
	warned bool
}

func (p *pairer) take(samples []complex64, offset uint64, out blocks.Output) error {
	if offset != p.next {
		if err := p.drop(out); err != nil {
			return err
		}
	}
	p.next = offset + uint64(len(samples)/p.width)
	if offset%2 == 1 && len(p.held) == 0 {
		p.held, samples = append(p.held, samples[:p.width]...), samples[p.width:]
		if err := p.drop(out); err != nil {
			return err
		}
	}
	p.held = append(p.held, samples...)
	whole := len(p.held) - len(p.held)%(2*p.width)
	err := p.paired(p.held[:whole], out)
	p.held = p.held[:copy(p.held, p.held[whole:])]
	return err
}

// drop gives up the item that waits for its partner, if there is one.
func (p *pairer) drop(out blocks.Output) error {
	if len(p.held) == 0 {
		return nil
	}
	if p.held = p.held[:0]; !p.warned {
		p.warned = true
		out.Logf("half of a pair of Alamouti's code is missing, so the other half comes out as zero")
	}
	return p.orphan(out)
}

func checkAlamouti(antennas, streams int) error {
	if antennas != 2 {
		return blocks.BadParam("scheme", "alamouti has 2 transmit antennas, and there are %d", antennas)
	}
	if streams > 1 {
		return blocks.BadParam("streams", "%d streams are more than the 1 that alamouti can carry", streams)
	}
	return nil
}

// alamoutiEncoder is mimo-detector's transmitter for that scheme.
type alamoutiEncoder struct {
	pairer
	sent []complex64
}

func newAlamoutiEncoder(values blocks.Values) (blocks.Block, error) {
	// The channel is not needed, but one of the wrong size is a mistake.
	e, air := &alamoutiEncoder{}, mainLink(values)
	if err := air.read(values); err != nil {
		return nil, err
	}
	e.pairer = pairer{width: 1, paired: e.encode, orphan: func(out blocks.Output) error { return out.Write("out", blocks.Bytes(make([]complex64, 2))) }}
	return e, checkAlamouti(cmp.Or(air.tx.count, 2), values.Int("streams"))
}

func (e *alamoutiEncoder) Width(port string) int {
	if port == "in" {
		return 1
	}
	return 2
}

// Receive ignores estimates, which this transmitter does not need.
func (e *alamoutiEncoder) Receive(string, blocks.Frame, blocks.Output) error { return nil }

func (e *alamoutiEncoder) Process(in []blocks.Chunk, out blocks.Output) error {
	return e.take(in[0].Complex(), in[0].Offset, out)
}

func (e *alamoutiEncoder) encode(symbols []complex64, out blocks.Output) error {
	e.sent = mimo.AlamoutiEncode(e.sent[:0], symbols)
	return out.Write("out", blocks.Bytes(e.sent))
}

// Flush pairs an odd last symbol with zero.
func (e *alamoutiEncoder) Flush(out blocks.Output) error {
	if len(e.held) == 0 {
		return nil
	}
	return e.encode(append(e.held, 0), out)
}
