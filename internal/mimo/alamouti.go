package mimo

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/gr-undertone/undertone/internal/linalg"
)

// alamoutiShare splits a symbol's power between the two antennas.
const alamoutiShare = math.Sqrt2 / 2

func conj(sample complex64) complex64 { return complex(real(sample), -imag(sample)) }

// AlamoutiEncode appends the items (s1, s2) and (-s2*, s1*) for each pair of symbols (Ahmed's equation 2.6).
func AlamoutiEncode(dst, symbols []complex64) []complex64 {
	for pair := range slices.Chunk(symbols, 2) {
		first, second := pair[0]*alamoutiShare, pair[1]*alamoutiShare
		dst = append(dst, first, second, -conj(second), conj(first))
	}
	return dst
}

// AlamoutiStack conjugates the second item of each pair, in place. A pair is then
// one item of twice the antennas, which AlamoutiChannel makes of the two symbols.
func AlamoutiStack(items []complex64, antennas int) {
	for pair := range slices.Chunk(items, 2*antennas) {
		for i, sample := range pair[antennas:] {
			pair[antennas+i] = conj(sample)
		}
	}
}

// AlamoutiChannel returns the channel and the covariance of stacked pairs (equation 2.10).
func AlamoutiChannel(channel, covariance linalg.Matrix) (stacked, stackedCovariance linalg.Matrix) {
	n := channel.Rows
	stacked, stackedCovariance = linalg.New(2*n, 2), linalg.New(2*n, 2*n)
	for i := range n {
		first, second := channel.At(i, 0)*alamoutiShare, channel.At(i, 1)*alamoutiShare
		copy(stacked.Row(i), []complex128{first, second})
		copy(stacked.Row(n+i), []complex128{cmplx.Conj(second), -cmplx.Conj(first)})
		for j, value := range covariance.Row(i) {
			stackedCovariance.Set(i, j, value)
			stackedCovariance.Set(n+i, n+j, cmplx.Conj(value))
		}
	}
	return stacked, stackedCovariance
}
