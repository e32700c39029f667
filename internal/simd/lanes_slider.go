package simd

import "unsafe"

// SlideStep is how many chips one step of a slider takes.
const SlideStep = 4

// Summary is what a slider makes of its correlations after a step. Scores are
// multiples of 1/256 up to maxScore, so running sums of them are exact.
type Summary struct {
	Score  Row
	Phasor ComplexRow
}

const (
	weightBias = 32 * Doubling // keeps weights clear of the slow, subnormal range
	maxWeight  = 1 << 63
	maxScore   = 255
	maxPhasor  = 1 << 17
	softKnee   = 24
	softSlope  = 0.25

	complexRowBytes = uint32(unsafe.Sizeof(ComplexRow{}))
	// passSteps is how many steps the faster kernels take in one pass over the sums.
	passSteps   = 4
	patternLead = passSteps * SlideStep
)

// slider correlates a sliding window of chips with every rotation of a sequence of +-1.
//
// Sum s adds up chip[n] * sequence[(n-s) mod q], with n counted from Reset, so
// no sum ever moves. A step of four chips can change a sum in only 16 ways:
// they are tabulated, and each sum takes one addition.
type slider struct {
	q        int
	table    []ComplexRow
	patterns []uint32 // the byte offset in table, by s-n from -patternLead to 2q
	position int      // -n mod q
}

func newSlider(sequence []float32) slider {
	q := len(sequence)
	if q < SlideStep || q&(q-1) != 0 {
		panic("simd: the sequence's length is not a power of two, or is under a step")
	}
	s := slider{q: q, table: make([]ComplexRow, passSteps<<SlideStep), patterns: make([]uint32, patternLead+2*q)}
	for i := range s.patterns {
		for chip := range SlideStep {
			if sequence[(chip-i+patternLead)&(q-1)] < 0 {
				s.patterns[i] += complexRowBytes << chip
			}
		}
	}
	return s
}

// Rewind takes back the count of that many chips, after a step that was padded with zeros.
func (s *slider) Rewind(chips int) { s.position = (s.position + chips) & (s.q - 1) }

type slideKernel func(sums *float32, q int, enter, leave *float32, passes int, patterns *uint32, position int, tables, out *float32)

// slideKernels holds, for each level, the kernel for passSteps steps at a time and the one for a single step.
type slideKernels [AVX512 + 1][2]slideKernel

var (
	silentKernels = slideKernels{AVX2: {slideOnly4AVX2, slideOnly1AVX2}, AVX512: {slideOnly4AVX512, slideOnly1AVX512}}
	softKernels   = slideKernels{AVX2: {slideSoft4AVX2, slideSoft1AVX2}, AVX512: {slideSoft4AVX512, slideSoft1AVX512}}
	peakKernels   = slideKernels{AVX2: {slidePeak4AVX2, slidePeak1AVX2}, AVX512: {slidePeak4AVX512, slidePeak1AVX512}}
)

func (s *slider) run(kernels *slideKernels, sums *Row, enter, leave []ComplexRow, out []Summary) {
	steps, done := len(enter)/SlideStep, 0
	for size, perPass := range [2]int{passSteps, 1} {
		passes := (steps - done) / perPass
		if passes == 0 {
			continue
		}
		next := done + passes*perPass
		in, gone := &enter[done*SlideStep].Re, &leave[:next*SlideStep][done*SlideStep].Re
		result := sums // never written by the silent kernels
		if kernels != &silentKernels {
			result = &out[:next][done].Score
		}
		for lane := 0; lane < Lanes; lane += halfRow {
			kernels[level][size](&sums[lane], s.q, &in[lane], &gone[lane], passes, &s.patterns[patternLead], s.position, &s.table[0].Re[lane], &result[lane])
			if level == AVX512 {
				break
			}
		}
		s.Rewind((done - next) * SlideStep)
		done = next
	}
}

// Slider keeps its correlations as floats.
type Slider struct {
	slider
	Sums []ComplexRow
}

// NewSlider takes a sequence whose length is a power of two, at least SlideStep.
func NewSlider(sequence []float32) *Slider {
	return &Slider{newSlider(sequence), make([]ComplexRow, len(sequence))}
}

// Reset empties the window.
func (s *Slider) Reset() {
	clear(s.Sums)
	s.position = 0
}

// Slide adds the chips of enter and removes those of leave, which entered q chips earlier.
//
// Unless out is nil, it gets a summary of each step. That weighs each
// correlation L by w = 2^(|L|^2 / Doubling): the score is log2 of the sum of w,
// and the phasor is the weighted mean of L. Past softKnee, where one L
// outweighs all others, the score grows only at softSlope.
func (s *Slider) Slide(enter, leave []ComplexRow, out []Summary) {
	switch {
	case level == Portable:
		s.slidePortable(enter, leave, out)
	case out == nil:
		s.run(&silentKernels, &s.Sums[0].Re, enter, leave, nil)
	default:
		s.run(&softKernels, &s.Sums[0].Re, enter, leave, out)
	}
}

// PeakUnit is the magnitude that a PeakSlider scores as 1.
const PeakUnit = 1024

// PeakSlider rounds the chips to integers, and keeps its correlations in 16
// bits a part, which is twice as fast. One that overflows scores wrong, but leaves no trace.
type PeakSlider struct {
	slider
	sums [][Lanes]int32 // 65536 times the imaginary part, plus the real part
}

// NewPeakSlider takes a sequence as NewSlider does.
func NewPeakSlider(sequence []float32) *PeakSlider {
	return &PeakSlider{newSlider(sequence), make([][Lanes]int32, len(sequence))}
}

// Reset empties the window.
func (s *PeakSlider) Reset() {
	clear(s.sums)
	s.position = 0
}

// Slide moves the window as a Slider does, and scores each step's largest correlation.
func (s *PeakSlider) Slide(enter, leave []ComplexRow, out []Summary) {
	if level == Portable {
		s.slidePortable(enter, leave, out)
		return
	}
	s.run(&peakKernels, (*Row)(unsafe.Pointer(&s.sums[0])), enter, leave, out)
}
