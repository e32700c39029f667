package survey

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/dsp/window"
	"gonum.org/v1/gonum/floats"

	"github.com/gr-undertone/undertone/internal/linalg"
)

// Bins is the length of a spectrum.
const Bins = 1024

// Spectrum averages periodograms under a Hann window. Deep into a long capture
// it takes ever fewer segments and weighs each more, so that the cost stays small.
type Spectrum struct {
	fft     *fourier.CmplxFFT
	taper   window.Values
	segment []complex128
	sums    [Bins]float64
	taken   int
	skip    int // samples
	weight  float64
}

// Add takes more samples.
func (s *Spectrum) Add(samples []complex64) {
	for len(samples) > 0 {
		skipped := min(s.skip, len(samples))
		count := min(Bins-len(s.segment), len(samples)-skipped)
		for _, sample := range samples[skipped:][:count] {
			if !linalg.IsFinite(linalg.Power(complex128(sample))) {
				sample = 0
			}
			s.segment = append(s.segment, complex128(sample))
		}
		if s.skip, samples = s.skip-skipped, samples[skipped+count:]; len(s.segment) == Bins {
			stride := 1 + s.taken/1024
			s.transform(float64(stride))
			s.skip = (stride - 1) * Bins
		}
	}
}

func (s *Spectrum) transform(weight float64) {
	if s.fft == nil {
		s.fft, s.taper = fourier.NewCmplxFFT(Bins), window.NewValues(window.Hann, max(len(s.segment), 3))
	}
	for i := range s.segment {
		s.segment[i] = linalg.Scale(s.segment[i], s.taper[i])
	}
	s.segment = append(s.segment, make([]complex128, Bins-len(s.segment))...)
	for bin, value := range s.fft.Coefficients(s.segment, s.segment) {
		s.sums[(bin+Bins/2)%Bins] += weight * linalg.Power(value)
	}
	s.segment, s.taken, s.weight = s.segment[:0], s.taken+1, s.weight+weight*floats.Dot(s.taper, s.taper)
}

// Finish returns the level of each bin in dB, from -0.5 cycles per sample up, or
// nil without samples. White noise lies at its own power.
func (s *Spectrum) Finish() (levels []float64) {
	if s.taken == 0 && len(s.segment) == 0 {
		return nil
	} else if s.taken == 0 {
		s.transform(1)
	}
	for _, sum := range s.sums {
		levels = append(levels, Decibels(sum/s.weight))
	}
	return levels
}

// SpectrumText draws levels in characters, with the mean of its bins in each column,
// or a tone that stands out of them. The axis is in Hz, or in cycles per sample where the rate is 0.
func SpectrumText(levels []float64, rate float64) string {
	const columns, rows, mostRange, toneDB = 64, 10, 80, 4
	var tops []float64
	for bins := range slices.Chunk(levels, len(levels)/columns) {
		top := floats.Sum(bins) / float64(len(bins))
		if slices.Max(bins) > top+toneDB {
			top = slices.Max(bins)
		}
		tops = append(tops, top)
	}
	step := max(math.Ceil(min(slices.Max(tops)-slices.Min(tops), mostRange)/(rows-2)*5)/5, 0.2)
	var text strings.Builder
	for row := range rows {
		level, bars := (math.Floor(slices.Max(tops)/step)-float64(row))*step, []byte(strings.Repeat(" ", columns))
		for column, top := range tops {
			if top >= level {
				bars[column] = '#'
			}
		}
		fmt.Fprintf(&text, "%6.1f dB |%s\n", level, strings.TrimRight(string(bars), " "))
	}
	left, right := "-0.5", "+0.5 cycles per sample"
	if rate > 0 {
		left, right = "-"+WithUnit(rate/2, "Hz"), "+"+WithUnit(rate/2, "Hz")
	}
	half := strings.Repeat("-", columns/2)
	fmt.Fprintf(&text, "%10s+%s+%s\n%10s%-*s0%*s\n", "", half, half[1:], "", columns/2+1, left, columns/2-1, right)
	return text.String()
}

// WithUnit writes a quantity with k, M or G.
func WithUnit(value float64, unit string) string {
	prefix := ""
	for _, next := range []string{"k", "M", "G"} {
		if math.Abs(value) >= 1000 {
			value, prefix = value/1000, next
		}
	}
	return fmt.Sprintf("%.9g %s%s", value, prefix, unit)
}
