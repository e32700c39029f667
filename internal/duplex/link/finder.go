package link

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mathext"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

const (
	// falseAlarms is how often noise passes the threshold, at one time and one frequency.
	falseAlarms = 1e-6
	// binsPerCycle is how many frequencies are tried for each cycle that they turn the sync word by.
	binsPerCycle = 3
	// blockSymbols is how many starts are correlated at once.
	blockSymbols = simd.FilterStep
)

// finder correlates with the sync word at each carrier offset. A start's score is the share of
// the input's energy that two neighbouring paths explain, so it needs no gain and no noise level.
type finder struct {
	// rate is the samples a symbol, and spread how many of them after a first alarm the best start may lie.
	rate, spread      int
	spacing, boundary float64
	// filters has the conjugate of the sync word at each frequency, from the lowest up.
	filters        [][]complex64
	input, outputs simd.Planar
	energies       []float32
	// For each start in the block: the best score, and the filter that gave it.
	scores []float32
	bins   []int
}

// alarm is where a frame may start.
type alarm struct {
	// at is the sample nearest to its strongest path's first symbol, which lies fraction later.
	at                  int
	fraction, frequency float64
}

func newFinder(sync []complex128, rate, taps int, maxFrequency float64) *finder {
	f := &finder{
		rate: rate, spread: taps * rate, spacing: 1 / float64(binsPerCycle*len(sync)),
		boundary: mathext.InvRegIncBeta(2, float64(len(sync)-2), 1-falseAlarms),
		input:    simd.NewPlanar(blockSymbols + len(sync)), outputs: simd.NewPlanar(blockSymbols), energies: make([]float32, blockSymbols),
		scores: make([]float32, (blockSymbols-1)*rate), bins: make([]int, (blockSymbols-1)*rate),
	}
	side := int(math.Round(maxFrequency / f.spacing))
	for bin := -side; bin <= side; bin++ {
		filter := make([]complex64, len(sync))
		for i, symbol := range sync {
			filter[i] = complex64(cmplx.Conj(symbol * cmplx.Rect(1, 2*math.Pi*float64(bin*i)*f.spacing)))
		}
		f.filters = append(f.filters, filter)
	}
	return f
}

// needs is the length of what find takes.
func (f *finder) needs() int { return len(f.input.Re) * f.rate }

// find returns the first alarm, or else how many starts it has ruled out.
func (f *finder) find(samples []complex128) (found alarm, ruledOut int) {
	clear(f.scores)
	scale := 1 / math.Sqrt(linalg.Energy(samples)+1e-200)
	for phase := range f.rate {
		f.scorePhase(samples, phase, scale)
	}
	for first, score := range f.scores {
		if float64(score) <= f.boundary {
			continue
		}
		if first+f.spread > len(f.scores) {
			return alarm{}, first
		}
		best := first
		for start := first; start < first+f.spread; start++ {
			if f.scores[start] > f.scores[best] {
				best = start
			}
		}
		return f.locate(samples, best), 0
	}
	return alarm{}, len(f.scores)
}

func (f *finder) scorePhase(samples []complex128, phase int, scale float64) {
	length, energy := len(f.filters[0]), 0.0
	for n := range f.input.Re {
		sample := linalg.Scale(samples[phase+n*f.rate], scale)
		f.input.Re[n], f.input.Im[n] = float32(real(sample)), float32(imag(sample))
		if energy += linalg.Power(sample); n >= length {
			// The floor is above the rounding of this running sum.
			f.energies[n-length] = float32(float64(length) * (energy + 1e-12))
			energy -= linalg.Power(linalg.Scale(samples[phase+(n-length)*f.rate], scale))
		}
	}
	re, im := f.outputs.Re, f.outputs.Im
	for bin, filter := range f.filters {
		f.outputs.Clear()
		simd.FilterPlanar(f.outputs, f.input, filter)
		power := re[0]*re[0] + im[0]*im[0]
		for n := range blockSymbols - 1 {
			next, start := re[n+1]*re[n+1]+im[n+1]*im[n+1], phase+n*f.rate
			if power+next > f.scores[start]*f.energies[n] {
				f.scores[start], f.bins[start] = (power+next)/f.energies[n], bin
			}
			power = next
		}
	}
}

// locate finds the stronger of a start's two paths, to a fraction of a sample.
func (f *finder) locate(samples []complex128, start int) alarm {
	bin := f.bins[start]
	size := func(at int) float64 {
		var sum complex128
		for i, weight := range f.filters[bin] {
			sum += complex128(weight) * samples[max(at, 0)+i*f.rate]
		}
		return cmplx.Abs(sum)
	}
	found := alarm{at: start, frequency: float64(bin-len(f.filters)/2) * f.spacing}
	for at := start + 1; at <= start+f.rate; at++ {
		if size(at) > size(found.at) {
			found.at = at
		}
	}
	if f.rate > 1 && found.at > 0 {
		before, here, after := size(found.at-1), size(found.at), size(found.at+1)
		if shift := (after - before) / (2 * (2*here - before - after)); math.Abs(shift) < 1 {
			found.fraction = shift
		}
	}
	return found
}
