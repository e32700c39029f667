package simd

import "unsafe"

// SlideStep is how many chips one step of a [Slider] takes.
const SlideStep = 4

// Statistic says how a Slider sums up its correlations L after each step.
type Statistic int

const (
	// NoStatistic only moves the window.
	NoStatistic Statistic = iota
	// PeakStatistic scores the largest |L| / sqrt(Doubling).
	PeakStatistic
	// SoftStatistic weighs each L by w = 2^(|L|^2 / Doubling). It scores log2
	// of the sum of w, and its phasor is the weighted mean of L. Past softKnee,
	// where one L outweighs all others, the score grows only at softSlope.
	SoftStatistic
)

// Summary is one step's statistic. Scores are multiples of 1/256 up to
// maxScore, so running sums of them are exact.
type Summary struct {
	Score  Row
	Phasor ComplexRow
}

const (
	weightBias = 32 * Doubling // keeps weights clear of the slow, subnormal range
	maxScore   = 255
	maxPhasor  = 1 << 17
	maxWeight  = 1 << 63
	softKnee   = 24
	softSlope  = 0.25
)

// Slider correlates a sliding window of chips with every rotation of a sequence of +-1.
//
// Sums[s] adds up chip[n] * sequence[(n-s) mod q], with n counted from Reset, so
// no sum ever moves. A step of four chips can change a sum in only 16 ways:
// they are tabulated, and each sum takes one addition.
type Slider struct {
	Sums     []ComplexRow
	table    []ComplexRow
	patterns []uint32 // the byte offset in table, by (s-n) mod q, from -patternLead to 2q
	position int      // -n mod q
}

const (
	complexRowBytes = uint32(unsafe.Sizeof(ComplexRow{}))
	// passSteps is how many steps the faster kernels take in one pass over the sums.
	passSteps   = 4
	patternLead = passSteps * SlideStep
)

// NewSlider takes a sequence whose length is a power of two, at least SlideStep.
func NewSlider(sequence []float32) *Slider {
	q := len(sequence)
	if q < SlideStep || q&(q-1) != 0 {
		panic("simd: the sequence's length is not a power of two")
	}
	s := &Slider{Sums: make([]ComplexRow, q), table: make([]ComplexRow, passSteps<<SlideStep), patterns: make([]uint32, patternLead+2*q)}
	for i := range s.patterns {
		for chip := range SlideStep {
			if sequence[(chip-i+patternLead)&(q-1)] < 0 {
				s.patterns[i] += complexRowBytes << chip
			}
		}
	}
	return s
}

// Reset empties the window.
func (s *Slider) Reset() {
	clear(s.Sums)
	s.position = 0
}

// Rewind takes back the count of that many chips, after a step that was padded with zeros.
func (s *Slider) Rewind(chips int) { s.position = (s.position + chips) & (len(s.Sums) - 1) }

// Slide adds the chips of enter and removes those of leave, which entered q
// chips earlier. With a statistic, out gets a summary for each step.
func (s *Slider) Slide(enter, leave []ComplexRow, statistic Statistic, out []Summary) {
	steps, done := len(enter)/SlideStep, 0
	for size, perPass := range [2]int{passSteps, 1} {
		passes := (steps - done) / perPass
		if passes == 0 {
			continue
		}
		next := done + passes*perPass
		in, gone := enter[done*SlideStep:next*SlideStep], leave[done*SlideStep:next*SlideStep]
		result := &s.table[0].Re // never written without a statistic
		if statistic != NoStatistic {
			result = &out[done:next][0].Score
		}
		run := func(kernel slideKernel, lane int) {
			kernel(&s.Sums[0].Re[lane], len(s.Sums), &in[0].Re[lane], &gone[0].Re[lane], passes,
				&s.patterns[patternLead], s.position, &s.table[0].Re[lane], &result[lane])
		}
		switch level {
		case AVX512:
			run(slidesAVX512[size][statistic], 0)
		case AVX2:
			run(slidesAVX2[size][statistic], 0)
			run(slidesAVX2[size][statistic], halfRow)
		default:
			s.slidePortable(in, gone, statistic, out[min(done, len(out)):])
		}
		s.Rewind((done - next) * SlideStep)
		done = next
	}
}

type slideKernel func(sums *float32, q int, enter, leave *float32, passes int, patterns *uint32, position int, tables, out *float32)

var (
	slidesAVX512 = [2][3]slideKernel{{slideOnly4AVX512, slidePeak4AVX512, slideSoft4AVX512}, {slideOnly1AVX512, slidePeak1AVX512, slideSoft1AVX512}}
	slidesAVX2   = [2][3]slideKernel{{slideOnly4AVX2, slidePeak4AVX2, slideSoft4AVX2}, {slideOnly1AVX2, slidePeak1AVX2, slideSoft1AVX2}}
)
