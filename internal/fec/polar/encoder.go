package polar

import "github.com/gr-undertone/undertone/internal/fec/bitcode"

// Encoder is a [bitcode.Encoder].
type Encoder struct {
	*Code
	block, codeword []uint8
}

// NewEncoder returns an encoder of the code.
func (c *Code) NewEncoder() *Encoder {
	return &Encoder{Code: c, block: make([]uint8, len(c.order)), codeword: make([]uint8, len(c.roles))}
}

// Encode attaches the CRC, encodes, matches the rate and interleaves.
func (e *Encoder) Encode(coded, message []uint8) {
	bitcode.MustFit(e, len(message), len(coded))
	coded[len(coded)-1] = 0 // two segments leave an odd bit over
	for index := range e.segments {
		part, zeros := e.segment(message, index)
		clear(e.block[:zeros])
		copy(e.block[zeros:], part)
		e.crc.Attach(e.block)
		e.mask(e.block)
		e.placeInputs()
		transform(e.codeword)
		for i, place := range e.sent {
			coded[index*len(e.sent)+i] = e.codeword[place]
		}
	}
}

func (e *Encoder) placeInputs() {
	var parity [parityPeriod]uint8
	order := e.order
	for i, role := range e.roles {
		switch role {
		case frozen:
			e.codeword[i] = 0
		case parityCheck:
			e.codeword[i] = parity[i%parityPeriod]
		case information:
			e.codeword[i], order = e.block[order[0]], order[1:]
			parity[i%parityPeriod] ^= e.codeword[i]
		}
	}
}

// transform multiplies by the Kronecker power of [[1 0] [1 1]].
func transform(word []uint8) {
	for half := 1; half < len(word); half *= 2 {
		for start := 0; start < len(word); start += 2 * half {
			for i := start; i < start+half; i++ {
				word[i] ^= word[i+half]
			}
		}
	}
}
