// Package conv holds convolutional codes of rate 1/2, the turbo codes made of
// two of them, their soft decoders and their distance spectra.
//
// Bits are one to a byte. An LLR is ln(P0/P1).
package conv

import (
	"fmt"
	"math/bits"
)

// The constraint lengths that have a standard code.
const MinConstraint, MaxConstraint = 3, 9

// Code is a convolutional code of rate 1/2.
type Code struct {
	Constraint int
	// Generators are as tables print them in octal: the top bit taps the newest stage.
	Generators [2]uint
	// Recursive makes the first generator the feedback, so that the first output is the input.
	Recursive bool
}

// bestGenerators have the largest free distance, from constraint length 3 up.
var bestGenerators = [][2]uint{{0o5, 0o7}, {0o15, 0o17}, {0o23, 0o35}, {0o53, 0o75}, {0o133, 0o171}, {0o247, 0o371}, {0o561, 0o753}}

// Standard returns the best code of a constraint length. The recursive form of (a, b) is (1, a/b).
func Standard(constraint int, recursive bool) (Code, error) {
	if constraint < MinConstraint || constraint > MaxConstraint {
		return Code{}, fmt.Errorf("the constraint length is %d, and must be from %d to %d", constraint, MinConstraint, MaxConstraint)
	}
	generators := bestGenerators[constraint-MinConstraint]
	if recursive {
		generators[0], generators[1] = generators[1], generators[0]
	}
	return Code{constraint, generators, recursive}, nil
}

func (c Code) memory() int { return c.Constraint - 1 }

// A label holds a branch's two outputs in its bits 0 and 1, and its input in this one.
const inputBit = 2

// label takes the register with its newest stage lowest.
func (c Code) label(register uint) uint8 {
	stages := bits.Reverse(register) >> (bits.UintSize - c.Constraint)
	first, second := uint8(bits.OnesCount(stages&c.Generators[0])&1), uint8(bits.OnesCount(stages&c.Generators[1])&1)
	input := uint8(register & 1)
	if c.Recursive {
		input = first
	}
	return first | second<<1 | input<<inputBit
}

// CodedBits returns the length of a message's codeword.
func (c Code) CodedBits(messageBits int) int { return 2 * (messageBits + c.memory()) }

// Encode appends the codeword: two bits for each of the message's, and for each
// of the Constraint-1 steps that then empty the register.
func (c Code) Encode(dst, message []uint8) []uint8 {
	labels := make([]uint8, 1<<c.Constraint)
	for register := range labels {
		labels[register] = c.label(uint(register))
	}
	register := 0
	for step := range len(message) + c.memory() {
		register = register << 1 & (len(labels) - 1)
		if step < len(message) {
			register |= int(labels[register]>>inputBit ^ message[step]&1)
		}
		dst = append(dst, labels[register]&1, labels[register]>>1&1)
	}
	return dst
}
