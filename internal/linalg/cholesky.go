package linalg

import (
	"math"
	"math/cmplx"

	"github.com/gr-undertone/undertone/internal/simd"
)

// Cholesky solves Hermitian positive-definite systems, as A = L·Lᴴ. One value
// serves any number of matrices of its size without allocating.
type Cholesky struct {
	lower   Matrix
	scratch []complex128
}

// NewCholesky prepares for matrices of that size.
func NewCholesky(size int) *Cholesky {
	return &Cholesky{lower: New(size, size), scratch: make([]complex128, size)}
}

// Factor factors a plus a real diagonal, which may be nil. It reads only the
// lower triangle, and reports whether the sum is positive definite.
func (c *Cholesky) Factor(a Matrix, diagonal []float64) bool {
	// Going by columns makes successive dot products independent of each other.
	for j := range a.Rows {
		pivotRow := c.lower.Row(j)[:j]
		pivot := real(a.At(j, j)) - real(simd.DotConj128(pivotRow, pivotRow))
		if diagonal != nil {
			pivot += diagonal[j]
		}
		if !(pivot > 0) || math.IsInf(pivot, 0) {
			return false
		}
		root := math.Sqrt(pivot)
		c.lower.Set(j, j, complex(root, 0))
		for i := j + 1; i < a.Rows; i++ {
			row := c.lower.Row(i)
			row[j] = Scale(a.At(i, j)-simd.DotConj128(pivotRow, row), 1/root)
		}
	}
	return true
}

// Whiten replaces b by L⁻¹b. In a least-squares fit, the squared size of entry k
// is then the energy that column k explains beyond the columns before it.
func (c *Cholesky) Whiten(b []complex128) { c.whitenFrom(0, b) }

// whitenFrom is Whiten for a vector that is zero before first.
func (c *Cholesky) whitenFrom(first int, b []complex128) {
	for i := first; i < len(b); i++ {
		b[i] = cmplx.Conj(b[i])
		row := c.lower.Row(i)
		b[i] = Scale(b[i]-simd.DotConj128(row[first:i], b[first:]), 1/real(row[i]))
	}
	conjugate(b[first:])
}

// Solve replaces b by A⁻¹b.
func (c *Cholesky) Solve(b []complex128) {
	c.Whiten(b)
	conjugate(b)
	for i := len(b) - 1; i >= 0; i-- {
		row := c.lower.Row(i)
		b[i] = Scale(b[i], 1/real(row[i]))
		simd.AddScaled128(b, -b[i], row[:i])
	}
	conjugate(b)
}

// InverseDiagonal stores the diagonal of A⁻¹.
func (c *Cholesky) InverseDiagonal(dst []float64) {
	for j := range dst {
		clear(c.scratch)
		c.scratch[j] = 1
		c.whitenFrom(j, c.scratch)
		dst[j] = Energy(c.scratch[j:])
	}
}

func conjugate(vector []complex128) {
	for i, value := range vector {
		vector[i] = cmplx.Conj(value)
	}
}
