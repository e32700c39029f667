// Package sequence designs and measures the two sequences of a QCSP waveform:
// the spreading sequence, whose rotations are the symbols, and the over-modulation.
//
// The searches use only integers, so a seed gives the same sequence on every machine.
package sequence

import (
	"fmt"
	"math/rand/v2"
)

// The least and the greatest length of a spreading sequence.
const (
	MinChips = 4
	MaxChips = 4096
)

func checkChips(q int) error {
	if q < MinChips || q > MaxChips || q&(q-1) != 0 {
		return fmt.Errorf("a spreading sequence has a power of two from %d to %d chips, not %d", MinChips, MaxChips, q)
	}
	return nil
}

// Distances say how alike a sequence and its rotations are, by the correlations
// theta(k) for k from 1 to q-1. They are those of (3.12) in Saied, "Quasi-Cyclic
// Short Packet (QCSP) Transmission for IoT".
type Distances struct {
	// Least, Mean and Greatest are of |theta|. Greatest is the thesis's L-infinity.
	Least, Greatest int
	Mean            float64
	// L1 and L2 are the sums of |theta| and of its square, over q. The thesis's
	// formula divides by q-1, but its Table 3.5 by q.
	L1, L2 float64
	// Sum is that of the chips: 0 in a balanced sequence.
	Sum int
}

// Measure returns the distances of a sequence of 2 or more signs.
func Measure(signs []float32) Distances {
	q, chips := len(signs), convert[int32](signs)
	d := Distances{Least: q}
	for _, theta := range cyclicCorrelation(chips, chips)[1:] {
		size := int(max(theta, -theta))
		d.Least, d.Greatest = min(d.Least, size), max(d.Greatest, size)
		d.L1, d.L2 = d.L1+float64(size), d.L2+float64(size*size)
	}
	for _, chip := range chips {
		d.Sum += int(chip)
	}
	d.Mean, d.L1, d.L2 = d.L1/float64(q-1), d.L1/float64(q), d.L2/float64(q)
	return d
}

// cyclicCorrelation returns, for each k, the sum over i of a[i] * b[(i+k) mod q].
func cyclicCorrelation(a, b []int32) []int32 {
	q := len(a)
	sums, twice := make([]int32, q), append(b[:q:q], b...)
	for k := range sums {
		sums[k] = dot(a, twice[k:])
	}
	return sums
}

func dot(a, b []int32) (sum int32) {
	for i, other := range b[:len(a)] {
		sum += a[i] * other
	}
	return sum
}

func convert[To, From int32 | float32](values []From) []To {
	converted := make([]To, len(values))
	for i, value := range values {
		converted[i] = To(value)
	}
	return converted
}

func randomSigns(random *rand.Rand, count int) []int32 {
	signs := make([]int32, count)
	for i := range signs {
		signs[i] = int32(2*random.IntN(2) - 1)
	}
	return signs
}
