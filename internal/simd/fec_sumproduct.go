package simd

import "math"

// replyFloor is the least likelihood in a reply, whose sum is q. Anything
// smaller is the transform's rounding noise, and may even be negative.
func replyFloor(q int) float32 { return float32(q) * 0x1p-24 }

// SumProduct updates a check's links by belief propagation. Each In must be positive.
func SumProduct(c *Check[float32]) {
	links, degree := &c.addresses[0], len(c.addresses)
	switch level := fecLevel(c.q); {
	case level == AVX512 && degree == 3:
		sumProductOf3AVX512(links)
	case level == AVX512 && degree == 4:
		sumProductOf4AVX512(links)
	case level == AVX512:
		sumProductAVX512(links, degree, &c.scratch[0])
	case level == AVX2:
		sumProductAVX2(links, degree, &c.scratch[0])
	default:
		sumProductPortable(c)
	}
}

// sumProductPortable keeps link i's spectrum in slot 2i, and the product of the others' in slot 2i+1.
func sumProductPortable(c *Check[float32]) {
	for i, link := range c.links {
		spectrum := c.slot(2 * i)
		copy(spectrum, link.In)
		hadamard(spectrum)
		scale := 1 / spectrum[0]
		for v := range spectrum {
			spectrum[v] *= scale
		}
	}
	last := len(c.links) - 1
	copy(c.slot(3), c.slot(0))
	for i := 1; i < last; i++ {
		multiplyMessages(c.slot(2*i+3), c.slot(2*i+1), c.slot(2*i))
	}
	after := c.slot(1)
	copy(after, c.slot(2*last))
	for i := last - 1; i > 0; i-- {
		multiplyMessages(c.slot(2*i+1), c.slot(2*i+1), after)
		multiplyMessages(after, after, c.slot(2*i))
	}
	floor, indexBits := replyFloor(c.q), uint32(c.q-1)
	for i, link := range c.links {
		reply, best := c.slot(2*i+1), uint32(0)
		hadamard(reply)
		for v, likelihood := range reply {
			if likelihood < floor {
				likelihood = floor
			}
			best = max(best, math.Float32bits(likelihood*link.In[v])&^indexBits|uint32(v))
			reply[v] = likelihood * link.Prior[v]
		}
		if link.Decision != nil {
			*link.Decision = uint8(best & indexBits)
		}
		link.Permutation.Floats(link.Out, reply)
	}
}

func multiplyMessages(dst, a, b []float32) {
	for v := range dst {
		dst[v] = a[v] * b[v]
	}
}

// hadamard is the Walsh-Hadamard transform of 4 or more values, in place and unscaled.
func hadamard(x []float32) {
	for i := 0; i+4 <= len(x); i += 4 {
		four := (*[4]float32)(x[i:])
		a, b, c, d := four[0]+four[1], four[0]-four[1], four[2]+four[3], four[2]-four[3]
		four[0], four[1], four[2], four[3] = a+c, b+d, a-c, b-d
	}
	for step := 4; step < len(x); step *= 2 {
		for i := 0; i < len(x); i += 2 * step {
			low, high := x[i:][:step], x[i+step:][:step]
			for j := range low {
				low[j], high[j] = low[j]+high[j], low[j]-high[j]
			}
		}
	}
}
