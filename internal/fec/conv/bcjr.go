package conv

import (
	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/simd"
)

// BCJR is the exact a posteriori decoder of Bahl, Cocke, Jelinek and Raviv, for one length of message.
type BCJR struct {
	code    Code
	trellis *simd.Trellis
	limited []float32
}

// NewBCJR prepares for messages of that many bits.
func NewBCJR(code Code, messageBits int) *BCJR {
	coded := code.CodedBits(messageBits)
	return &BCJR{code, simd.NewTrellis(code.memory(), coded/2, code.label), make([]float32, coded)}
}

// CodedBits returns the length of a codeword.
func (d *BCJR) CodedBits() int { return len(d.limited) }

// Encode appends a message's codeword.
func (d *BCJR) Encode(dst, message []uint8) []uint8 { return d.code.Encode(dst, message) }

// Decode takes an LLR for each coded bit. It stores the a posteriori LLRs of the
// message, and for each coded bit what all the others say of it.
// LLRs beyond ±simd.TrellisLimit count as that much, and NaN as 0.
func (d *BCJR) Decode(message, extrinsic, llr []float32) {
	for i, value := range llr[:len(d.limited)] {
		d.limited[i] = limit(value)
	}
	posteriors := d.trellis.Posteriors(d.limited)
	for step := range len(d.limited) / 2 {
		extrinsic[2*step] = posteriors[4*step] - d.limited[2*step]
		extrinsic[2*step+1] = posteriors[4*step+1] - d.limited[2*step+1]
	}
	for step := range message {
		message[step] = posteriors[4*step+inputBit]
	}
}

func limit(llr float32) float32 { return bitcode.Limit(llr, simd.TrellisLimit) }
