package turbo

import (
	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/simd"
)

// Encoder is a [bitcode.Encoder].
type Encoder struct {
	*Code
	codeword, interleaved []uint8
}

// NewEncoder returns an encoder of the code.
func (c *Code) NewEncoder() *Encoder {
	return &Encoder{Code: c, codeword: make([]uint8, c.codewordBits()), interleaved: make([]uint8, c.config.BlockBits)}
}

// Encode attaches the CRC, encodes and matches the rate.
func (e *Encoder) Encode(coded, message []uint8) {
	bitcode.MustFit(e, len(message), len(coded))
	block := e.codeword[:e.config.BlockBits]
	copy(block[e.fillers:], message)
	e.config.CRC.Attach(block)
	for i, from := range e.permutation {
		e.interleaved[i] = block[from]
	}
	for encoder, input := range [][]uint8{block, e.interleaved} {
		convolve(parities(e.codeword, encoder), tail(e.codeword, encoder), input)
	}
	for i, place := range e.sent {
		coded[i] = e.codeword[place]
	}
}

func convolve(parities, tail, input []uint8) {
	var state uint8
	for i, bit := range input {
		state, parities[i] = simd.TurboStep(state, bit)
	}
	terminate(tail, state)
}

// terminate fills the tail that leads from a state to 0. Each input cancels the feedback.
func terminate(tail []uint8, state uint8) {
	for i := 0; i < tailBits; i += 2 {
		tail[i] = (state ^ state>>1) & 1
		state, tail[i+1] = simd.TurboStep(state, tail[i])
	}
}
