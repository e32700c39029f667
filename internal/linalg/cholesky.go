package linalg

import (
	"math"
	"math/cmplx"

	"github.com/gr-undertone/undertone/internal/simd"
)

// Cholesky solves Hermitian positive-definite systems, as A = L·Lᴴ. One value
// serves any number of matrices of its size without allocating again.
type Cholesky struct {
	// Row j holds column j of L, padded for the kernel, so that one call makes each.
	columns Matrix
	inverse Matrix // of L, made when it is first needed
	scales  []complex128
}

func padded(size int) int { return (size + simd.RowStep - 1) / simd.RowStep * simd.RowStep }

// NewCholesky prepares for matrices of that size.
func NewCholesky(size int) *Cholesky {
	return &Cholesky{columns: New(size, padded(size)), scales: make([]complex128, size)}
}

func (c *Cholesky) pivot(j int) float64 { return real(c.columns.At(j, j)) }

// below returns the entries of L under its diagonal in column j.
func (c *Cholesky) below(j int) []complex128 { return c.columns.Row(j)[j+1 : c.columns.Rows] }

// Factor factors a plus a real diagonal, which may be nil. It reads only the
// lower triangle, and reports whether the sum is positive definite.
func (c *Cholesky) Factor(a Matrix, diagonal []float64) bool {
	for j := range a.Rows {
		column, start := c.columns.Row(j), j/simd.RowStep*simd.RowStep
		clear(column[start:])
		for i := j; i < a.Rows; i++ {
			column[i] = a.At(i, j)
		}
		for k := range j {
			c.scales[k] = -cmplx.Conj(c.columns.At(k, j))
		}
		simd.AddScaledRows128(column[start:], 0, c.scales[:j], c.columns.Data[start:], len(column), len(column)-start)
		pivot := real(column[j])
		if diagonal != nil {
			pivot += diagonal[j]
		}
		if !(pivot > 0) || math.IsInf(pivot, 0) {
			return false
		}
		column[j] = complex(math.Sqrt(pivot), 0)
		scaleAll(c.below(j), 1/c.pivot(j))
	}
	return true
}

// Whiten replaces b by L⁻¹b. In a least-squares fit, the squared size of entry k
// is then the energy that column k explains beyond the columns before it.
func (c *Cholesky) Whiten(b []complex128) {
	for j := range b {
		b[j] = Scale(b[j], 1/c.pivot(j))
		simd.AddScaled128(b[j+1:], -b[j], c.below(j))
	}
}

// Solve replaces b by A⁻¹b.
func (c *Cholesky) Solve(b []complex128) {
	c.Whiten(b)
	for j := len(b) - 1; j >= 0; j-- {
		b[j] = Scale(b[j]-simd.DotConj128(c.below(j), b[j+1:]), 1/c.pivot(j))
	}
}

// InverseDiagonal stores the diagonal of A⁻¹.
func (c *Cholesky) InverseDiagonal(dst []float64) {
	if c.inverse.Data == nil {
		c.inverse = New(c.columns.Rows, c.columns.Cols)
	}
	clear(dst)
	for i := range dst {
		row := c.inverse.Row(i)[:padded(i+1)]
		clear(row)
		row[i] = 1
		for k := range i {
			c.scales[k] = -c.columns.At(k, i)
		}
		// Earlier rows are shorter, so taking them in groups skips most of their zeros.
		const group = 8 * simd.RowStep
		for first := 0; first < i; first += group {
			end := min(first+group, i)
			simd.AddScaledRows128(row, 0, c.scales[first:end], c.inverse.Data[first*c.inverse.Cols:], c.inverse.Cols, padded(end))
		}
		scaleAll(row, 1/c.pivot(i))
		for j, value := range row[:i+1] {
			dst[j] += Power(value)
		}
	}
}

func scaleAll(vector []complex128, factor float64) {
	for i, value := range vector {
		vector[i] = Scale(value, factor)
	}
}
