// Package linalg holds the small complex matrix algebra that gonum lacks:
// products, a Cholesky solver and the singular value decomposition.
package linalg

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/gr-undertone/undertone/internal/simd"
)

// Matrix is a dense complex matrix, stored row by row. Copies share their entries.
type Matrix struct {
	Rows, Cols int
	Data       []complex128
}

// New returns a matrix of zeros.
func New(rows, cols int) Matrix { return Matrix{rows, cols, make([]complex128, rows*cols)} }

// Identity returns the identity matrix.
func Identity(size int) Matrix {
	m := New(size, size)
	for i := range size {
		m.Set(i, i, 1)
	}
	return m
}

// FromRows copies rows of equal length.
func FromRows(rows [][]complex128) Matrix {
	return Matrix{len(rows), len(rows[0]), slices.Concat(rows...)}
}

// At returns one entry.
func (m Matrix) At(row, col int) complex128 { return m.Data[row*m.Cols+col] }

// Set changes one entry.
func (m Matrix) Set(row, col int, value complex128) { m.Data[row*m.Cols+col] = value }

// Row returns a row, without copying.
func (m Matrix) Row(row int) []complex128 { return m.Data[row*m.Cols : (row+1)*m.Cols] }

// Adjoint returns the conjugate transpose.
func (m Matrix) Adjoint() Matrix {
	adjoint := New(m.Cols, m.Rows)
	for i := range m.Rows {
		for j, value := range m.Row(i) {
			adjoint.Set(j, i, cmplx.Conj(value))
		}
	}
	return adjoint
}

// Mul returns the product m·other.
func (m Matrix) Mul(other Matrix) Matrix {
	if m.Cols != other.Rows {
		panic("linalg: the shapes do not match")
	}
	product := New(m.Rows, other.Cols)
	for i := range m.Rows {
		for k, value := range m.Row(i) {
			simd.AddScaled128(product.Row(i), value, other.Row(k))
		}
	}
	return product
}

// Columns returns the chosen columns, in that order.
func (m Matrix) Columns(chosen []int) Matrix {
	part := New(m.Rows, len(chosen))
	for i := range m.Rows {
		for j, col := range chosen {
			part.Set(i, j, m.At(i, col))
		}
	}
	return part
}

// Energy returns the sum of squared magnitudes; of a matrix's Data, its squared Frobenius norm.
func Energy(vector []complex128) float64 { return real(simd.DotConj128(vector, vector)) }

// Power returns the squared magnitude.
func Power(value complex128) float64 { return real(value)*real(value) + imag(value)*imag(value) }

// Scale multiplies by a real number, at half the cost of a complex product.
func Scale(value complex128, factor float64) complex128 {
	return complex(real(value)*factor, imag(value)*factor)
}

// Narrow rounds a vector to single precision.
func Narrow(vector []complex128) []complex64 {
	narrow := make([]complex64, len(vector))
	for i, value := range vector {
		narrow[i] = complex64(value)
	}
	return narrow
}

// Widen converts a vector to double precision.
func Widen(vector []complex64) []complex128 {
	wide := make([]complex128, len(vector))
	for i, value := range vector {
		wide[i] = complex128(value)
	}
	return wide
}

// Lists returns the rows in single precision, as a frame carries them.
func (m Matrix) Lists() []any {
	rows := make([]any, m.Rows)
	for i := range rows {
		rows[i] = Narrow(m.Row(i))
	}
	return rows
}

// IsFinite reports whether a number is neither NaN nor infinite.
func IsFinite(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }
