package turbo

import (
	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/simd"
)

// Posterior fills dst with an LLR for each coded bit of the last frame, in the
// order sent. Decode needs none for the parities, so this costs several iterations' time.
func (d *Decoder) Posterior(dst []float32) {
	bitcode.MustFit(d, d.MessageBits(), len(dst))
	for encoder := range d.inputs {
		d.constituent(encoder)
		d.weighParities(encoder)
		d.weighTail(encoder)
	}
	for i, place := range d.sent {
		dst[i] = d.posterior[place]
	}
}

// Extrinsic is Posterior less each bit's own input.
func (d *Decoder) Extrinsic(dst []float32) {
	d.Posterior(dst)
	for i, received := range d.received {
		dst[i] -= received
	}
}

// contest holds the best metric of the paths on which a bit is 0, and 1.
type contest [2]float32

func newContest() contest                          { return contest{simd.Unreachable, simd.Unreachable} }
func (c *contest) enter(bit uint8, metric float32) { c[bit] = max(c[bit], metric) }
func (c *contest) llr() float32                    { return (c[0] - c[1]) / 2 }

func (d *Decoder) weighParities(encoder int) {
	posterior := parities(d.posterior, encoder)
	for k, heard := range parities(d.heard, encoder) {
		best := newContest()
		for branch := range uint8(2 * simd.TurboStates) {
			state, bit := branch>>1, branch&1
			next, parity := simd.TurboStep(state, bit)
			best.enter(parity, d.forward[k][state]+signed(d.inputs[encoder][k], bit)+d.backward[k+1][next])
		}
		posterior[k] = heard + best.llr()
	}
}

func (d *Decoder) weighTail(encoder int) {
	for i := range tailBits {
		best := newContest()
		for state, before := range d.forward[len(d.block)] {
			metric, bits := d.finish(encoder, uint8(state))
			best.enter(bits[i], before+metric)
		}
		tail(d.posterior, encoder)[i] = best.llr()
	}
}
