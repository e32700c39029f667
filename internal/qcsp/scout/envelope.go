package scout

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/gr-undertone/undertone/internal/linalg"
)

// envelopeBins is fine enough that a frame's timing drifts by a fraction of a chip.
const envelopeBins = 1 << 18

// envelopePeriod returns the samples per chip of a signal that is above the noise,
// from the line that its chips leave in the spectrum of its power; or else 0.
// A burst shows best in a stretch of about its own length, so it tries several.
func envelopePeriod(samples []complex64, energy *energyMap) float64 {
	const standsOut = 20
	fft, best, bestRatio := fourier.NewFFT(envelopeBins), 0, float64(standsOut)
	for length := envelopeBins / 16; length <= envelopeBins && length < 4*len(samples); length *= 4 {
		stretch := samples
		if loudest := energy.bumps(float64(length), 1); len(loudest) > 0 {
			stretch = samples[max(int(loudest[0].sample)-length/2, 0):]
		}
		if bin, ratio := strongestLine(fft, stretch[:min(length, len(stretch))]); ratio > bestRatio {
			best, bestRatio = bin, ratio
		}
	}
	if best == 0 {
		return 0
	}
	period := envelopeBins / float64(best)
	if round := math.Round(100*period) / 100; math.Abs(envelopeBins/round-float64(best)) < 1.5 {
		return round
	}
	return math.Round(1e5*period) / 1e5
}

// strongestLine returns the bin that stands highest over its neighbours, and by what ratio of powers.
func strongestLine(fft *fourier.FFT, samples []complex64) (bin int, ratio float64) {
	const neighbours = 4096
	envelope := make([]float64, envelopeBins)
	for i, sample := range samples {
		envelope[i] = linalg.Power(complex128(sample))
	}
	floats.AddConst(-floats.Sum(envelope)/float64(len(samples)), envelope[:len(samples)])
	lines := envelope[:envelopeBins/2]
	for i, value := range fft.Coefficients(nil, envelope)[:len(lines)] {
		lines[i] = linalg.Power(value)
	}
	for first := neighbours; first < len(lines); first += neighbours {
		near := lines[first:][:neighbours]
		if peak, mean := floats.MaxIdx(near), floats.Sum(near)/neighbours; near[peak] > ratio*mean {
			bin, ratio = first+peak, near[peak]/mean
		}
	}
	return bin, ratio
}
