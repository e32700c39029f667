// Package converter models a DAC or an ADC at baseband: I and Q are each
// interpolated, quantised, filtered back to the signal's band and decimated.
//
// Only the quantiser's error goes through the decimating filter, and is then added
// to the input. So the filters add no delay or distortion of their own.
package converter

import (
	"cmp"
	"math"
	"slices"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

// Architecture is a kind of quantiser.
type Architecture string

// The architectures.
const (
	SigmaDelta Architecture = "sigma-delta"
	MidRise    Architecture = "mid-rise"
	Pipeline   Architecture = "pipeline"
	SAR        Architecture = "sar"
)

// Architectures names them all.
var Architectures = []string{string(SigmaDelta), string(MidRise), string(Pipeline), string(SAR)}

// Config describes a converter.
type Config struct {
	Architecture       Architecture
	Bits, Oversampling int
	// Order is that of the sigma-delta loop: 1, or 2 if unset.
	Order int
	// FullScale is the limit of I and of Q. At 0 it follows the input's power.
	FullScale float64
	// Mismatch is the relative deviation of a pipeline's gains, or of a SAR's largest capacitor.
	Mismatch float64
	Seed     uint64
}

// DefaultMismatch leaves a converter about 12 good bits.
const DefaultMismatch = 1e-4

const (
	// blockItems are converted at one full scale.
	blockItems = 256
	// reach is how many items each filter spans on either side.
	reach = 8
	// decayBlocks is how slowly the gain control follows a falling power.
	decayBlocks = 8
	// largestPower keeps the filters' sums inside a float32.
	largestPower = 1e60
)

// Converter converts a stream. No output bit depends on how the input is cut.
type Converter struct {
	// Clipped counts the quantiser's inputs beyond full scale, and Unusable the items that were not finite.
	Clipped, Unusable int64

	config                  Config
	rails                   [2]quantizer
	loading, power          float64
	interpolator, decimator *simd.Polyphase
	// pending starts reach items before the next block; errors starts 2·reach items before it.
	pending, errors, row []complex64
	// owed counts the items that have not come out, and lead the outputs from before the first item.
	owed, lead int
}

// New builds a converter.
func New(config Config) *Converter {
	config.Order = cmp.Or(config.Order, 2)
	ratio := config.Oversampling
	c := &Converter{config: config, loading: gaussianLoading(config.Bits), row: make([]complex64, blockItems)}
	random := channel.NewRandom(config.Seed, "converter")
	for rail := range c.rails {
		switch config.Architecture {
		case SigmaDelta:
			c.rails[rail] = &sigmaDelta{midRise: newMidRise(config.Bits), order: config.Order}
		case Pipeline:
			c.rails[rail] = newPipeline(config.Bits, config.Mismatch, random)
		case SAR:
			c.rails[rail] = newSuccessive(config.Bits, config.Mismatch, random)
		default:
			c.rails[rail] = newMidRise(config.Bits)
		}
	}
	if config.Architecture == SigmaDelta {
		// Shaping is worth some bits, and the loop needs room for the error that it feeds back.
		c.loading = gaussianLoading(config.Bits+min(config.Bits+1, 5)) * (1 + math.Ldexp(1, -config.Bits))
	}
	c.interpolator = simd.NewPolyphase(2*reach, ratio, func(index, phase int) float64 {
		return lowPass(float64(index-reach+1) - float64(phase)/float64(ratio))
	})
	c.decimator = simd.NewPolyphase(2*reach*ratio, 1, func(index, _ int) float64 {
		return lowPass(float64(index)/float64(ratio)-reach) / float64(ratio)
	})
	c.restart()
	return c
}

// lowPass is a sinc under a Hann window, at t items from its peak.
func lowPass(t float64) float64 {
	if t == 0 {
		return 1
	}
	return math.Sin(math.Pi*t) / (math.Pi * t) * (1 + math.Cos(math.Pi*t/reach)) / 2
}

func (c *Converter) restart() {
	c.pending = append(c.pending[:0], make([]complex64, reach)...)
	c.errors = make([]complex64, (2*reach+blockItems)*c.config.Oversampling)
	c.owed, c.lead, c.power = 0, reach, 0
	for _, rail := range c.rails {
		if loop, ok := rail.(*sigmaDelta); ok {
			loop.last, loop.beforeLast = 0, 0
		}
	}
}

// Process appends to dst the items that are ready. Up to 272 wait for more input, or for Flush.
func (c *Converter) Process(dst, src []complex64) []complex64 {
	for _, sample := range src {
		if !(linalg.Power(complex128(sample)) < largestPower) {
			sample = 0
			c.Unusable++
		}
		c.owed++
		dst = c.push(dst, sample)
	}
	return dst
}

// Flush appends the rest, and makes ready for a new stream.
func (c *Converter) Flush(dst []complex64) []complex64 {
	for c.owed > 0 {
		dst = c.push(dst, 0)
	}
	c.restart()
	return dst
}

func (c *Converter) push(dst []complex64, sample complex64) []complex64 {
	if c.pending = append(c.pending, sample); len(c.pending) < blockItems+2*reach {
		return dst
	}
	ratio := uint64(c.config.Oversampling)
	c.quantize(c.fullScale())
	c.decimator.Filter(c.row, c.errors, 0, ratio<<32)
	count := min(c.owed, blockItems-c.lead)
	for i := c.lead; i < c.lead+count; i++ {
		dst = append(dst, c.pending[i]+c.row[i])
	}
	c.owed, c.lead = c.owed-count, 0
	copy(c.errors, c.errors[blockItems*ratio:])
	c.pending = slices.Delete(c.pending, 0, blockItems)
	return dst
}

// fullScale is an ideal gain control: it sees the block ahead, rises at once and falls slowly.
func (c *Converter) fullScale() float64 {
	if c.config.FullScale > 0 {
		return c.config.FullScale
	}
	power, items := 0.0, c.pending[c.lead:min(c.lead+c.owed, len(c.pending))]
	for _, sample := range items {
		power += linalg.Power(complex128(sample)) / float64(len(items))
	}
	if power > 2*c.power {
		c.power = power
	}
	c.power += (power - c.power) / decayBlocks
	return max(c.loading*math.Sqrt(c.power/2), math.SmallestNonzeroFloat64)
}

// quantize writes the error of the next block, at the quantiser's rate, to the end of errors.
func (c *Converter) quantize(scale float64) {
	ratio := c.config.Oversampling
	fresh := c.errors[2*reach*ratio:]
	for phase := range ratio {
		c.interpolator.Filter(c.row, c.pending[1:], uint64(2*phase+1)<<31/uint64(ratio), 1<<32)
		for i, sample := range c.row {
			fresh[i*ratio+phase] = sample
		}
	}
	miss := func(rail int, value float32) float32 {
		relative := float64(value) / scale
		if math.Abs(relative) > 1 {
			c.Clipped++
		}
		return float32(c.rails[rail].convert(relative)*scale - float64(value))
	}
	for i, sample := range fresh {
		fresh[i] = complex(miss(0, real(sample)), miss(1, imag(sample)))
	}
}
