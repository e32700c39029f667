package detect

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/simd"
)

// CellScorer gives the thesis's score in one cell of the grid, where the noise
// level is known. It runs the detector's correlator, with a symbol in each lane.
type CellScorer struct {
	q, span       int
	scale         float64
	slider        *simd.PeakSlider
	rows, silence []simd.ComplexRow
	summaries     []simd.Summary
	terms         []float64
}

// NewCellScorer takes chips in noise of unit power, with a signal of at most
// that amplitude. A span of 1 symbol gives the score (4.3), and 2 the sum of
// correlations (4.5), since one correlation over both symbols is their sum.
func NewCellScorer(sequence []float32, span int, amplitude float64) *CellScorer {
	chips := span * len(sequence)
	return &CellScorer{
		q: len(sequence), span: span, slider: simd.NewPeakSlider(sequence),
		scale: math.MaxInt16 / (amplitude*float64(chips) + 6*math.Sqrt(float64(chips))),
		rows:  make([]simd.ComplexRow, chips), silence: make([]simd.ComplexRow, chips), summaries: make([]simd.Summary, chips/simd.SlideStep),
	}
}

// Score returns the score of whole symbols, in deviations of one symbol's correlation with noise.
func (c *CellScorer) Score(chips []complex64) float64 { return floats.Sum(c.peaks(chips)) }

func (c *CellScorer) peaks(chips []complex64) []float64 {
	c.terms = c.terms[:0]
	count, scale := len(chips)/c.q-c.span+1, float32(c.scale)
	for first := 0; first < count; first += simd.Lanes {
		lanes := min(simd.Lanes, count-first)
		for lane := range lanes {
			for i, chip := range chips[(first+lane)*c.q:][:len(c.rows)] {
				c.rows[i].Re[lane], c.rows[i].Im[lane] = scale*real(chip), scale*imag(chip)
			}
		}
		c.slider.Reset()
		c.slider.Slide(c.rows, c.silence, c.summaries)
		for _, peak := range c.summaries[len(c.summaries)-1].Score[:lanes] {
			c.terms = append(c.terms, float64(peak)*simd.PeakUnit/(c.scale*math.Sqrt(float64(c.q))))
		}
	}
	return c.terms
}

// calibrationChips fixes the mean score of 60 symbols of 64 chips to a fortieth of its deviation.
const calibrationChips = 1 << 24

// Calibrate returns the threshold that a frame's length of noise exceeds with
// that probability. Neighbouring terms of (4.5) share a symbol, so the
// cumulants that it measures include their products.
func (c *CellScorer) Calibrate(symbols int, probability float64, random *channel.Random) float64 {
	var terms []float64
	noise := make([]complex64, (16*simd.Lanes+c.span-1)*c.q)
	for len(terms)*c.q < calibrationChips {
		overlap := copy(noise, noise[16*simd.Lanes*c.q:])
		clear(noise[overlap:])
		random.AddNoise(noise[overlap:], 1)
		terms = append(terms, c.peaks(noise)...)
	}
	mean, n := stat.Mean(terms, nil), float64(symbols-c.span+1)
	floats.AddConst(-mean, terms)
	pairs, triples := n-1, max(n-2, 0)
	var variance, third float64
	for i := range terms[2:] {
		a, b, next := terms[i], terms[i+1], terms[i+2]
		variance += n*a*a + 2*pairs*a*b
		third += n*a*a*a + 3*pairs*a*b*(a+b) + 6*triples*a*b*next
	}
	deviation := math.Sqrt(variance / float64(len(terms)))
	return n*mean + deviation*gammaPoint(third/float64(len(terms))/math.Pow(deviation, 3), probability)
}
