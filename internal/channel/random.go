package channel

import (
	"math"
	"sync"
)

// Random is a fast seeded generator: SplitMix64 (Steele, Lea and Flood), with
// Marsaglia and Tsang's ziggurat for Gaussian noise. It is a rand.Source.
type Random struct{ state uint64 }

const golden = 0x9e3779b97f4a7c15

func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// NewRandom returns a generator. Two purposes with one seed are independent.
func NewRandom(seed uint64, purpose string) *Random {
	state := mix(seed + golden)
	for _, letter := range purpose {
		state = mix(state + golden + uint64(letter))
	}
	return &Random{state}
}

// Uint64 returns 64 random bits.
func (r *Random) Uint64() uint64 {
	r.state += golden
	return mix(r.state)
}

// Uniform returns a number between 0 and 1, and never 0.
func (r *Random) Uniform() float64 { return float64(r.Uint64()>>11+1) / (1 << 53) }

// Phasor returns a point on the unit circle.
func (r *Random) Phasor() complex64 { return phasor(r.Uint64()) }

// A draw of 32 bits is a layer's number below a signed position within it.
const (
	layerBits = 10
	layers    = 1 << layerBits
	// tailStart makes the layers' areas equal.
	tailStart = 4.038849846109505
	halfRange = 1 << 31
)

type ziggurat struct {
	// step is a layer's width per unit of position. A position under inner lies wholly under the curve.
	step   [layers]float32
	inner  [layers]uint32
	height [layers + 1]float64
}

func bell(x float64) float64 { return math.Exp(-x * x / 2) }

var gaussianLayers = sync.OnceValue(func() *ziggurat {
	z := new(ziggurat)
	area := tailStart*bell(tailStart) + math.Sqrt(math.Pi/2)*math.Erfc(tailStart/math.Sqrt2)
	width := area / bell(tailStart)
	for layer := range layers {
		z.height[layer+1] = z.height[layer] + area/width
		above := math.Sqrt(max(-2*math.Log(z.height[layer+1]), 0))
		z.step[layer], z.inner[layer] = float32(width/halfRange), uint32(above/width*halfRange)
		width = above
	}
	return z
})

// try returns a draw's point, and whether it is sure to be under the curve, as 99.6% are.
func (z *ziggurat) try(draw uint32) (x float32, inside bool) {
	layer, position := draw%layers, int32(draw&^(layers-1)|layers/2)
	return float32(position) * z.step[layer], uint32((position^position>>31)-position>>31) < z.inner[layer]
}

func (r *Random) settle(z *ziggurat, draw uint32) float32 {
	for ; ; draw = uint32(r.Uint64()) {
		x, inside := z.try(draw)
		switch layer := draw % layers; {
		case inside:
			return x
		case layer == 0:
			return float32(math.Copysign(r.tail(), float64(x)))
		case z.height[layer]+r.Uniform()*(z.height[layer+1]-z.height[layer]) < bell(float64(x)):
			return x
		}
	}
}

func (r *Random) tail() float64 {
	for {
		if excess := -math.Log(r.Uniform()) / tailStart; -2*math.Log(r.Uniform()) > excess*excess {
			return tailStart + excess
		}
	}
}

// AddNoise adds white circular Gaussian noise with that variance per sample.
func (r *Random) AddNoise(samples []complex64, variance float64) {
	z, deviation, state := gaussianLayers(), float32(math.Sqrt(variance/2)), r.state
	for i, sample := range samples {
		state += golden
		draw := mix(state)
		low, high := uint32(draw), uint32(draw>>32)
		re, reInside := z.try(low)
		im, imInside := z.try(high)
		if !reInside || !imInside {
			r.state = state
			re, im = r.settle(z, low), r.settle(z, high)
			state = r.state
		}
		samples[i] = complex(real(sample)+deviation*re, imag(sample)+deviation*im)
	}
	r.state = state
}
