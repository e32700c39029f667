package simd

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
		sumProductInSteps(c)
	}
}

// sumProductInSteps keeps link i's spectrum in slot 2i, and the product of the others' in slot 2i+1.
func sumProductInSteps(c *Check[float32]) {
	for i := range c.links {
		spectrum := c.slot(2 * i)
		hadamard(spectrum, c.links[i].In)
		scaleMessage(spectrum, 1/spectrum[0])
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
	for i := range c.links {
		reply := c.slot(2*i + 1)
		hadamard(reply, reply)
		deliver(&c.links[i], reply)
	}
}
