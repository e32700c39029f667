// Package detect finds where QCSP frames may lie, on a grid of time and frequency.
//
// For every cell of the grid it sums a score over the frame's symbols. The
// thesis (Saied, "Quasi-Cyclic Short Packet (QCSP) Transmission for IoT")
// stops there. The coherent score then takes the best few cells of each symbol
// period, and adds how well their symbols' phases line up under the over-modulation.
package detect

import (
	"math"

	"github.com/gr-undertone/undertone/internal/qcsp/correlate"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/simd"
)

// Score names a detection score.
type Score string

// The scores.
const (
	Coherent Score = "coherent"
	// Peak is the thesis's sum of each symbol's largest correlation.
	Peak Score = "peak"
)

// DefaultMaxCFO holds the offset of the thesis's experiment, just over pi per symbol of 64 chips.
const DefaultMaxCFO = 0.0081

// Config sets the search.
type Config struct {
	Profile *profile.Profile
	// Rate is the samples per chip of the input: 1 or 2.
	Rate  int
	Score Score
	// MaxCFO bounds the carrier offset, in cycles per chip.
	MaxCFO float64
	// FalseAlarm is the probability that one cell of noise passes the threshold; 0 chooses it.
	FalseAlarm float64
	// Bins is the least number of frequency bins, and Step the chips between
	// cells: 1, 2 or 4. Where one is 0, it is chosen.
	Bins, Step int
	Workers    int
}

const (
	// widestBin, in radians per symbol, loses 0.25 dB at its edge.
	widestBin = 1.65
	// subChipTimings lose at most 0.22 dB.
	subChipTimings = 4
	// interpolationTaps is enough for errors near -35 dB.
	interpolationTaps = 6
)

// lane is one timing in one frequency bin.
type lane struct {
	delay    float64 // chips
	rotation float64 // radians per symbol
}

// plan is what all banks share, and never changes.
type plan struct {
	Config
	q, symbols, steps int
	lanes             []lane // whole banks
	binWidth          float64
	// A chip's filter starts lead samples before it, and has tapCount taps.
	lead, tapCount int
	taps           [][]simd.Row // by bank
	frequencyStep  float64
	twiddles       [][]simd.Twiddles
	thresholds
}

func newPlan(config Config) *plan {
	p := &plan{Config: config, q: len(config.Profile.PN), symbols: config.Profile.Code.N}
	p.steps = p.q / simd.SlideStep
	if p.FalseAlarm == 0 {
		p.FalseAlarm = defaultFalseAlarm(p.Rate, p.symbols)
	}
	p.layOutLanes()
	p.designFilters()
	p.tabulateTwiddles()
	p.thresholds = newThresholds(p)
	return p
}

// defaultFalseAlarm searches deeper where that pays. In a short frame detection
// fails before the code does, and bare chips leave the time that a filter would take.
func defaultFalseAlarm(rate, symbols int) float64 {
	if rate == 1 && symbols < 100 {
		return 1e-3
	}
	return 1e-5
}

func (p *plan) layOutLanes() {
	timings := subChipTimings
	if p.Rate == 1 {
		timings = 1
	}
	if p.Step == 0 {
		// Bare chips leave lanes to spare. So do short symbols, which need fewer bins, and lose more to each chip of error.
		p.Step = max(p.Rate*min(p.q, 64)/32, 1)
	}
	perBin := timings * simd.SlideStep / p.Step
	span := 4 * math.Pi * p.MaxCFO * float64(p.q)
	if p.Bins == 0 {
		p.Bins = max(int(math.Ceil(span/widestBin)), 1)
	}
	binsPerBank := simd.Lanes / perBin
	p.Bins = (p.Bins + binsPerBank - 1) / binsPerBank * binsPerBank // a part of a bank costs as much as a whole
	p.binWidth = span / float64(p.Bins)
	for bin := range p.Bins {
		for chip := 0; chip < simd.SlideStep; chip += p.Step {
			for timing := range timings {
				// Neighbouring bins are staggered like bricks, so that no point is far from both.
				delay := float64(chip + bin%2*(p.Step/2))
				if p.Rate > 1 {
					delay = float64(chip) + (float64(timing)+float64(bin%2)/2)/subChipTimings
				}
				p.lanes = append(p.lanes, lane{delay, (float64(bin)+0.5)*p.binWidth - span/2})
			}
		}
	}
}

func (p *plan) designFilters() {
	p.tapCount = simd.SlideStep
	if p.Rate > 1 {
		p.lead, p.tapCount = interpolationTaps/2-1, interpolationTaps+p.Rate*(simd.SlideStep-p.Step)
	}
	for i, lane := range p.lanes {
		if i%simd.Lanes == 0 {
			p.taps = append(p.taps, make([]simd.Row, p.tapCount))
		}
		position := float64(p.lead) + lane.delay*float64(p.Rate)
		for tap, weight := range correlate.Interpolator(p.tapCount, p.Rate, position, p.Profile.RollOff) {
			p.taps[i/simd.Lanes][tap][i%simd.Lanes] = float32(weight * p.chipScale())
		}
	}
}

// tabulateTwiddles covers the frequencies that a lane may be shortlisted for, at
// three or more per main lobe of the frame. The over-modulation is folded in.
// Scores that ignore the phase hardly tell near bins apart, so narrow bins reach as far as wide ones.
func (p *plan) tabulateTwiddles() {
	reach := min(0.65*max(p.binWidth, widestBin), float64(p.Bins)*p.binWidth) + 0.01
	tables := int(math.Ceil(reach / (2 * math.Pi / (3 * float64(p.symbols))) / simd.SpectrumWidth))
	p.frequencyStep = reach / float64(tables*simd.SpectrumWidth)
	for table := range tables {
		twiddles := make([]simd.Twiddles, p.symbols)
		for k, sign := range p.Profile.Overmod {
			for f := range simd.SpectrumWidth {
				sin, cos := math.Sincos(p.frequency(table, f) * float64(k))
				twiddles[k].Cos[f], twiddles[k].Sin[f] = sign*float32(cos), sign*float32(sin)
			}
		}
		p.twiddles = append(p.twiddles, twiddles)
	}
}

func (p *plan) frequency(table, index int) float64 {
	return (float64(table*simd.SpectrumWidth+index) + 0.5) * p.frequencyStep
}

// slider is the correlator of either score.
type slider interface {
	Reset()
	Slide(enter, leave []simd.ComplexRow, out []simd.Summary)
}

func (p *plan) newSlider() slider {
	if p.Score == Peak {
		return simd.NewPeakSlider(p.Profile.PN)
	}
	return simd.NewSlider(p.Profile.PN)
}

// chipScale is the gain that chips of unit power get before they are correlated.
func (p *plan) chipScale() float64 {
	if p.Score == Peak {
		return math.MaxInt16 / (2 * float64(p.q)) // room for twice a noiseless frame
	}
	return correlate.ChipScale(p.q)
}

// peakWeight makes the thesis's score about a log-likelihood ratio.
func (p *plan) peakWeight() float64 {
	return 1.5 * simd.PeakUnit / (p.chipScale() * math.Sqrt(float64(p.q)))
}
