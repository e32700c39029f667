// Package pulse shapes chips into samples.
package pulse

import "math"

// RootRaisedCosine returns the pulse at t chips from its peak, for a roll-off
// from 0 to 1. The integral of its square is 1.
func RootRaisedCosine(t, rollOff float64) float64 {
	// Nearer than this to a removable singularity, the limit is more exact than the formula.
	const near = 1e-8
	x := 4 * rollOff * t
	switch {
	case math.Abs(t) < near:
		return 1 - rollOff + 4*rollOff/math.Pi
	case math.Abs(1-x*x) < near:
		sin, cos := math.Sincos(math.Pi / (4 * rollOff))
		return rollOff / math.Sqrt2 * ((1+2/math.Pi)*sin + (1-2/math.Pi)*cos)
	}
	return (math.Sin(math.Pi*t*(1-rollOff)) + x*math.Cos(math.Pi*t*(1+rollOff))) / (math.Pi * t * (1 - x*x))
}
