package simd

// SampleGroup is the number of samples that the lengths in this file are multiples of.
const SampleGroup = 16

// Polyphase is a bank of real filters for complex samples, one per fraction of a sample.
type Polyphase struct {
	// Length is the number of taps in one phase.
	Length int
	phases int
	taps   []float32 // each twice, for I and Q
}

// NewPolyphase tabulates tap(index, phase), and pads the length to a whole group.
func NewPolyphase(length, phases int, tap func(index, phase int) float64) *Polyphase {
	p := &Polyphase{Length: (length + SampleGroup - 1) / SampleGroup * SampleGroup, phases: phases}
	p.taps = make([]float32, 2*p.Length*phases)
	for phase := range phases {
		for index := range length {
			weight, place := float32(tap(index, phase)), 2*(phase*p.Length+index)
			p.taps[place], p.taps[place+1] = weight, weight
		}
	}
	return p
}

// Filter makes dst[j] from the samples that start at position+j*step. Both are
// fixed-point with 32 bits of fraction, and the fraction picks the phase.
func (p *Polyphase) Filter(dst, src []complex64, position, step uint64) {
	if len(dst) == 0 {
		return
	}
	_ = src[int((position+uint64(len(dst)-1)*step)>>32)+p.Length-1]
	switch groups := p.Length / SampleGroup; level {
	case AVX512:
		polyphaseAVX512(&dst[0], len(dst), &src[0], position, step, &p.taps[0], groups, p.phases)
	case AVX2:
		polyphaseAVX2(&dst[0], len(dst), &src[0], position, step, &p.taps[0], groups, p.phases)
	default:
		for j := range dst {
			taps := p.taps[2*p.Length*int(uint64(uint32(position))*uint64(p.phases)>>32):]
			var re, im float32
			for i, sample := range src[position>>32:][:p.Length] {
				re += taps[2*i] * real(sample)
				im += taps[2*i] * imag(sample)
			}
			dst[j] = complex(re, im)
			position += step
		}
	}
}

// Powers returns the sum and the largest of the samples' squared magnitudes.
func Powers(src []complex64) (sum, peak float32) {
	switch groups := wholeGroups(src); level {
	case AVX512:
		return powersAVX512(&src[0], groups)
	case AVX2:
		return powersAVX2(&src[0], groups)
	}
	for _, sample := range src {
		power := real(sample)*real(sample) + imag(sample)*imag(sample)
		sum, peak = sum+power, max(peak, power)
	}
	return sum, peak
}

// ScaleSamples sets dst to src times gain.
func ScaleSamples(dst, src []complex64, gain float32) {
	dst = dst[:len(src)]
	switch groups := wholeGroups(src); level {
	case AVX512:
		scaleSamplesAVX512(&dst[0], &src[0], groups, gain)
	case AVX2:
		scaleSamplesAVX2(&dst[0], &src[0], groups, gain)
	default:
		for i, sample := range src {
			dst[i] = complex(real(sample)*gain, imag(sample)*gain)
		}
	}
}

func wholeGroups(samples []complex64) int {
	if len(samples) == 0 || len(samples)%SampleGroup != 0 {
		panic("simd: the samples are not whole groups")
	}
	return len(samples) / SampleGroup
}
