package simd

import (
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

// duplexInputs makes the same random data at every level.
type duplexInputs struct{ *rand.Rand }

func (d duplexInputs) samples(count int) []complex64 {
	samples := make([]complex64, count)
	for i := range samples {
		samples[i] = complex64(complex(d.NormFloat64(), d.NormFloat64()))
	}
	return samples
}

func (d duplexInputs) planar(count int) Planar {
	p := NewPlanar(count)
	for i, sample := range d.samples(count) {
		p.Re[i], p.Im[i] = real(sample), imag(sample)
	}
	return p
}

func (d duplexInputs) wide(count int) []complex128 { return valuesOfPlanar(d.planar(count)) }

func valuesOfPlanar(p Planar) (values []complex128) {
	for i := range p.Re {
		values = append(values, p.At(i))
	}
	return values
}

func valuesOfSamples(samples []complex64) (values []complex128) {
	for _, sample := range samples {
		values = append(values, complex128(sample))
	}
	return values
}

// Each kernel runs at a size from 0 up, and returns all that it may have touched.
var duplexKernels = map[string]func(d duplexInputs, size int) []complex128{
	"FilterPlanar": func(d duplexInputs, size int) []complex128 {
		dst := d.planar(129)
		FilterPlanar(dst.Slice(0, 128), d.planar(127+size), d.samples(size))
		return valuesOfPlanar(dst)
	},
	"CorrelatePlanar": func(d duplexInputs, size int) []complex128 {
		dst, count := d.samples(13), size%5*PlanarStep
		CorrelatePlanar(dst[:12], d.planar(count), d.planar(count+11))
		return valuesOfSamples(dst)
	},
	"MultiplyPlanar": func(d duplexInputs, size int) []complex128 {
		dst := d.planar(49)
		MultiplyPlanar(dst.Slice(0, 48), dst, d.planar(48), size%2 == 0)
		return valuesOfPlanar(dst)
	},
	"RecurPlanar": func(d duplexInputs, _ int) []complex128 {
		dst := d.planar(49)
		RecurPlanar(dst.Slice(0, 48), d.planar(48), d.planar(48), dst.Re, 0.7, 0.3)
		return valuesOfPlanar(dst)
	},
	"SubtractPlanar": func(d duplexInputs, _ int) []complex128 {
		dst := d.planar(49)
		sums := SubtractPlanar(dst.Slice(0, 48), d.planar(48), d.planar(48), 0.5-0.2i, 0.1+0.3i)
		return append(valuesOfPlanar(dst), sums.Cross, complex(sums.Echo, sums.Residual))
	},
	"MomentsPlanar": func(d duplexInputs, size int) []complex128 {
		sum, energy := MomentsPlanar(d.planar(size))
		return []complex128{sum, complex(energy, SumSquares(d.samples(size)))}
	},
	"SplitPlanar": func(d duplexInputs, size int) []complex128 {
		dst := d.planar(size + 1)
		SplitPlanar(dst, d.samples(size), 3)
		return valuesOfPlanar(dst)
	},
	"AddScaled128": func(d duplexInputs, size int) []complex128 {
		dst := d.wide(size + 1)
		AddScaled128(dst, 0.3-2i, d.wide(size))
		return dst
	},
	"AddScaledRows128": func(d duplexInputs, size int) []complex128 {
		dst := d.wide(60)
		AddScaledRows128(dst, size%2*13, d.wide(size%5), d.wide(60), size%3*7, size%4*RowStep)
		return dst
	},
	"DotConj128": func(d duplexInputs, size int) []complex128 {
		return []complex128{DotConj128(d.wide(size), d.wide(size+1))}
	},
	"Mixer": func(d duplexInputs, size int) []complex128 {
		outputs, inputs := 1+size%19, 1+size%5
		return valuesOfSamples(NewMixer(outputs, inputs, d.samples(outputs*inputs)).Apply(d.samples(size % 7 * inputs)))
	},
}

func TestDuplexKernelsMatchTheirTwins(t *testing.T) {
	for name, kernel := range duplexKernels {
		for size := range 70 {
			var want []complex128
			EachLevel(func(level Level) {
				got := kernel(duplexInputs{rand.New(rand.NewPCG(uint64(size), 1))}, size)
				if level == Portable {
					want = got
				}
				for i := range want {
					if !(cmplx.Abs(got[i]-want[i]) <= 2e-5*(1+cmplx.Abs(want[i]))) {
						t.Fatalf("%s, size %d, at %v: result %d is %v, want %v", name, size, level, i, got[i], want[i])
					}
				}
			})
		}
	}
}
