package simd

import (
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
)

func TestAddRowsAndDotConj(t *testing.T) {
	samples := gaussianSamples(rand.New(rand.NewPCG(1, 8)), 1000)
	src := Parts(samples)
	EachLevel(func(l Level) {
		for _, stride := range []int{2, 259} {
			dst, weights := slices.Clone(src[1000:1256]), src[1500:1505]
			AddRows(dst, src, weights, stride)
			for n, got := range dst {
				want := src[1000+n]
				for k, weight := range weights {
					want += weight * src[k*stride+n]
				}
				wantClose(t, l, "a sum of rows", asComplex(got), asComplex(want), 1e-5)
			}
		}
		var want complex128
		for n, sample := range samples[:48] {
			want += cmplx.Conj(complex128(sample)) * complex128(samples[n+7])
		}
		wantClose(t, l, "the inner product", DotConj(samples[:48], samples[7:]), want, 1e-4)
	})
}

func TestOddPolynomialIsTheSameInEveryPlace(t *testing.T) {
	samples, terms := gaussianSamples(rand.New(rand.NewPCG(2, 8)), 43), []complex64{1 + 0.1i, -0.2, 0.03i}
	EachLevel(func(l Level) {
		whole, single := make([]complex64, len(samples)), make([]complex64, 1)
		OddPolynomial(whole, samples, terms, 0.5, 1.5)
		for n, x := range samples {
			p := complex(min(0.5*(real(x)*real(x)+imag(x)*imag(x)), 1.5), 0)
			wantClose(t, l, "a sample", complex128(whole[n]), complex128(x*(terms[0]+terms[1]*p+terms[2]*p*p)), 1e-5)
			OddPolynomial(single, samples[n:n+1], terms, 0.5, 1.5)
			wantClose(t, l, "a sample alone", complex128(single[0]), complex128(whole[n]), 0)
		}
	})
}

func TestBatchFFTMatchesGonum(t *testing.T) {
	for _, size := range []int{2, 64, 128} {
		samples := gaussianSamples(rand.New(rand.NewPCG(3, 8)), size*BatchLanes)
		EachLevel(func(l Level) {
			f, back, signal := NewBatchFFT(size), make([]complex64, size), make([]complex128, size)
			for lane := range BatchLanes {
				f.SetSamples(lane, samples[lane*size:])
			}
			f.Forward()
			for lane := range BatchLanes {
				for n := range signal {
					signal[n] = complex128(samples[lane*size+n])
				}
				for bin, want := range fourier.NewCmplxFFT(size).Coefficients(nil, signal) {
					wantClose(t, l, "a bin", complex128(f.Bin(lane, bin-size)), want, 1e-4)
				}
			}
			f.Inverse()
			f.Samples(back, BatchLanes-1, 0)
			for n, got := range back {
				wantClose(t, l, "a sample", complex128(got), signal[n]*complex(float64(size), 0), 1e-3)
			}
		})
	}
}
