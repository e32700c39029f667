package picture

import (
	"math"

	"github.com/gr-undertone/undertone/internal/chart"
)

// maxBuckets is about two for each pixel.
const maxBuckets = 1200

// envelope keeps the highest point in each stretch of a capture. The stretches widen as the capture grows.
type envelope struct {
	width   float64
	buckets [maxBuckets]*[2]float64
}

func (e *envelope) add(sample, value float64) {
	if math.IsNaN(sample + value - value) {
		return
	}
	for sample >= maxBuckets*e.width {
		narrow := e.buckets
		e.width, e.buckets = 2*e.width, [maxBuckets]*[2]float64{}
		for _, point := range narrow {
			if point != nil {
				e.add(point[0], point[1])
			}
		}
	}
	if bucket := &e.buckets[int(max(sample, 0)/e.width)]; *bucket == nil || value > (*bucket)[1] {
		*bucket = &[2]float64{sample, value}
	}
}

func (e *envelope) curve() (curve chart.Curve) {
	for _, point := range e.buckets {
		if point != nil {
			curve.X, curve.Y = append(curve.X, point[0]), append(curve.Y, point[1])
		}
	}
	return curve
}
