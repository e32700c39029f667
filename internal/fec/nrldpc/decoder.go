package nrldpc

import (
	"cmp"
	"slices"

	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/simd"
)

// Algorithm is the rule by which a check replies.
type Algorithm int

const (
	// SumProduct is belief propagation.
	SumProduct Algorithm = iota
	// MinSum is scaled and offset min-sum: faster, and a little less sensitive.
	MinSum
)

// DefaultIterations is the cap when none is given.
const DefaultIterations = 20

const (
	// These did best from rate 1/5 to 5/6. A scale alone loses far more at low rates.
	minSumScale, minSumOffset = 0.9, 0.3
	// inputLimit leaves a check able to overrule any one input.
	inputLimit = 0.75 * simd.SumProductLimit
	// certain is the LLR of a filler.
	certain = 1e9
)

// Options configures a decoder. The zero value is the default.
type Options struct {
	Algorithm Algorithm
	// Iterations caps Decode.
	Iterations int
}

// Decoder is a layered [bitcode.SoftDecoder]. It needs LLRs at their true scale.
//
// A receiver that refines its LLRs calls Start once, and then Iterate, Posterior and Update in turn.
type Decoder struct {
	*Code
	options Options
	state   *simd.Layers
	// codedSlots and blockSlots find the beliefs of the coded bits, and of the message and its CRC.
	codedSlots, blockSlots []int32
	// blank is the beliefs before anything is received.
	blank []float32
	input []float32
	block []uint8
}

// NewDecoder returns a decoder of the code.
func (c *Code) NewDecoder(options Options) *Decoder {
	options.Iterations = cmp.Or(options.Iterations, DefaultIterations)
	lifting := c.config.Lifting
	d := &Decoder{
		Code: c, options: options, state: simd.NewLayers(lifting, c.layers),
		input: make([]float32, len(c.sent)), block: make([]uint8, c.blockBits),
	}
	slot := func(place int) int32 { return int32(d.state.Slot(place/lifting, place%lifting)) }
	for _, place := range c.sent {
		d.codedSlots = append(d.codedSlots, slot(int(place)))
	}
	for place := range c.blockBits {
		d.blockSlots = append(d.blockSlots, slot(place))
	}
	d.blank = make([]float32, len(d.state.Beliefs))
	for _, circulant := range slices.Concat(c.layers...) {
		for place := circulant.Column * lifting; place < (circulant.Column+1)*lifting; place++ {
			if c.isFiller(place) {
				d.blank[slot(place)] = certain
			}
		}
	}
	return d
}

// Decode decodes a frame from scratch.
func (d *Decoder) Decode(message []uint8, llr []float32) bitcode.Result {
	bitcode.MustFit(d, len(message), len(llr))
	d.Start(llr)
	result := d.Iterate(d.options.Iterations)
	d.Message(message)
	return result
}

// Start begins a new frame.
func (d *Decoder) Start(llr []float32) {
	d.state.Forget()
	copy(d.state.Beliefs, d.blank)
	clear(d.input)
	d.Update(llr)
}

// Update replaces the frame's LLRs, and keeps what the checks have said so far.
func (d *Decoder) Update(llr []float32) {
	bitcode.MustFit(d, d.MessageBits(), len(llr))
	beliefs := d.state.Beliefs
	for i, slot := range d.codedSlots {
		value := bitcode.Limit(llr[i], inputLimit)
		beliefs[slot] += value - d.input[i]
		d.input[i] = value
	}
	d.state.Commit()
}

// Iterate runs up to that many more iterations, and stops after the first that passes every check.
func (d *Decoder) Iterate(iterations int) (result bitcode.Result) {
	for result.Iterations < iterations && !result.OK {
		if d.options.Algorithm == MinSum {
			d.state.MinSum(minSumScale, minSumOffset)
		} else {
			d.state.SumProduct()
		}
		result.Iterations++
		result.OK = d.state.Unsatisfied(1) == 0 && d.decide() && d.config.CRC.Passes(d.block)
	}
	return result
}

// decide fills the block, and reports whether anything is known of every bit:
// silence would otherwise pass for the codeword of zeros.
func (d *Decoder) decide() (known bool) {
	known = true
	beliefs := d.state.Beliefs
	for i, slot := range d.blockSlots {
		d.block[i] = bitcode.Decide(beliefs[slot])
		if beliefs[slot] == 0 {
			known = false
		}
	}
	return known
}

// Checks returns the number of parity checks in use.
func (d *Decoder) Checks() int { return len(d.layers) * d.config.Lifting }

// Unsatisfied returns how many of them the present decisions fail.
func (d *Decoder) Unsatisfied() int { return d.state.Unsatisfied(d.Checks()) }

// Message fills dst with the present decisions.
func (d *Decoder) Message(dst []uint8) {
	bitcode.MustFit(d, len(dst), d.CodedBits())
	d.decide()
	copy(dst, d.block)
}

// Posterior fills dst with the present LLR of each coded bit, in the order sent.
func (d *Decoder) Posterior(dst []float32) {
	bitcode.MustFit(d, d.MessageBits(), len(dst))
	for i, slot := range d.codedSlots {
		dst[i] = d.state.Beliefs[slot]
	}
}

// Extrinsic is Posterior less each bit's own input.
func (d *Decoder) Extrinsic(dst []float32) {
	d.Posterior(dst)
	for i, input := range d.input {
		dst[i] -= input
	}
}
