package converter

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gr-undertone/undertone/internal/channel"
)

// quantizer converts one rail. Its input and output are in units of the full scale.
type quantizer interface{ convert(value float64) float64 }

// midRise has 2^bits levels, evenly spread inside ±1, and none at zero.
type midRise struct{ step float64 }

func newMidRise(bits int) midRise { return midRise{math.Ldexp(2, -bits)} }

func (q midRise) convert(value float64) float64 {
	top := 1 - q.step/2
	return max(-top, min(top, (math.Floor(value/q.step)+0.5)*q.step))
}

// sigmaDelta feeds its quantiser's error back through (1 - 1/z)^order.
type sigmaDelta struct {
	midRise
	order            int
	last, beforeLast float64
}

func (q *sigmaDelta) convert(value float64) float64 {
	if q.order == 1 {
		value -= q.last
	} else {
		value -= 2*q.last - q.beforeLast
	}
	level := q.midRise.convert(value)
	// The integrators saturate, so the loop recovers from an overload at once.
	q.last, q.beforeLast = max(-q.step, min(q.step, level-value)), q.last
	return level
}

// successive is a SAR converter: a binary search with weights that miss their powers of two.
type successive struct{ weights []float64 }

// newSuccessive takes the error of the largest capacitor. One of half the area has √2 times its relative error.
func newSuccessive(bits int, mismatch float64, random *channel.Random) successive {
	weights := make([]float64, bits)
	for bit := range weights {
		weights[bit] = math.Ldexp(1+mismatch*math.Sqrt(math.Ldexp(1, bit))*deviate(random), -bit-1)
	}
	return successive{weights}
}

func (q successive) convert(value float64) (level float64) {
	nominal := 0.5
	for _, weight := range q.weights {
		sign := math.Copysign(1, value)
		value, level, nominal = value-sign*weight, level+sign*nominal, nominal/2
	}
	return level
}

// pipeline has stages of 1.5 bits, whose gains miss 2, and ends in a flash converter of up to 2 bits.
type pipeline struct {
	gains []float64
	flash midRise
}

func newPipeline(bits int, mismatch float64, random *channel.Random) pipeline {
	q := pipeline{gains: make([]float64, max(bits-2, 0)), flash: newMidRise(min(bits, 2))}
	for stage := range q.gains {
		q.gains[stage] = 2 * (1 + mismatch*deviate(random))
	}
	return q
}

func (q pipeline) convert(value float64) (level float64) {
	weight := 1.0
	for _, gain := range q.gains {
		digit := max(-1, min(1, math.Floor(2*value+0.5))) / 2
		value, level, weight = gain*(value-digit), level+weight*digit, weight/2
	}
	return level + weight*q.flash.convert(value)
}

func deviate(random *channel.Random) float64 {
	return distuv.Normal{Sigma: 1, Src: random}.Rand()
}

// gaussianLoading returns the full scale, in deviations, at which a mid-rise quantiser
// distorts a Gaussian signal least (Max, "Quantizing for Minimum Distortion").
func gaussianLoading(bits int) float64 {
	best, least := 0.0, math.Inf(1)
	for scale := 1.0; scale < 8; scale += 0.005 {
		if distortion := gaussianDistortion(bits, scale); distortion < least {
			best, least = scale, distortion
		}
	}
	return best
}

func gaussianDistortion(bits int, scale float64) float64 {
	const farTail = 40
	// cell integrates (x - level)² over the normal density.
	cell := func(from, to, level float64) float64 {
		normal := distuv.UnitNormal
		return (1+level*level)*(normal.Survival(from)-normal.Survival(to)) + (from-2*level)*normal.Prob(from) - (to-2*level)*normal.Prob(to)
	}
	step := math.Ldexp(2*scale, -bits)
	total := 2 * cell(scale-step, farTail, scale-step/2)
	if bits > 5 {
		return total + step*step/12
	}
	for i := range 1<<(bits-1) - 1 {
		from := float64(i) * step
		total += 2 * cell(from, from+step, from+step/2)
	}
	return total
}
