package ofdm

import (
	"errors"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/simd"
)

// oddPowers returns x, x|x|², x|x|⁴ and so on, up to that order.
func oddPowers(x []complex64, order int) (powers [][]complex64) {
	for terms := []complex64{1}; 2*len(terms)-1 <= order; terms = append([]complex64{0}, terms...) {
		power := make([]complex64, len(x))
		simd.OddPolynomial(power, x, terms, 1, 1e6)
		powers = append(powers, power)
	}
	return powers
}

// memoryFit fits the memory polynomials of equation 2.13, by least squares, on one training burst.
// A quarter of their taps come early, since an inverse filter is not causal.
type memoryFit struct {
	order, taps int
	// powers have as many zeros at each end as there are taps.
	powers [][]complex128
	solver *linalg.Cholesky
}

func (f *memoryFit) pad(signal []complex64) []complex128 {
	padded := make([]complex128, len(signal)+2*f.taps)
	copy(padded[f.taps:], linalg.Widen(signal))
	return padded
}

// correlate returns the sum of conj(power[n])·padded[n+lag].
func (f *memoryFit) correlate(power, padded []complex128, lag int) complex128 {
	return simd.DotConj128(power[f.taps:len(power)-f.taps], padded[f.taps+lag:])
}

// newMemoryFit takes a burst with silence around it, which makes each block of the normal equations Toeplitz.
func newMemoryFit(burst []complex64, order, memory int) (*memoryFit, error) {
	f := &memoryFit{order: order, taps: memory + 1}
	for _, power := range oddPowers(burst, order) {
		f.powers = append(f.powers, f.pad(power))
	}
	size := len(f.powers) * f.taps
	normal, ridge := linalg.New(size, size), make([]float64, size)
	for a, first := range f.powers {
		for b, second := range f.powers[:a+1] {
			for lag := -memory; lag <= memory; lag++ {
				sum := f.correlate(first, second, lag)
				for i := max(lag, 0); i < f.taps+min(lag, 0); i++ {
					normal.Set(a*f.taps+i, b*f.taps+i-lag, sum)
				}
			}
		}
	}
	for i := range ridge {
		ridge[i] = 1e-7 * real(normal.At(i, i)) // the burst leaves half of the band empty
	}
	if f.solver = linalg.NewCholesky(size); !f.solver.Factor(normal, ridge) {
		return nil, errors.New("the memory polynomial's equations are singular")
	}
	return f, nil
}

// fit returns the polynomial that best turns the burst into the target.
func (f *memoryFit) fit(target []complex64) func(sent []complex64) []complex64 {
	early, padded := f.taps/4, f.pad(target)
	var weights []complex128
	for _, power := range f.powers {
		for tap := range f.taps {
			weights = append(weights, f.correlate(power, padded, tap-early))
		}
	}
	f.solver.Solve(weights)
	return func(sent []complex64) []complex64 {
		length := (len(sent) + simd.FilterStep - 1) / simd.FilterStep * simd.FilterStep
		input, sums, reversed := simd.NewPlanar(length+f.taps), simd.NewPlanar(length), make([]complex64, f.taps)
		for a, power := range oddPowers(sent, f.order) {
			for tap := range reversed {
				reversed[f.taps-1-tap] = complex64(weights[a*f.taps+tap])
			}
			simd.SplitPlanar(input.From(f.taps-1-early), power, 1)
			simd.FilterPlanar(sums, input, reversed)
		}
		made := make([]complex64, len(sent))
		simd.JoinPlanar(made, sums)
		return made
	}
}

// undoChannel filters what was heard by the regularised inverse of the channel that turns sent into echo.
// The linear stage knows nothing beyond its training's tones, so that part of the band becomes zero.
func undoChannel(heard, echo, sent []complex64) []complex64 {
	size := 1
	for size < len(heard) {
		size *= 2
	}
	spectrumOf := func(signal []complex64) []complex128 {
		return fourier.CoefficientsRadix2(append(linalg.Widen(signal), make([]complex128, size-len(signal))...))
	}
	y, made, x := spectrumOf(heard), spectrumOf(echo), spectrumOf(sent)
	floor := 1e-3 * simd.SumSquares(echo) / simd.SumSquares(sent)
	for bin := range y {
		response := made[bin] / x[bin]
		y[bin] *= linalg.Scale(cmplx.Conj(response), 1/(linalg.Power(response)+floor)/float64(size))
		if min(bin, size-bin)*ofdm.Oversampling*ofdm.Carriers > (ofdm.ExtendedEdge+1)*size || cmplx.IsNaN(y[bin]) {
			y[bin] = 0
		}
	}
	return linalg.Narrow(fourier.SequenceRadix2(y)[:len(heard)])
}
