package nbldpc

import "github.com/gr-undertone/undertone/internal/simd"

// MinMax is the layered Min-Max decoder on 8-bit costs (Savin, "Min-Max decoding for non binary LDPC codes").
type MinMax struct{ *layered[uint8] }

// NewMinMax returns a decoder that stops at a codeword or after that many iterations.
func NewMinMax(code *Code, iterations int) *MinMax {
	return &MinMax{newLayered(code, minMax{}, iterations)}
}

type minMax struct{ costs }

func (minMax) update(check *simd.Check[uint8]) { simd.MinMax(check) }
