// Package bitcode is what the binary codes have in common: 5G LDPC, 5G polar and LTE turbo.
//
// Bits are held one to a byte, as 0 or 1. A log-likelihood ratio (LLR) is
// ln(P(0)/P(1)), so a positive one favours 0.
package bitcode

import (
	"fmt"
	"math"
)

// MaxCodedBits bounds a frame, however often its bits are repeated.
const MaxCodedBits = 1 << 20

// Sized is a code of fixed lengths.
type Sized interface {
	// MessageBits leaves out the CRC.
	MessageBits() int
	// CodedBits is the length after rate matching.
	CodedBits() int
}

// Encoder turns messages into coded bits. It allocates nothing, and serves one goroutine.
type Encoder interface {
	Sized
	// Encode fills coded from message. Both must have the code's lengths.
	Encode(coded, message []uint8)
}

// Decoder turns LLRs into messages. It allocates nothing, and serves one goroutine.
type Decoder interface {
	Sized
	// Decode fills message with its best guess, even if that fails its checks.
	Decode(message []uint8, llr []float32) Result
}

// SoftDecoder also says what it believes of each coded bit.
type SoftDecoder interface {
	Decoder
	// Posterior fills dst with an LLR for each coded bit of the last frame, in the order sent.
	Posterior(dst []float32)
}

// Result is the outcome of decoding one frame.
type Result struct {
	// OK is whether the message passed every check that the code has.
	OK bool
	// Iterations is how many were run.
	Iterations int
}

// MustFit panics unless the lengths are the code's: anything else is a fault of the caller.
func MustFit(code Sized, messageBits, codedBits int) {
	if messageBits != code.MessageBits() || codedBits != code.CodedBits() {
		panic(fmt.Sprintf("bitcode: %d and %d bits for a code of %d and %d",
			messageBits, codedBits, code.MessageBits(), code.CodedBits()))
	}
}

// Limit clips an LLR, and makes NaN an erasure.
func Limit(llr, limit float32) float32 {
	switch {
	case Magnitude(llr) <= limit:
		return llr
	case llr > 0:
		return limit
	case llr < 0:
		return -limit
	}
	return 0
}

// Magnitude returns the reliability of an LLR.
func Magnitude(llr float32) float32 { return math.Float32frombits(math.Float32bits(llr) &^ (1 << 31)) }

// Decide returns the likelier bit.
func Decide(llr float32) uint8 { return uint8(math.Float32bits(llr) >> 31) }
