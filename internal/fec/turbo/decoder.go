package turbo

import (
	"cmp"
	"slices"

	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/simd"
)

// DefaultIterations is the cap when none is given.
const DefaultIterations = 8

const (
	// extrinsicScale tempers max-log-MAP's optimism: Vogt and Finger, "Improving the max-log-MAP turbo decoder".
	extrinsicScale = 0.75
	inputLimit     = 1e4
	// fillerWeight is a filler's LLR over the mean magnitude. A fixed large one would round the others away.
	fillerWeight = 64
	// trustedCRC is the least width at which a CRC alone may stop the iterations.
	trustedCRC = 16
)

// Options configures a decoder. The zero value is the default.
type Options struct {
	// Iterations caps Decode. Each runs both constituent decoders.
	Iterations int
}

// Decoder is a max-log-MAP [bitcode.SoftDecoder]. It is blind to the scale of the LLRs.
type Decoder struct {
	*Code
	options Options
	// heard has an LLR for each bit of the codeword.
	heard, posterior []float32
	// received has one for each coded bit.
	received []float32
	// inputs is what each constituent decoder was last told of its inputs, and extrinsic what it said.
	inputs, extrinsic [2][]float32
	forward, backward []simd.StateMetrics
	block             []uint8
}

// NewDecoder returns a decoder of the code.
func (c *Code) NewDecoder(options Options) *Decoder {
	options.Iterations = cmp.Or(options.Iterations, DefaultIterations)
	size := c.config.BlockBits
	d := &Decoder{
		Code: c, options: options, block: make([]uint8, size), received: make([]float32, len(c.sent)),
		heard: make([]float32, c.codewordBits()), posterior: make([]float32, c.codewordBits()),
		forward: make([]simd.StateMetrics, size+1), backward: make([]simd.StateMetrics, size+1),
	}
	for i := range d.inputs {
		d.inputs[i], d.extrinsic[i] = make([]float32, size), make([]float32, size)
	}
	for state := 1; state < simd.TurboStates; state++ {
		d.forward[0][state] = simd.Unreachable
	}
	return d
}

// Decode stops when the CRC passes. With a short CRC or none, the two constituent decoders must also agree.
func (d *Decoder) Decode(message []uint8, llr []float32) (result bitcode.Result) {
	bitcode.MustFit(d, len(message), len(llr))
	d.load(llr)
	check := d.config.CRC
	for result.Iterations < d.options.Iterations {
		result.Iterations++
		agreed, known := d.iterate()
		result.OK = known && (agreed || check != nil) && check.Passes(d.block)
		if result.OK && (agreed || check.Width() >= trustedCRC) {
			break
		}
	}
	copy(message, d.block[d.fillers:])
	return result
}

func (d *Decoder) load(llr []float32) {
	heard := d.heard
	clear(heard)
	for i, place := range d.sent {
		value := bitcode.Limit(llr[i], inputLimit)
		d.received[i] = value
		heard[place] += value
	}
	if d.fillers > 0 {
		var total float32
		for _, llr := range heard {
			total += bitcode.Magnitude(llr)
		}
		certain := fillerWeight * total / float32(min(len(llr), len(heard)))
		for i := range d.fillers {
			heard[i], parities(heard, 0)[i] = certain, certain
		}
	}
	copy(d.inputs[0], heard)
}

// iterate runs both decoders and fills the block. It reports whether they agree, and whether
// anything is known of every bit: silence would otherwise pass for the codeword of zeros.
func (d *Decoder) iterate() (agreed, known bool) {
	heard, block, posterior := d.heard, d.block, d.posterior
	first, second := d.inputs[0], d.inputs[1]
	fromFirst, fromSecond := d.extrinsic[0], d.extrinsic[1]
	d.constituent(0)
	for i, from := range d.permutation {
		second[i] = heard[from] + extrinsicScale*fromFirst[from]
	}
	d.constituent(1)
	var differences uint8
	for i, from := range d.permutation {
		belief := second[i] + fromSecond[i]
		bit := bitcode.Decide(belief)
		differences |= bit ^ bitcode.Decide(first[from]+fromFirst[from])
		posterior[from], block[from] = belief, bit
		first[from] = heard[from] + extrinsicScale*fromSecond[i]
	}
	return differences == 0, !slices.Contains(posterior[:len(block)], 0)
}

func (d *Decoder) constituent(encoder int) {
	for state := range uint8(simd.TurboStates) {
		d.backward[len(d.block)][state], _ = d.finish(encoder, state)
	}
	simd.MaxLogMAP(d.extrinsic[encoder], d.inputs[encoder], parities(d.heard, encoder), d.forward, d.backward)
}

// finish returns the metric and the bits of the one tail that leads from a state.
func (d *Decoder) finish(encoder int, state uint8) (metric float32, bits [tailBits]uint8) {
	terminate(bits[:], state)
	for i, llr := range tail(d.heard, encoder) {
		metric += signed(llr, bits[i])
	}
	return metric, bits
}

func signed(llr float32, bit uint8) float32 { return llr * float32(1-2*int(bit)) }
