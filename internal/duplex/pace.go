package duplex

import "math"

// Lengths in samples of a transmitter that is on.
const (
	shortestMemory = 1 << 10
	longestMemory  = 1 << 21
	// settledAge is when a fit may start to skip blocks.
	settledAge = 1 << 16
	// busyMemory is the memory at which the echo moves so fast that no block is skipped.
	busyMemory = 1 << 12
	// fitBudget is the complex products per sample that a settled fit may spend on its matrix.
	fitBudget = 64
)

// pace decides how long a block fit remembers, which blocks it sees and when it solves.
type pace struct {
	config    *Config
	weights   int
	leastDuty float64
	learned   float64 // the memory, unless the user sets it
	age       int
	elapsed   int // samples since the last solve
	fitted    int // blocks since the last solve
	dither    float64
}

func newPace(config *Config, m *model) pace {
	cost := float64(len(m.terms) * len(m.weights))
	return pace{config: config, weights: len(m.weights), leastDuty: min(max(fitBudget/cost, 1.0/32), 1), learned: longestMemory}
}

func (p *pace) memory() float64 {
	if forgetting := p.config.Forgetting; forgetting > 0 {
		return 1 / math.Abs(math.Log(forgetting))
	}
	return p.learned
}

func (p *pace) duty() float64 {
	switch {
	case p.age < settledAge:
		return 1
	case p.config.Duty > 0:
		return p.config.Duty
	}
	return min(max(p.leastDuty, busyMemory/p.memory()), 1)
}

// admit counts a block and reports whether to fit it. Steps of the golden ratio
// spread the chosen blocks evenly, and never lock to a periodic reference.
func (p *pace) admit() bool {
	p.age += blockLength
	p.elapsed += blockLength
	_, p.dither = math.Modf(p.dither + math.Phi)
	if p.dither >= p.duty() {
		return false
	}
	p.fitted++
	return true
}

// due reports whether to solve: when the data have grown by an eighth, and often
// enough to notice a change, but no more often than a large model can afford.
func (p *pace) due() bool {
	grown := float64(p.elapsed) >= min(float64(p.age), p.memory())/8
	if p.age < settledAge || p.config.Forgetting > 0 {
		return grown || p.fitted >= 16+p.weights/8
	}
	affordable := p.weights * p.weights / 4096
	return p.fitted >= affordable && (grown || p.fitted >= 16 || p.elapsed >= settledAge)
}

// solved returns the factor by which the past fades, and starts a new interval.
func (p *pace) solved() float64 {
	factor := math.Exp(-float64(p.elapsed) / p.memory())
	p.elapsed, p.fitted = 0, 0
	return factor
}

// observe adjusts the memory by the cosine between successive steps of the weights.
// Steps that chase noise are unrelated; steps that agree are lagging behind the echo.
// overlap is their product, in units of the noise variance.
func (p *pace) observe(agreement, overlap float64) {
	const tolerated, worthTime = 0.15, 0.05
	// A short memory costs a settled fit time, which it spends only on a lag that is this share of the residual.
	stride := float64(p.elapsed) / min(p.learned, float64(p.age))
	lag := overlap / (stride * float64(p.fitted*blockLength))
	if p.age >= settledAge && p.config.Duty == 0 && p.duty() > 1.1*p.leastDuty && lag < worthTime {
		agreement = min(agreement, 0)
	}
	if agreement > 0.5 {
		p.learned = min(p.learned, 4*float64(p.age)) // a memory far beyond the data would take many steps to matter
	}
	change := (tolerated - agreement) * (0.5 + 2*max(agreement, 0))
	p.learned = min(max(p.learned*math.Exp(change), shortestMemory), longestMemory)
}
