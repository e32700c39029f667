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

// Doubling is the exponent that doubles a weight in a [Slider] and
// a [Posterior]. They take 2^(x/Doubling) by reading the integer x as a float32,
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

// Gather fills lanes from neighbouring samples: lane l of dst[n] is the rotated
// sum over t of taps[t] times src[starts[n*stride+t]+l]. No start may exceed lastStart.
func Gather(dst []ComplexRow, src Planar, starts []int32, lastStart, stride int, taps []float32, rotor *Rotor) {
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
