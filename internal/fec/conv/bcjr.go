package conv

import "github.com/gr-undertone/undertone/internal/simd"

// BCJR is the exact a posteriori decoder of Bahl, Cocke, Jelinek and Raviv, for one length of message.
type BCJR struct {
	code      Code
	trellis   *simd.Trellis
	codedBits int
}

// NewBCJR prepares for messages of that many bits.
func NewBCJR(code Code, messageBits int) *BCJR {
	coded := code.CodedBits(messageBits)
	return &BCJR{code, simd.NewTrellis(code.memory(), coded/2, code.label), coded}
}

// CodedBits returns the length of a codeword.
func (d *BCJR) CodedBits() int { return d.codedBits }

// Encode appends a message's codeword.
func (d *BCJR) Encode(dst, message []uint8) []uint8 { return d.code.Encode(dst, message) }

// Decode takes an LLR for each coded bit. It stores the a posteriori LLRs of the
// message, and for each coded bit what all the others say of it.
// LLRs beyond ±simd.TrellisLimit count as that much, and NaN as 0.
func (d *BCJR) Decode(message, extrinsic, llr []float32) { d.trellis.Decode(message, extrinsic, llr) }
