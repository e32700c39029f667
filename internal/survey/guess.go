package survey

import (
	"bytes"
	"math"
	"slices"

	"github.com/gr-undertone/undertone/internal/capture"
)

// GuessFormat says whether raw bytes look like another format than the one that they were read in.
func GuessFormat(raw []byte, readAs capture.Format) (guess capture.Format, differs bool) {
	const leastBytes, widestSample, clearGain = 256, 16, 0.03
	if len(raw) < leastBytes || (!readAs.IsInteger() && areSaneFloats(raw, readAs)) {
		return readAs, false
	}
	best := math.Inf(1)
	if readAs.IsInteger() && hitsFullScale(raw, readAs) {
		best = 0 // clipping packs badly in any format, and is the better explanation
	} else if readAs.IsInteger() {
		best = codeShare(raw, readAs) - clearGain
	}
	if bytes.Equal(raw[widestSample:], raw[:len(raw)-widestSample]) {
		return readAs, false // one sample, over and over, tells nothing
	}
	guess = readAs.Complex()
	for _, name := range []string{"cf32", "cf64", "cf32_be", "ci16", "ci8", "cu8", "ci16_be", "cu16", "ci32"} {
		format, _ := capture.ParseFormat(name)
		if !format.IsInteger() {
			if areSaneFloats(raw, format) {
				return format, true
			}
		} else if share := codeShare(raw, format); share < best {
			guess, best = format, share-0.01 // a tie goes to the more common format
		}
	}
	return guess, guess != readAs.Complex()
}

func decoded(raw []byte, format capture.Format) []complex64 {
	samples := make([]complex64, len(raw)/format.Complex().SampleBytes())
	format.Complex().Decode(samples, raw)
	return samples
}

// hitsFullScale looks, in I and in Q, for a spike at full scale above a spread of lesser values.
func hitsFullScale(raw []byte, format capture.Format) bool {
	var full, nearly, lesser [2]int
	samples := decoded(raw, format)
	for _, sample := range samples {
		for i, part := range []float32{real(sample), imag(sample)} {
			if steps := (1 - math.Abs(float64(part))) / format.Step(); steps < 1.1 {
				full[i]++
			} else if steps < 2.1 {
				nearly[i]++
			} else if part > -0.9 && part < 0.9 {
				lesser[i]++
			}
		}
	}
	spiked := func(i int) bool { return full[i] > max(len(samples)/50, 4*nearly[i]) && lesser[i] > len(samples)/500 }
	return spiked(0) && spiked(1)
}

// sizes returns, in order, the sizes of the numbers that are not zero. NaN comes first.
func sizes(raw []byte, format capture.Format) (sorted []float64) {
	for _, sample := range decoded(raw, format) {
		for _, part := range []float32{real(sample), imag(sample)} {
			if part != 0 {
				sorted = append(sorted, math.Abs(float64(part)))
			}
		}
	}
	slices.Sort(sorted)
	return sorted
}

// areSaneFloats looks for sizes that keep together. Other bytes give exponents from all over the range.
func areSaneFloats(raw []byte, format capture.Format) bool {
	const reach = 1 << 24
	sorted := sizes(raw, format)
	if len(sorted) == 0 {
		return format.SampleBytes() <= 8 // else they were too small for a float32
	}
	median, near := sorted[len(sorted)/2], 0
	for _, size := range sorted {
		if size > median/reach && size < median*reach {
			near++
		}
	}
	return median > 1e-25 && median < 1e25 && near >= len(sorted)*85/100
}

// codeShare is how many bits a Gaussian code would need for the integers, as a
// share of the bits that they have. The true format packs them best.
func codeShare(raw []byte, format capture.Format) float64 {
	const gaussianBits = 2.05 // log2(sqrt(2 pi e))
	sorted, energy := sizes(raw, format), 0.0
	for _, size := range sorted {
		energy += size * size
	}
	deviation := math.Sqrt(energy/float64(max(len(sorted), 1))) / format.Step()
	return (math.Log2(max(deviation, 0.5)) + gaussianBits) / float64(4*format.Complex().SampleBytes())
}

// isText reports bytes that are all printable ASCII, in lines.
func isText(raw []byte) bool {
	unprintable := func(b byte) bool { return (b < ' ' || b > '~') && b != '\n' && b != '\r' && b != '\t' }
	return bytes.IndexByte(raw, '\n') > 0 && !slices.ContainsFunc(raw, unprintable)
}
