package pulse

import "math"

// minPhases keeps the error of interpolating between a Shaper's phases under -90 dB.
const minPhases = 256

// Span returns how many chips the shaped pulse lasts on each side of its peak:
// 6, and more for a roll-off under 0.35, whose tails fall more slowly.
func Span(rollOff float64) int { return max(6, int(math.Round(2.1/rollOff))) }

// Shaper turns chips into root-raised-cosine pulses of unit energy, at any
// real number of samples per chip. One goroutine may use it at a time.
//
// Products of times are converted to float64 so that ARM does not fuse them with
// a sum: a sample on the very edge of a pulse must fall on the same side everywhere.
type Shaper struct {
	samplesPerChip float64
	span, phases   int
	// taps has a row of 2*span for each phase, and one more to interpolate towards.
	taps   []float32
	padded []float32
}

// NewShaper returns a shaper for at least 2 samples per chip.
func NewShaper(rollOff, samplesPerChip float64) *Shaper {
	// At a whole rate every sample falls on a phase, and none is interpolated.
	whole := int(samplesPerChip)
	s := &Shaper{samplesPerChip: samplesPerChip, span: Span(rollOff), phases: (minPhases + whole - 1) / whole * whole}
	for phase := range s.phases + 1 {
		for i := range 2 * s.span {
			t := float64(phase)/float64(s.phases) + float64(s.span-1-i)
			s.taps = append(s.taps, float32(RootRaisedCosine(t, rollOff)/math.Sqrt(samplesPerChip)))
		}
	}
	return s
}

// Lead returns how many samples a pulse starts before its peak.
func (s *Shaper) Lead() float64 { return float64(float64(s.span) * s.samplesPerChip) }

// End returns the first sample after the pulses of count chips, the first of which peaks at start.
func (s *Shaper) End(count int, start float64) int {
	return int(math.Ceil(start + float64(float64(count-1)*s.samplesPerChip) + s.Lead()))
}

// Add adds the chips' pulses, times gain, to the real part of dst. The first
// chip peaks at sample start, which need not be whole. What falls outside dst is left out.
func (s *Shaper) Add(dst []complex64, chips []float32, start float64, gain float32) {
	width := 2 * s.span
	s.padded = append(s.padded[:0], make([]float32, len(chips)+2*width)...)
	copy(s.padded[width:], chips)
	phasesPerSample := float64(s.phases) / s.samplesPerChip
	for n := max(0, int(math.Ceil(start-s.Lead()))); n < min(len(dst), s.End(len(chips), start)); n++ {
		position := float64((float64(n)-start)*phasesPerSample) + float64((s.span+1)*s.phases)
		step := int(position)
		window, taps := s.padded[step/s.phases:][:width], s.taps[step%s.phases*width:]
		sample := dot(window, taps)
		if fraction := float32(position - float64(step)); fraction != 0 {
			sample += fraction * (dot(window, taps[width:]) - sample)
		}
		dst[n] += complex(gain*sample, 0)
	}
}

// dot takes a window of even length.
func dot(window, taps []float32) float32 {
	var even, odd float32
	taps = taps[:len(window)]
	for i := 1; i < len(window); i += 2 {
		even += window[i-1] * taps[i-1]
		odd += window[i] * taps[i]
	}
	return even + odd
}
