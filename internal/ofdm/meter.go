package ofdm

import (
	"math"

	"gonum.org/v1/gonum/dsp/window"

	"github.com/gr-undertone/undertone/internal/simd"
)

// Decibels returns the ratio of two powers, within ±300 dB even if one is zero.
func Decibels(power, reference float64) float64 {
	if power == reference {
		return 0
	}
	return max(-300, min(10*math.Log10(power/reference), 300))
}

// BandMeter measures the part of a signal that lies on the occupied carriers.
// It looks at all the samples, and not only at those that a receiver's FFT takes.
type BandMeter struct {
	decimator *HalfBand
	// lowPass is no half-band, but its buffers serve any filter on base samples.
	lowPass HalfBand
	base    []complex64
}

// NewBandMeter returns a meter.
func NewBandMeter() *BandMeter {
	const reach, band = 32, (Occupied + 1.0) / Carriers
	m := &BandMeter{decimator: NewHalfBand(false)}
	sinc := make([]float64, 2*reach+1)
	for k := range sinc {
		if sinc[k] = band; k != reach {
			sinc[k] = math.Sin(math.Pi*band*float64(k-reach)) / (math.Pi * float64(k-reach))
		}
	}
	for _, tap := range window.Hamming(sinc) {
		m.lowPass.Taps = append(m.lowPass.Taps, float32(tap))
	}
	return m
}

// Energy returns the energy of the samples within the band.
func (m *BandMeter) Energy(samples []complex64) float64 {
	m.base = m.decimator.Decimate(m.base, samples)
	copy(m.lowPass.prepare(len(m.base), len(m.lowPass.Taps)/2), m.base)
	m.lowPass.filter()
	return Oversampling * simd.SumSquares(m.lowPass.midway[:len(m.base)])
}
