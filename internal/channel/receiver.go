package channel

import "math"

// impulses strikes each sample with the same probability, at a random phase.
type impulses struct {
	random *Random
	rate   float64
	wait   int64 // samples before the next one
}

func newImpulses(random *Random, rate float64) *impulses {
	p := &impulses{random: random, rate: rate}
	p.wait = p.drawWait()
	return p
}

func (p *impulses) drawWait() int64 {
	return int64(min(math.Log(p.random.Uniform())/math.Log1p(-p.rate), 1<<60))
}

func (p *impulses) add(samples []complex64, amplitude float32) {
	for ; p.wait < int64(len(samples)); p.wait += 1 + p.drawWait() {
		samples[p.wait] += scaled(p.random.Phasor(), amplitude)
	}
	p.wait -= int64(len(samples))
}

// gainSteps is an AGC that picks a new gain now and then, for all antennas at once.
type gainSteps struct {
	random    *Random
	rangeDB   float64
	interval  float64
	width     int
	gain      float32
	remaining int // samples at this gain
}

func (g *gainSteps) apply(samples []complex64) {
	for len(samples) > 0 {
		if g.remaining == 0 {
			g.gain = float32(Amplitude((g.random.Uniform() - 0.5) * g.rangeDB))
			g.remaining = g.width * int(math.Ceil((0.5+g.random.Uniform())*g.interval))
		}
		count := min(len(samples), g.remaining)
		scale(samples[:count], g.gain)
		samples, g.remaining = samples[count:], g.remaining-count
	}
}

func scale(samples []complex64, gain float32) {
	if gain == 1 {
		return
	}
	for i, sample := range samples {
		samples[i] = scaled(sample, gain)
	}
}

func addImage(samples []complex64, gain complex64) {
	for i, sample := range samples {
		samples[i] += times(complex(real(sample), -imag(sample)), gain)
	}
}

func addConstant(samples []complex64, value complex64) {
	for i := range samples {
		samples[i] += value
	}
}

func clip(samples []complex64, limit float32) {
	for i, sample := range samples {
		samples[i] = complex(min(max(real(sample), -limit), limit), min(max(imag(sample), -limit), limit))
	}
}

// quantise rounds I and Q to the levels of a two's-complement converter.
func quantise(samples []complex64, bits int, step float64) {
	half := float64(int64(1) << (bits - 1))
	level := func(value float32) float32 {
		return float32(step * min(max(math.RoundToEven(float64(value)/step), -half), half-1))
	}
	for i, sample := range samples {
		samples[i] = complex(level(real(sample)), level(imag(sample)))
	}
}
