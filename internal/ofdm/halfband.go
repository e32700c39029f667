package ofdm

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/gr-undertone/undertone/internal/simd"
)

// designHalfBand returns the taps that make the sample half way between two base samples, from
// that many on each side. They have the least squared error up to the edge, in carriers.
func designHalfBand(side int, edge float64) []float32 {
	points := 16 * side
	cosines, ones := mat.NewDense(points, side, nil), mat.NewVecDense(points, slices.Repeat([]float64{1}, points))
	for point := range points {
		// Points crowd towards the edge, where a least-squares error would peak.
		frequency := edge / Carriers * math.Sin(math.Pi/2*(float64(point)+0.5)/float64(points))
		for k := range side {
			cosines.Set(point, k, 2*math.Cos(2*math.Pi*frequency*(float64(k)+0.5)))
		}
	}
	var half mat.VecDense
	if err := half.SolveVec(cosines, ones); err != nil {
		panic(err) // the two designs are constants
	}
	taps := make([]float32, 2*side)
	for k := range side {
		taps[side+k], taps[side-1-k] = float32(half.AtVec(k)), float32(half.AtVec(k))
	}
	return taps
}

var (
	softTaps  = sync.OnceValue(func() []float32 { return designHalfBand(11, EdgeCarrier+0.5) })
	sharpTaps = sync.OnceValue(func() []float32 { return designHalfBand(Tail/Oversampling, ExtendedEdge) })
)

// HalfBand goes between base samples and samples. It delays nothing, leaves base samples
// as they are, and takes a signal to be zero beyond its ends.
type HalfBand struct {
	// Taps make each sample that lies between two base samples.
	Taps           []float32
	padded, midway []complex64
}

// NewHalfBand returns a filter of 43 taps that is flat on the occupied carriers,
// or CPNR's sharp one of 127, which is flat on the inserted tones too.
func NewHalfBand(sharp bool) *HalfBand {
	if sharp {
		return &HalfBand{Taps: sharpTaps()}
	}
	return &HalfBand{Taps: softTaps()}
}

// Resize returns a slice of that length and any content, in the same memory if it fits.
func Resize[T any](s []T, length int) []T { return slices.Grow(s[:0], length)[:length] }

// prepare returns room for count inputs, with `before` zeros in front and enough behind.
func (h *HalfBand) prepare(count, before int) []complex64 {
	const step = simd.AddRowsStep / 2
	h.midway = Resize(h.midway, (count+step-1)/step*step)
	h.padded = Resize(h.padded, len(h.midway)+len(h.Taps))
	clear(h.midway)
	clear(h.padded[:before])
	clear(h.padded[before+count:])
	return h.padded[before : before+count]
}

func (h *HalfBand) filter() { simd.AddRows(simd.Parts(h.midway), simd.Parts(h.padded), h.Taps, 2) }

// Interpolate returns two samples for each base sample, in dst's memory if they fit.
func (h *HalfBand) Interpolate(dst, base []complex64) []complex64 {
	copy(h.prepare(len(base), len(h.Taps)/2-1), base)
	h.filter()
	dst = Resize(dst, 2*len(base))
	for n, between := range h.midway[:len(base)] {
		dst[2*n], dst[2*n+1] = base[n], between
	}
	return dst
}

// Decimate returns a base sample for each two samples, in dst's memory if they fit.
func (h *HalfBand) Decimate(dst, samples []complex64) []complex64 {
	odd := h.prepare(len(samples)/2, len(h.Taps)/2)
	for n := range odd {
		h.midway[n], odd[n] = samples[2*n], samples[2*n+1]
	}
	h.filter()
	dst = Resize(dst, len(odd))
	for n, sum := range h.midway[:len(odd)] {
		dst[n] = complex(real(sum)/2, imag(sum)/2)
	}
	return dst
}
