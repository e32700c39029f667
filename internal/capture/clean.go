package capture

import (
	"math"
	"slices"

	"github.com/gr-undertone/undertone/internal/simd"
)

// Levels of I or Q. Integers saved as floats stay under 2^31, and the square of
// an absurd sample is close to overflowing.
const (
	leastOrdinary = 1e-15
	mostOrdinary  = 1 << 31
	absurd        = 1e12
	mostUsable    = 1e33
	// convincing is how many samples show a capture's scale.
	convincing = 256
)

// cleaner replaces with 0 the samples that no radio gave. A capture that is huge
// throughout is only on an odd scale, and passes once that is plain.
type cleaner struct{ ordinary, huge, broken, replaced int64 }

func (c *cleaner) clean(samples []complex64) {
	for piece := range slices.Chunk(samples, 1024) {
		if energy := simd.SumSquares(piece); energy == 0 || (energy < absurd*absurd/2 && c.ordinary >= convincing) {
			continue
		}
		for i, sample := range piece {
			if !c.accepts(max(math.Abs(float64(real(sample))), math.Abs(float64(imag(sample))))) {
				piece[i] = 0
				c.replaced++
			}
		}
	}
}

func (c *cleaner) accepts(level float64) bool {
	switch {
	case level <= absurd:
		if level >= leastOrdinary && level <= mostOrdinary {
			c.ordinary++
		}
		return true
	case level < mostUsable:
		c.huge++
		return c.huge > convincing && c.ordinary+c.broken < convincing
	}
	c.broken++
	return false
}
