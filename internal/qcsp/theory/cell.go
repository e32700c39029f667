package theory

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/integrate/quad"
)

// Offsets say where a frame lies from the cell of the grid that scores it.
type Offsets struct {
	// Chips and Rotation, in radians per symbol, are fixed errors.
	Chips    int
	Rotation float64
	// GridChips and GridRotation are the size of a cell. The frame lies anywhere in it, on top of those.
	GridChips    int
	GridRotation float64
}

// weighted is a node of a quadrature.
type weighted struct{ value, weight float64 }

// quadratureNodes average a miss rate over one side of a cell to within a percent.
const quadratureNodes = 6

// uniform returns nodes for the magnitude of a value within width/2 of the centre.
func uniform(centre, width float64) (nodes []weighted) {
	if width == 0 {
		return []weighted{{math.Abs(centre), 1}}
	}
	low, count := centre-width/2, 2*quadratureNodes
	if centre == 0 {
		low, count = 0, quadratureNodes
	}
	for i := range count {
		x, weight := quad.Legendre{}.FixedLocationSingle(count, i, low, centre+width/2)
		nodes = append(nodes, weighted{math.Abs(x), weight / (centre + width/2 - low)})
	}
	return nodes
}

func (o Offsets) delays() (nodes []weighted) {
	if o.GridChips > 4*quadratureNodes {
		return uniform(float64(o.Chips), float64(o.GridChips))
	}
	size := max(o.GridChips, 1)
	weights := make([]float64, max(o.Chips, -o.Chips)+size)
	for i := range size {
		delay := o.Chips + i - (size-1)/2
		weights[max(delay, -delay)] += 1 / float64(size)
	}
	for delay, weight := range weights {
		if weight > 0 {
			nodes = append(nodes, weighted{float64(delay), weight})
		}
	}
	return nodes
}

// Draw returns one frame's errors.
func (o Offsets) Draw(random *rand.Rand) (chips int, rotation float64) {
	size := max(o.GridChips, 1)
	return o.Chips + random.IntN(size) - (size-1)/2, o.Rotation + (random.Float64()-0.5)*o.GridRotation
}

// levels is how finely a noiseless correlation, from 0 to q, is resolved.
const levels = 128

// window is the q correlations of one symbol period without noise: how many lie at each level.
type window struct {
	counts [levels + 1]float64
	weight float64
	peaks  []peak
}

// peak is a symbol's own correlation. Side lobes carry its noise to the others.
type peak struct {
	level int
	// coupling sums, over the other correlations, the side lobe times their product with the peak; each over q.
	coupling float64
}

// cell is what the detector sees at one error of time and frequency.
type cell struct {
	// The first period has no symbol before it.
	first, other []window
	weight       float64
}

// symbolPairs are sampled from the q^2 of (4.21). Each is taken with both signs
// of the over-modulation, which cancels most of the sampling error.
const symbolPairs = 16

// correlator computes windows for one sequence.
type correlator struct {
	sequence []float32
	fft      *fourier.CmplxFFT
	spectrum []complex128
	// The sequence's side lobes are either removed or kept; the others are zeros.
	removed, kept []complex128
}

// newCorrelator takes the sequence's rotations as orthogonal if ideal: their side lobes are then taken out.
func newCorrelator(sequence []float32, ideal bool) *correlator {
	q := len(sequence)
	c := &correlator{sequence: sequence, fft: fourier.NewCmplxFFT(q), removed: make([]complex128, q)}
	chips := make([]complex128, q)
	for i, chip := range sequence {
		chips[i] = complex(float64(chip), 0)
	}
	c.spectrum = c.fft.Coefficients(nil, chips)
	c.kept = c.correlate(chips)
	if c.kept[0] = 0; ideal {
		c.removed, c.kept = c.kept, c.removed
	}
	return c
}

// likeness is the mean square of the correlation coefficient between the noise of two rotations.
func (c *correlator) likeness() (mean float64) {
	q := float64(len(c.kept))
	for _, lobe := range c.kept {
		mean += real(lobe) * real(lobe) / (q * q * (q - 1))
	}
	return mean
}

// correlate is (3.21).
func (c *correlator) correlate(chips []complex128) []complex128 {
	sums := c.fft.Coefficients(nil, chips)
	for i := range sums {
		sums[i] *= cmplx.Conj(c.spectrum[i]) / complex(float64(len(sums)), 0)
	}
	return c.fft.Sequence(sums, sums)
}

// part returns the correlations of the chips from..to of one symbol (4.13, 4.14).
func (c *correlator) part(shift, from, to int, rotation float64) []complex128 {
	q := len(c.sequence)
	chips := make([]complex128, q)
	for n := from; n < to; n++ {
		chips[n] = cmplx.Rect(float64(c.sequence[(n-shift+q)%q]), rotation*float64(n)/float64(q))
	}
	sums := c.correlate(chips)
	share := sums[shift] / complex(float64(q), 0)
	for s := range sums {
		sums[s] -= share * c.removed[(s-shift+q)%q]
	}
	return sums
}

// window adds two symbols' parts. It splits each correlation between two levels so that its power is kept.
func (c *correlator) window(current, earlier []complex128, sign, weight float64, peaks ...int) window {
	q := len(current)
	w, sums := window{weight: weight}, make([]complex128, q)
	for s := range sums {
		sums[s] = (current[s] + complex(sign, 0)*earlier[s]) / complex(float64(q), 0)
		level := min(cmplx.Abs(sums[s]), 1) * levels
		lower := min(math.Floor(level), levels-1)
		upper := (level*level - lower*lower) / (2*lower + 1)
		w.counts[int(lower)] += 1 - upper
		w.counts[int(lower)+1] += upper
	}
	for _, shift := range slices.Compact(peaks) {
		p := peak{level: min(int(cmplx.Abs(sums[shift])*levels), levels-1)}
		for s, sum := range sums {
			p.coupling += real(c.kept[(s-shift+q)%q]) / float64(q) * real(sum*cmplx.Conj(sums[shift]))
		}
		if p.coupling != 0 {
			w.peaks = append(w.peaks, p)
		}
	}
	return w
}

func (c *correlator) cell(delay int, rotation, weight float64) cell {
	q, random := len(c.sequence), rand.New(rand.NewPCG(1, 1))
	result, pairs := cell{weight: weight}, symbolPairs
	if delay == 0 && rotation == 0 {
		pairs = 1 // all are alike
	}
	for pair := range pairs + 1 {
		shift := random.IntN(q)
		before, share := (shift+1+random.IntN(q-1))%q, float64(q-1)/float64(q*pairs)
		if pair == pairs {
			before, share = shift, 1/float64(q) // the same symbol twice
		}
		current, earlier := c.part(shift, delay, q, rotation), c.part(before, 0, delay, rotation)
		result.first = append(result.first, c.window(current, earlier, 0, share, shift))
		result.other = append(result.other, c.window(current, earlier, 1, share/2, shift, before), c.window(current, earlier, -1, share/2, shift, before))
	}
	return result
}
