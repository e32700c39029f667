// Package ccsk is the channel that a decoder sees when timing, phase and noise
// level are known: rotations of a spreading sequence, in white noise.
package ccsk

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gr-undertone/undertone/internal/simd"
)

// Channel holds the noise of one frame, which any codeword can meet at any SNR.
// One goroutine may use it at a time.
type Channel struct {
	shifts []int
	// signal is the sequence's correlation with each of its rotations.
	signal []float32
	// noise has the same for each symbol's chips of noise, of unit variance.
	noise []float32

	slider         *simd.Slider
	chips, silence []simd.ComplexRow
}

// NewChannel sends value v as the sequence rotated right by shifts[v], or by v if shifts is nil.
func NewChannel(sequence []float32, shifts []int) *Channel {
	q := len(sequence)
	c := &Channel{
		shifts: slices.Clone(shifts), signal: make([]float32, q),
		slider: simd.NewSlider(sequence), chips: make([]simd.ComplexRow, q), silence: make([]simd.ComplexRow, q),
	}
	for shift := range q {
		if shifts == nil {
			c.shifts = append(c.shifts, shift)
		}
		for i, chip := range sequence {
			c.signal[shift] += chip * sequence[(i-shift)&(q-1)]
		}
	}
	return c
}

// DrawNoise starts a frame of n symbols.
func (c *Channel) DrawNoise(random *rand.Rand, n int) {
	q := len(c.signal)
	c.noise = slices.Grow(c.noise[:0], n*q)[:n*q]
	for symbols := range slices.Chunk(c.noise, simd.Lanes*q) {
		for lane := range len(symbols) / q {
			for i := range c.chips {
				c.chips[i].Re[lane] = float32(random.NormFloat64())
			}
		}
		c.slider.Reset()
		c.slider.Slide(c.chips, c.silence, nil)
		for lane := range len(symbols) / q {
			for shift := range c.slider.Sums {
				symbols[lane*q+shift] = c.slider.Sums[shift].Re[lane]
			}
		}
	}
}

// Receive overwrites llr, growing it if need be, with the log-likelihood ratios of
// each symbol's values against noise alone, for a codeword at that SNR per chip.
// The noise turns with the symbol, which leaves it white, and the same for every codeword.
func (c *Channel) Receive(llr []float32, codeword []uint8, snrDB float64) []float32 {
	q, snr := len(c.signal), math.Pow(10, snrDB/10)
	signalGain, noiseGain, symbolSNR := float32(2*snr), float32(math.Sqrt(2*snr)), float32(float64(q)*snr)
	llr = slices.Grow(llr[:0], len(codeword)*q)[:len(codeword)*q]
	for k, sent := range codeword {
		symbol, noise, sentShift := llr[k*q:][:q], c.noise[k*q:][:q], c.shifts[sent]
		for v, shift := range c.shifts {
			apart := (shift - sentShift) & (q - 1)
			symbol[v] = signalGain*c.signal[apart] + noiseGain*noise[apart] - symbolSNR
		}
	}
	return llr
}
