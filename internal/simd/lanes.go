package simd

import (
	"math"
	"unsafe"
)

// Lanes is the width of a row. The kernels in this file never mix lanes, so a
// lane can be a carrier offset, a sub-chip timing or a symbol.
const Lanes = 16

// Row is one value for each lane.
type Row [Lanes]float32

// ComplexRow is one complex value for each lane.
type ComplexRow struct{ Re, Im Row }

// Set stores a value in one lane.
func (r *ComplexRow) Set(lane int, value complex128) {
	r.Re[lane], r.Im[lane] = float32(real(value)), float32(imag(value))
}

// At returns the value in one lane.
func (r *ComplexRow) At(lane int) complex128 {
	return complex(float64(r.Re[lane]), float64(r.Im[lane]))
}

// Rotor turns rows: each is multiplied by Phase, which then advances by Step.
type Rotor struct{ Phase, Step ComplexRow }

// Doubling is the exponent that doubles a weight in [SoftStatistic] and
// [Posterior]. They take 2^(x/Doubling) by reading the integer x as a float32,
// which is exact at whole powers and linear between them.
const Doubling = 1 << 23

// halfRow is where an AVX2 kernel's second call starts.
const halfRow = Lanes / 2

// Spread fills lanes from one stream: dst[n] is the rotated sum over t of
// taps[t] times src[n*stride+t]. The number of taps must be even.
func Spread(dst []ComplexRow, src []complex64, stride int, taps []Row, rotor *Rotor) {
	_, _ = src[(len(dst)-1)*stride+len(taps)-1], taps[(len(taps)-1)|1]
	switch level {
	case AVX512:
		spreadAVX512(&dst[0].Re[0], len(dst), &rotor.Phase.Re[0], &src[0], 8*stride, &taps[0][0], len(taps)/2)
	case AVX2:
		for lane := 0; lane < Lanes; lane += halfRow {
			spreadAVX2(&dst[0].Re[lane], len(dst), &rotor.Phase.Re[lane], &src[0], 8*stride, &taps[0][lane], len(taps)/2)
		}
	default:
		spreadPortable(dst, src, stride, taps, rotor)
	}
}

// Planes holds complex samples with their parts apart.
type Planes struct{ Re, Im []float32 }

// Gather fills lanes from neighbouring samples: lane l of dst[n] is the rotated
// sum over t of taps[t] times src[starts[n*stride+t]+l]. No start may exceed lastStart.
func Gather(dst []ComplexRow, src Planes, starts []int32, lastStart, stride int, taps []float32, rotor *Rotor) {
	_, _, _ = starts[(len(dst)-1)*stride+len(taps)-1], src.Re[lastStart+Lanes-1], src.Im[lastStart+Lanes-1]
	switch level {
	case AVX512:
		gatherAVX512(&dst[0].Re[0], len(dst), &rotor.Phase.Re[0], &src.Re[0], &src.Im[0], &starts[0], 4*stride, &taps[0], len(taps))
	case AVX2:
		for lane := 0; lane < Lanes; lane += halfRow {
			gatherAVX2(&dst[0].Re[lane], len(dst), &rotor.Phase.Re[lane], &src.Re[lane], &src.Im[lane], &starts[0], 4*stride, &taps[0], len(taps))
		}
	default:
		gatherPortable(dst, src, starts, stride, taps, rotor)
	}
}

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
	// of the sum of w, and its phasor is the weighted mean of L.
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
)

// Slider correlates a sliding window of chips with every rotation of a sequence of +-1.
//
// Sums[s] adds up chip[n] * sequence[(n-s) mod q], with n counted from Reset, so
// no sum ever moves. A step of four chips can change a sum in only 16 ways:
// they are tabulated, and each sum takes one addition.
type Slider struct {
	Sums     []ComplexRow
	table    []ComplexRow
	patterns []uint32 // the byte offset in table, by (s-n) mod q, twice over
	position int      // -n mod q
}

const complexRowBytes = uint32(unsafe.Sizeof(ComplexRow{}))

// NewSlider takes a sequence whose length is a power of two, at least SlideStep.
func NewSlider(sequence []float32) *Slider {
	q := len(sequence)
	if q < SlideStep || q&(q-1) != 0 {
		panic("simd: the sequence's length is not a power of two")
	}
	s := &Slider{Sums: make([]ComplexRow, q), table: make([]ComplexRow, 1<<SlideStep), patterns: make([]uint32, 2*q)}
	for i := range s.patterns {
		for chip := range SlideStep {
			if sequence[(chip-i)&(q-1)] < 0 {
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
	q, steps := len(s.Sums), len(enter)/SlideStep
	_ = leave[steps*SlideStep-1]
	result := &s.table[0].Re // never written without a statistic
	if statistic != NoStatistic {
		result = &out[:steps][0].Score
	}
	switch level {
	case AVX512:
		slidesAVX512[statistic](&s.Sums[0].Re[0], q, &enter[0].Re[0], &leave[0].Re[0], steps, &s.patterns[0], s.position, &s.table[0].Re[0], &result[0])
	case AVX2:
		for lane := 0; lane < Lanes; lane += halfRow {
			slidesAVX2[statistic](&s.Sums[0].Re[lane], q, &enter[0].Re[lane], &leave[0].Re[lane], steps, &s.patterns[0], s.position, &s.table[0].Re[lane], &result[lane])
		}
	default:
		s.slidePortable(enter, leave, statistic, out)
	}
	s.Rewind(-steps * SlideStep)
}

type slideKernel func(sums *float32, q int, enter, leave *float32, steps int, patterns *uint32, position int, table, out *float32)

var (
	slidesAVX512 = [...]slideKernel{slideOnlyAVX512, slidePeakAVX512, slideSoftAVX512}
	slidesAVX2   = [...]slideKernel{slideOnlyAVX2, slidePeakAVX2, slideSoftAVX2}
)

// AccumulateScores adds the scores of enter to totals, subtracts those of leave,
// and sets largest to each lane's largest total.
func AccumulateScores(totals []Row, enter, leave []Summary, largest *Row) {
	_, _ = enter[len(totals)-1], leave[len(totals)-1]
	switch level {
	case AVX512:
		accumulateAVX512(&totals[0][0], len(totals), &enter[0].Score[0], &leave[0].Score[0], &largest[0])
	case AVX2:
		for lane := 0; lane < Lanes; lane += halfRow {
			accumulateAVX2(&totals[0][lane], len(totals), &enter[0].Score[lane], &leave[0].Score[lane], &largest[lane])
		}
	default:
		accumulatePortable(totals, enter, leave, largest)
	}
}

// SpectrumWidth is how many frequencies one call of PhasorSpectrum tries, each with both signs.
const SpectrumWidth = 32

// Twiddles holds one symbol's weights at each frequency.
type Twiddles struct{ Cos, Sin [SpectrumWidth]float32 }

// PhasorSpectrum transforms one lane's phasors, from ring[first] on in strides
// that wrap around. power[0] gets the squared sums weighted by Cos - j Sin, and
// power[1] by Cos + j Sin. It returns the largest.
func PhasorSpectrum(power *[2][SpectrumWidth]float32, twiddles []Twiddles, ring []Summary, first, stride, lane int) float32 {
	const size = int(unsafe.Sizeof(Summary{}))
	_, _ = ring[first], ring[stride-1]
	phasors := &ring[0].Phasor.Re[lane]
	switch level {
	case AVX512:
		return spectrumAVX512(&power[0][0], &twiddles[0].Cos[0], len(twiddles), phasors, first*size, stride*size, len(ring)*size)
	case AVX2:
		return max(
			spectrumAVX2(&power[0][0], &twiddles[0].Cos[0], len(twiddles), phasors, first*size, stride*size, len(ring)*size),
			spectrumAVX2(&power[0][Lanes], &twiddles[0].Cos[Lanes], len(twiddles), phasors, first*size, stride*size, len(ring)*size))
	}
	return spectrumPortable(power, twiddles, ring, first, stride, lane)
}

// Posterior describes correlations L under weights 2^(x/Doubling), where x is the dot product of L and an axis.
type Posterior struct {
	// Largest is the largest x, and Weight the sum of the weights over the largest of them.
	Largest, Weight Row
	// Mean is the weighted mean of L.
	Mean ComplexRow
}

// Weigh fills the posterior. The number of sums must be even, and |x| below 2^12 Doublings.
func (p *Posterior) Weigh(sums []ComplexRow, axis *ComplexRow) {
	_ = sums[(len(sums)-1)|1]
	switch level {
	case AVX512:
		posteriorAVX512(&p.Largest[0], &sums[0].Re[0], len(sums), &axis.Re[0])
	case AVX2:
		for lane := 0; lane < Lanes; lane += halfRow {
			posteriorAVX2(&p.Largest[lane], &sums[0].Re[lane], len(sums), &axis.Re[lane])
		}
	default:
		p.weighPortable(sums, axis)
	}
}

// powerOfTwo reads an exponent, its bias included, as the float32 that has those bits.
func powerOfTwo(exponent float32) float32 { return math.Float32frombits(uint32(int32(exponent))) }
