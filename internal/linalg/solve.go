package linalg

import (
	"math/cmplx"
	"slices"

	"github.com/gr-undertone/undertone/internal/simd"
)

// Scaled returns the matrix times a number.
func (m Matrix) Scaled(factor float64) Matrix {
	scaled := Matrix{m.Rows, m.Cols, slices.Clone(m.Data)}
	scaleAll(scaled.Data, factor)
	return scaled
}

// Plus returns m + factor·other.
func (m Matrix) Plus(factor float64, other Matrix) Matrix {
	if m.Rows != other.Rows || m.Cols != other.Cols {
		panic("linalg: the shapes do not match")
	}
	sum := Matrix{m.Rows, m.Cols, slices.Clone(m.Data)}
	simd.AddScaled128(sum.Data, complex(factor, 0), other.Data)
	return sum
}

// RowRange returns the rows from start up to end, without copying.
func (m Matrix) RowRange(start, end int) Matrix {
	return Matrix{end - start, m.Cols, m.Data[start*m.Cols : end*m.Cols]}
}

// MulAdjoint returns the product m·otherᴴ.
func (m Matrix) MulAdjoint(other Matrix) Matrix { return Correlate(m, other, m.Cols) }

// Correlate returns a·bᴴ over the first columns of both.
func Correlate(a, b Matrix, columns int) Matrix {
	product := New(a.Rows, b.Rows)
	for i := range a.Rows {
		for j := range b.Rows {
			product.Set(i, j, simd.DotConj128(b.Row(j)[:columns], a.Row(i)))
		}
	}
	return product
}

// Trace returns the real part of the diagonal's sum.
func (m Matrix) Trace() (sum float64) {
	for i := range m.Rows {
		sum += real(m.At(i, i))
	}
	return sum
}

// Divide returns m·a⁻¹ for a Hermitian a with no negative eigenvalue. Its diagonal is
// raised by a trace of itself, so a singular one gives a finite result. One that is not finite gives zeros.
func (m Matrix) Divide(a Matrix) Matrix {
	quotient, solver, loading := New(m.Rows, m.Cols), NewCholesky(a.Rows), make([]float64, a.Rows)
	for share := 1e-13; share < 1; share *= 100 {
		for i := range loading {
			loading[i] = share*real(a.At(i, i)) + 1e-150
		}
		if solver.Factor(a, loading) {
			copy(quotient.Data, m.Data)
			for i := range quotient.Rows {
				solver.SolveRow(quotient.Row(i))
			}
			break
		}
	}
	return quotient
}

// SolveRow replaces the row vector b by b·A⁻¹.
func (c *Cholesky) SolveRow(b []complex128) {
	conjugate(b)
	c.Solve(b)
	conjugate(b)
}

func conjugate(vector []complex128) {
	for i, value := range vector {
		vector[i] = cmplx.Conj(value)
	}
}
