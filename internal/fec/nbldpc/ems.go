package nbldpc

import (
	"math"
	"slices"

	"github.com/gr-undertone/undertone/internal/simd"
)

// EMSOptions are the settings of the extended min-sum decoder.
type EMSOptions struct {
	// ListSize is how many values a message keeps, from 1; more than q is q.
	ListSize int
	// Offset is how much less likely than the last of a list the other values
	// are taken to be. It is in nats, from 0 to 15, and is rounded to eighths.
	Offset     float64
	Iterations int
}

// EMS is the layered extended min-sum decoder on 8-bit costs (Voicila, Declercq, Verdier,
// Fossorier and Urard, "Low-complexity decoding for non-binary LDPC codes in high order fields").
type EMS struct{ *layered[uint8] }

// NewEMS returns a decoder that stops at a codeword or after options.Iterations.
func NewEMS(code *Code, options EMSOptions) *EMS {
	return &EMS{newLayered(code, &minSum{
		listSize: min(max(options.ListSize, 1), code.Field.Size()),
		offset:   uint8(min(max(math.Round(options.Offset*simd.CostPerNat), 0), simd.MaxOffset)),
	}, options.Iterations)}
}

type minSum struct {
	costs
	listSize int
	offset   uint8
}

func (m *minSum) update(check *simd.Check[uint8]) { simd.MinSum(check, m.listSize, m.offset) }

// costs is all of a rule on costs but its checks.
type costs struct{}

func (costs) neutral() uint8                                { return 0 }
func (costs) fromLLR(dst []uint8, llr []float32, q int)     { simd.Costs(dst, llr, q) }
func (costs) permute(p *simd.Permutation, dst, src []uint8) { p.Bytes(dst, src) }

func (costs) merge(dst, other []uint8) {
	for v := range dst {
		dst[v] = simd.AddCosts(dst[v], other[v])
	}
	least := slices.Min(dst)
	for v := range dst {
		dst[v] -= least
	}
}
