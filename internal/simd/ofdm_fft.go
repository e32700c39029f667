package simd

import (
	"math"
	"math/bits"
)

// BatchLanes is the number of transforms that a [BatchFFT] does at once.
const BatchLanes = 16

// butterfly replaces two rows u and l by u + w·l and u - w·l. The kernels know its layout.
type butterfly struct {
	upper, lower uint32
	cos, sin     float32
}

// BatchFFT holds a signal or a spectrum in each lane, and transforms all in place.
// Neither direction scales. Spectra lie in bit-reversed order, so no row ever moves.
type BatchFFT struct {
	rows, response   Planar
	binRows          []int
	forward, inverse []butterfly
}

// NewBatchFFT takes a size that is a power of two, from 2 up.
func NewBatchFFT(size int) *BatchFFT {
	f := &BatchFFT{rows: NewPlanar(size * BatchLanes), response: NewPlanar(size * BatchLanes)}
	for bin := range size {
		f.binRows = append(f.binRows, BatchLanes*int(bits.Reverse(uint(bin))>>(bits.UintSize-bits.TrailingZeros(uint(size)))))
	}
	for half := 1; half < size; half *= 2 {
		for upper := range size {
			if upper&half != 0 {
				continue
			}
			sin, cos := math.Sincos(math.Pi * float64(upper%half) / float64(half))
			f.forward = append(f.forward, butterfly{uint32(f.binRows[upper]), uint32(f.binRows[upper+half]), float32(cos), float32(-sin)})
			f.inverse = append(f.inverse, butterfly{uint32(upper * BatchLanes), uint32((upper + half) * BatchLanes), float32(cos), float32(sin)})
		}
	}
	return f
}

// SetSamples fills a lane from the start of src.
func (f *BatchFFT) SetSamples(lane int, src []complex64) {
	re, im := f.rows.Re[lane:], f.rows.Im[lane:]
	for n, sample := range src[:len(f.binRows)] {
		re[n*BatchLanes], im[n*BatchLanes] = real(sample), imag(sample)
	}
}

// Samples fills dst from a lane, beginning at its sample first.
func (f *BatchFFT) Samples(dst []complex64, lane, first int) {
	re, im := f.rows.Re[first*BatchLanes+lane:], f.rows.Im[first*BatchLanes+lane:]
	for n := range dst {
		dst[n] = complex(re[n*BatchLanes], im[n*BatchLanes])
	}
}

// Bin returns one value of a lane's spectrum. Negative bins count from the end.
func (f *BatchFFT) Bin(lane, bin int) complex64 {
	at := f.binRows[bin&(len(f.binRows)-1)] + lane
	return complex(f.rows.Re[at], f.rows.Im[at])
}

// SetSpectrum fills a lane's spectrum from the start of bins.
func (f *BatchFFT) SetSpectrum(lane int, bins []complex64) {
	for bin, row := range f.binRows {
		f.rows.Re[row+lane], f.rows.Im[row+lane] = real(bins[bin]), imag(bins[bin])
	}
}

// SetResponse sets the frequency response that Convolve applies.
func (f *BatchFFT) SetResponse(bins []complex64) {
	scale := 1 / float32(len(f.binRows))
	for bin, row := range f.binRows {
		for at := row; at < row+BatchLanes; at++ {
			f.response.Re[at], f.response.Im[at] = scale*real(bins[bin]), scale*imag(bins[bin])
		}
	}
}

// Convolve filters each lane's samples circularly.
func (f *BatchFFT) Convolve() {
	f.Forward()
	MultiplyPlanar(f.rows, f.rows, f.response, false)
	f.Inverse()
}

// Forward turns samples into spectra.
func (f *BatchFFT) Forward() { f.run(f.forward) }

// Inverse turns spectra into samples.
func (f *BatchFFT) Inverse() { f.run(f.inverse) }

func (f *BatchFFT) run(steps []butterfly) {
	switch level {
	case AVX512:
		butterfliesAVX512(&f.rows.Re[0], &f.rows.Im[0], &steps[0].upper, len(steps))
	case AVX2:
		butterfliesAVX2(&f.rows.Re[0], &f.rows.Im[0], &steps[0].upper, len(steps))
	default:
		type row = [BatchLanes]float32
		for _, step := range steps {
			upperRe, upperIm := (*row)(f.rows.Re[step.upper:]), (*row)(f.rows.Im[step.upper:])
			lowerRe, lowerIm := (*row)(f.rows.Re[step.lower:]), (*row)(f.rows.Im[step.lower:])
			for lane := range BatchLanes {
				re, im := step.cos*lowerRe[lane]-step.sin*lowerIm[lane], step.sin*lowerRe[lane]+step.cos*lowerIm[lane]
				upperRe[lane], lowerRe[lane] = upperRe[lane]+re, upperRe[lane]-re
				upperIm[lane], lowerIm[lane] = upperIm[lane]+im, upperIm[lane]-im
			}
		}
	}
}
