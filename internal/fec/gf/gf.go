// Package gf is arithmetic in the fields GF(4) to GF(256).
//
// An element is its natural value: bit i is the coefficient of alpha^i, so the
// sum of two elements is their exclusive or.
package gf

import (
	"fmt"
	"math/bits"
)

// MaxSize is the size of the largest field.
const MaxSize = 256

// polynomials are the primitive polynomials, by field size, that the
// Kaiserslautern and Lab-STICC matrices assume.
var polynomials = map[int]int{
	4: 0b111, 8: 0b1011, 16: 0b10011, 32: 0b100101, 64: 0b1000011, 128: 0b10001001, 256: 0b100011101,
}

// Field is one finite field. It never changes, so goroutines may share it.
type Field struct {
	size     int
	powers   []uint8
	logs     []uint8
	products []uint8
}

// New returns the field with q elements.
func New(q int) (*Field, error) {
	polynomial, known := polynomials[q]
	if !known {
		return nil, fmt.Errorf("the field size is %d; it must be a power of two from 4 to %d", q, MaxSize)
	}
	f := &Field{size: q, powers: make([]uint8, q-1), logs: make([]uint8, q), products: make([]uint8, q*q)}
	value := 1
	for exponent := range f.powers {
		f.powers[exponent], f.logs[value] = uint8(value), uint8(exponent)
		if value <<= 1; value >= q {
			value ^= polynomial
		}
	}
	for i, a := range f.powers {
		for j, b := range f.powers {
			f.products[int(a)*q+int(b)] = f.Power(i + j)
		}
	}
	return f, nil
}

// Size returns the number of elements.
func (f *Field) Size() int { return f.size }

// Bits returns the number of bits in an element.
func (f *Field) Bits() int { return bits.TrailingZeros(uint(f.size)) }

// Mul returns a times b.
func (f *Field) Mul(a, b uint8) uint8 { return f.products[int(a)*f.size+int(b)] }

// Multiples returns a times every element, in order. The caller must not change it.
func (f *Field) Multiples(a uint8) []uint8 { return f.products[int(a)*f.size:][:f.size] }

// Inv returns 1/a, for a other than 0.
func (f *Field) Inv(a uint8) uint8 { return f.Power(-f.Log(a)) }

// Power returns alpha to any whole power.
func (f *Field) Power(exponent int) uint8 {
	order := len(f.powers)
	return f.powers[(exponent%order+order)%order]
}

// Log returns the power of alpha that gives a, for a other than 0.
func (f *Field) Log(a uint8) int { return int(f.logs[a]) }

// PowerIndex numbers the elements 0, 1, alpha, alpha^2 and so on, from 0.
func (f *Field) PowerIndex(a uint8) uint8 {
	if a == 0 {
		return 0
	}
	return f.logs[a] + 1
}
