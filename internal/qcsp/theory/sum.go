package theory

import (
	"math"
	"math/cmplx"
)

// masses is a distribution on the grid.
type masses []float64

// tilt returns the distribution weighted by exp(c x), the log of that weight's mean, and its own mean and variance.
func (m masses) tilt(c float64) (tilted masses, logScale, mean, variance float64) {
	tilted, logScale = make(masses, len(m)), math.Inf(-1)
	for i, mass := range m {
		tilted[i] = math.Log(mass) + c*float64(i)*gridStep
		logScale = max(logScale, tilted[i])
	}
	total := 0.0
	for i := range tilted {
		tilted[i] = math.Exp(tilted[i] - logScale)
		total += tilted[i]
	}
	for i := range tilted {
		tilted[i] /= total
		mean += tilted[i] * float64(i) * gridStep
	}
	for i, mass := range tilted {
		variance += mass * (float64(i)*gridStep - mean) * (float64(i)*gridStep - mean)
	}
	return tilted, logScale + math.Log(total), mean, variance
}

func (m masses) logCharacteristic(t float64) complex128 {
	sum, turn := complex(0, 0), cmplx.Rect(1, t*gridStep)
	for i := len(m) - 1; i >= 0; i-- {
		sum = sum*turn + complex(m[i], 0)
	}
	return cmplx.Log(sum)
}

// sum is the score: the first symbol's largest magnitude and those of more others, all independent (4.25).
type sum struct {
	first, other masses
	more         float64
}

func (s sum) tilt(c float64) (tilted sum, logScale, mean, variance float64) {
	first, firstScale, firstMean, firstVariance := s.first.tilt(c)
	other, logScale, mean, variance := s.other.tilt(c)
	return sum{first, other, s.more}, firstScale + s.more*logScale, firstMean + s.more*mean, firstVariance + s.more*variance
}

// maxTilt reaches further into either tail than the grid does.
const maxTilt = 30

// saddle returns the tilt that moves the mean to a level.
func (s sum) saddle(level float64) (c float64) {
	for range 40 {
		_, _, mean, variance := s.tilt(c)
		next := min(max(c+min(max((level-mean)/variance, -2), 2), -maxTilt), maxTilt)
		if math.Abs(next-c)*math.Sqrt(variance) < 0.05 {
			break
		}
		c = next
	}
	return c
}

// at returns the chances that the sum is below and above a level, and its density there.
//
// It inverts the Laplace transform along a line through the saddle point. Unlike
// a convolution by FFT, that keeps its relative precision far into the tails.
func (s sum) at(level float64) (below, above, density float64) {
	_, _, mean, variance := s.tilt(0)
	c := s.saddle(level)
	if clearance := 1.5 / math.Sqrt(variance); math.Abs(c) < clearance { // of the pole at 0
		c = math.Copysign(clearance, level-mean)
	}
	tilted, logScale, _, tiltedVariance := s.tilt(c)
	step := 2 * math.Pi / (25*math.Sqrt(max(variance, tiltedVariance)) + math.Abs(level-mean))
	tail, bound := 0.0, math.Exp(logScale-c*level)
	for t := step / 2; t < math.Pi/gridStep && bound > 1e-300; t += step {
		term := cmplx.Exp(tilted.first.logCharacteristic(t) + complex(s.more, 0)*tilted.other.logCharacteristic(t) - complex(0, t*level))
		if !(cmplx.Abs(term) > 1e-12) {
			break
		}
		tail += bound * step / math.Pi * real(term/complex(c, t))
		density += bound * step / math.Pi * real(term)
	}
	if tail = min(math.Abs(tail), 1); c < 0 {
		return tail, 1 - tail, max(density, 0)
	}
	return 1 - tail, tail, max(density, 0)
}
