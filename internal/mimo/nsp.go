// Package mimo holds the algorithms that work across several antennas.
package mimo

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

// Projection is the pair of filters of null-space projection (Ahmed's thesis,
// equations 2.45 and 3.1). They make Receive·H·Transmit as small as it can be.
type Projection struct {
	// Transmit has an orthonormal column for each stream, and Receive such a row.
	Transmit, Receive linalg.Matrix
}

// Project designs the filters for a loop channel, given as one matrix for each
// tap with a row per receive antenna. A side has at most as many streams as antennas.
//
// For one tap the result is the exact optimum. For several it is a local one,
// reached from the optimum of the strongest tap. Programs that are given the same
// channel get the same filters, whatever their rounding and however singular values repeat.
func Project(taps []linalg.Matrix, txStreams, rxStreams int) Projection {
	strongest := slices.MaxFunc(taps, func(a, b linalg.Matrix) int {
		return cmp.Compare(float32(linalg.Energy(a.Data)), float32(linalg.Energy(b.Data)))
	})
	p := projectFlat(strongest, txStreams, rxStreams)
	taps = slices.DeleteFunc(slices.Clone(taps), func(tap linalg.Matrix) bool { return linalg.Energy(tap.Data) == 0 })
	if len(taps) <= 1 {
		return p
	}
	const rounds = 30
	for range rounds {
		p.Receive = quietest(taps, rxStreams, func(tap linalg.Matrix) linalg.Matrix { return tap.Mul(p.Transmit) }).Adjoint()
		p.Transmit = quietest(taps, txStreams, func(tap linalg.Matrix) linalg.Matrix { return p.Receive.Mul(tap).Adjoint() })
	}
	return p
}

// projectFlat sends along the weakest singular vectors, which also spares the
// receiver's front end. It listens first where nothing arrives, then along the
// vectors that are not sent on, and only then along the weakest of those that are.
func projectFlat(channel linalg.Matrix, txStreams, rxStreams int) Projection {
	u, values, v := settledSVD(channel)
	firstSent := min(channel.Cols-txStreams, len(values))
	shared := indices(firstSent, len(values))
	slices.Reverse(shared)
	heard := slices.Concat(indices(len(values), channel.Rows), indices(0, firstSent), shared)[:rxStreams]
	return Projection{Transmit: v.Columns(indices(channel.Cols-txStreams, channel.Cols)), Receive: u.Columns(heard).Adjoint()}
}

// quietest returns the directions that the columns of all taps' images excite least.
func quietest(taps []linalg.Matrix, count int, image func(linalg.Matrix) linalg.Matrix) linalg.Matrix {
	var total linalg.Matrix
	for i, tap := range taps {
		columns := image(tap)
		if i == 0 {
			total = linalg.New(columns.Rows, columns.Rows)
		}
		simd.AddScaled128(total.Data, 1, columns.Mul(columns.Adjoint()).Data)
	}
	_, _, v := settledSVD(total)
	return v.Columns(indices(v.Cols-count, v.Cols))
}

func indices(start, end int) []int {
	var list []int
	for i := start; i < end; i++ {
		list = append(list, i)
	}
	return list
}

// Leak is the energy that passes both filters, as a share of the channel's own.
func (p Projection) Leak(taps []linalg.Matrix) float64 {
	var passed, whole float64
	for _, tap := range taps {
		passed += linalg.Energy(p.Receive.Mul(tap).Mul(p.Transmit).Data)
		whole += linalg.Energy(tap.Data)
	}
	if whole == 0 {
		return 0
	}
	return passed / whole
}

// Singular values this close, as a share of the largest, count as equal. That is
// above the rounding of float32, and mixing their vectors leaks less than -120 dB.
const equalValues = 1e-6

// settledSVD is the SVD with its free choices made by rule: each vector's
// phase, and the basis wherever singular values repeat.
func settledSVD(m linalg.Matrix) (u linalg.Matrix, values []float64, v linalg.Matrix) {
	u, values, v = linalg.SVD(m)
	tolerance, first := equalValues*values[0], 0
	for first < len(values) && values[first] > tolerance {
		end := first + 1
		for end < len(values) && values[first]-values[end] <= tolerance {
			end++
		}
		rotation := rotationToAxes(v.Columns(indices(first, end)))
		rotate(u, first, rotation)
		rotate(v, first, rotation)
		first = end
	}
	for _, side := range []linalg.Matrix{u, v} {
		rotate(side, first, rotationToAxes(side.Columns(indices(first, side.Cols))))
	}
	return u, values, v
}

// rotate multiplies the columns from first on by a square matrix.
func rotate(m linalg.Matrix, first int, rotation linalg.Matrix) {
	rotated := m.Columns(indices(first, first+rotation.Rows)).Mul(rotation)
	for row := range m.Rows {
		copy(m.Row(row)[first:], rotated.Row(row))
	}
}

// rotationToAxes returns the unitary matrix that turns orthonormal columns into
// a basis that depends only on the space they span: the axes, projected onto it
// and made orthonormal in their order.
func rotationToAxes(basis linalg.Matrix) linalg.Matrix {
	rotation := linalg.New(basis.Cols, basis.Cols)
	for col := range basis.Cols {
		energies := make([]float64, basis.Rows)
		for axis := range energies {
			energies[axis] = linalg.Energy(basis.Row(axis))
		}
		// Taking the largest would leave ties to rounding. This share is one that no regular matrix hits.
		enough := slices.Max(energies) / math.Pi
		axis := slices.IndexFunc(energies, func(energy float64) bool { return energy >= enough })
		chosen := make([]complex128, basis.Cols)
		for i, value := range basis.Row(axis) {
			chosen[i] = linalg.Scale(value, 1/math.Sqrt(energies[axis]))
			rotation.Set(i, col, cmplx.Conj(chosen[i]))
		}
		for row := range basis.Rows {
			simd.AddScaled128(basis.Row(row), -simd.DotConj128(chosen, basis.Row(row)), chosen)
		}
	}
	return rotation
}

// NewMixer returns the kernel that multiplies a stream's vector items by a matrix.
func NewMixer(m linalg.Matrix) *simd.Mixer {
	return simd.NewMixer(m.Rows, m.Cols, linalg.Narrow(m.Data))
}
