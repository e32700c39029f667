package linalg

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/gr-undertone/undertone/internal/simd"
)

// SVD returns unitary u and v and descending values such that m = u·diag(values)·vᴴ.
// There are min(Rows, Cols) values. The entries of m must be finite.
//
// It is one-sided Jacobi, which is simple and accurate on small matrices. The
// result is a function of m alone, also where values repeat.
func SVD(m Matrix) (u Matrix, values []float64, v Matrix) {
	if m.Rows < m.Cols {
		v, values, u = SVD(m.Adjoint())
		return u, values, v
	}
	// Rows are contiguous, so work on the adjoints: rotate until the rows of vᴴ·mᴴ are orthogonal.
	rows, rotations := m.Adjoint(), Identity(m.Cols)
	largest := math.SmallestNonzeroFloat64
	for _, value := range rows.Data {
		largest = max(largest, cmplx.Abs(value))
	}
	for i, value := range rows.Data {
		rows.Data[i] = complex(real(value)/largest, imag(value)/largest)
	}
	const mostSweeps = 60
	for sweep, turned := 0, true; turned && sweep < mostSweeps; sweep++ {
		turned = false
		for i := range rows.Rows {
			for j := range i {
				turned = orthogonalize(rows, rotations, j, i) || turned
			}
		}
	}

	order := make([]int, rows.Rows)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(Energy(rows.Row(b)), Energy(rows.Row(a))) })
	var left [][]complex128
	for _, i := range order {
		norm := math.Sqrt(Energy(rows.Row(i)))
		if values = append(values, norm*largest); norm > negligible {
			left = append(left, normalized(rows.Row(i)))
		}
	}
	return FromRows(completeBasis(left, m.Rows)).Adjoint(), values, rotations.Adjoint().Columns(order)
}

// negligible is the size, beside entries of about 1, of what rounding leaves of zero.
const negligible = 1e-15

// orthogonalize rotates two rows of both matrices so that those of the first
// become orthogonal, and reports whether they were not.
func orthogonalize(rows, rotations Matrix, i, j int) bool {
	first, second := Energy(rows.Row(i)), Energy(rows.Row(j))
	overlap := simd.DotConj128(rows.Row(j), rows.Row(i))
	size := cmplx.Abs(overlap)
	if size <= negligible*math.Sqrt(first*second) || min(first, second) <= negligible*negligible {
		return false
	}
	zeta := (second - first) / (2 * size)
	tangent := math.Copysign(1, zeta) / (math.Abs(zeta) + math.Hypot(1, zeta))
	cosine := 1 / math.Hypot(1, tangent)
	sine := Scale(overlap, tangent*cosine/size)
	for _, m := range []Matrix{rows, rotations} {
		a, b := m.Row(i), m.Row(j)
		for k := range a {
			a[k], b[k] = Scale(a[k], cosine)-sine*b[k], Scale(b[k], cosine)+cmplx.Conj(sine)*a[k]
		}
	}
	return true
}

func normalized(vector []complex128) []complex128 {
	unit := make([]complex128, len(vector))
	simd.AddScaled128(unit, complex(1/math.Sqrt(Energy(vector)), 0), vector)
	return unit
}

// completeBasis extends orthonormal vectors to a basis, each time from the axis that they cover least.
func completeBasis(basis [][]complex128, size int) [][]complex128 {
	for len(basis) < size {
		covered := make([]float64, size)
		for _, vector := range basis {
			for axis, value := range vector {
				covered[axis] += Power(value)
			}
		}
		next := make([]complex128, size)
		next[slices.Index(covered, slices.Min(covered))] = 1
		for range 2 { // the second pass removes the rounding of the first
			for _, vector := range basis {
				simd.AddScaled128(next, -simd.DotConj128(vector, next), vector)
			}
		}
		basis = append(basis, normalized(next))
	}
	return basis
}
