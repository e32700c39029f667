package nrldpc

import (
	"crypto/subtle"

	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/simd"
)

// Encoder is a [bitcode.Encoder].
type Encoder struct {
	*Code
	codeword []uint8
	// twice holds each known column twice over, so that any rotation of it is a slice.
	twice []uint8
}

// NewEncoder returns an encoder of the code.
func (c *Code) NewEncoder() *Encoder {
	length := c.columns() * c.config.Lifting
	return &Encoder{Code: c, codeword: make([]uint8, length), twice: make([]uint8, 2*length)}
}

// Encode attaches the CRC, encodes, matches the rate and interleaves.
func (e *Encoder) Encode(coded, message []uint8) {
	bitcode.MustFit(e, len(message), len(coded))
	clear(e.codeword[copy(e.codeword, message):])
	e.config.CRC.Attach(e.codeword[:e.blockBits])
	for column := range e.graph.messageColumns {
		e.publish(column)
	}
	e.solveFirstParity()
	for row, layer := range e.layers {
		// Each row ends with its one unknown column, unshifted. The last core row has none left.
		if last := len(layer) - 1; row != coreRows-1 {
			for _, known := range layer[:last] {
				e.add(layer[last].Column, known)
			}
			e.publish(layer[last].Column)
		}
	}
	for i, place := range e.sent {
		coded[i] = e.codeword[place]
	}
}

// solveFirstParity sums the core rows, in which every other parity column cancels.
func (e *Encoder) solveFirstParity() {
	first, shift := e.graph.messageColumns, 0
	for _, layer := range e.layers[:coreRows] {
		for _, circulant := range layer {
			if circulant.Column < first {
				e.add(first, circulant)
			} else if circulant.Column == first {
				shift ^= circulant.Shift // two of the three are equal
			}
		}
	}
	e.publish(first)
	clear(e.column(first))
	e.add(first, simd.Circulant{Column: first, Shift: e.config.Lifting - shift})
	e.publish(first)
}

func (e *Encoder) column(index int) []uint8 {
	return e.codeword[index*e.config.Lifting:][:e.config.Lifting]
}

func (e *Encoder) publish(index int) {
	column := e.column(index)
	twice := e.twice[2*index*len(column):]
	copy(twice[copy(twice, column):], column)
}

func (e *Encoder) add(index int, from simd.Circulant) {
	column := e.column(index)
	subtle.XORBytes(column, column, e.twice[2*from.Column*len(column)+from.Shift:])
}
