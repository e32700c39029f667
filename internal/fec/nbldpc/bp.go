package nbldpc

import (
	"slices"

	"github.com/gr-undertone/undertone/internal/simd"
)

// BP is layered belief propagation on likelihoods. Its checks multiply
// Walsh-Hadamard spectra (Barnault and Declercq, "Fast decoding algorithm for LDPC over GF(2^q)").
type BP struct{ *layered[float32] }

// NewBP returns a decoder that stops at a codeword or after that many iterations.
func NewBP(code *Code, iterations int) *BP { return &BP{newLayered(code, sumProduct{}, iterations)} }

type sumProduct struct{}

// leastMerged keeps the product of many replies out of the denormal range.
const leastMerged = 1e-20

func (sumProduct) neutral() float32                                { return 1 }
func (sumProduct) fromLLR(dst, llr []float32, q int)               { simd.Likelihoods(dst, llr, q) }
func (sumProduct) permute(p *simd.Permutation, dst, src []float32) { p.Floats(dst, src) }
func (sumProduct) update(check *simd.Check[float32])               { simd.SumProduct(check) }

func (sumProduct) merge(dst, other []float32) {
	for v := range dst {
		dst[v] *= other[v]
	}
	scale := 1 / slices.Max(dst)
	for v := range dst {
		dst[v] = max(dst[v]*scale, leastMerged)
	}
}
