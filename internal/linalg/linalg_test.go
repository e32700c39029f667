package linalg

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func randomMatrix(random *rand.Rand, rows, cols int) Matrix {
	m := New(rows, cols)
	for i := range m.Data {
		m.Data[i] = complex(random.NormFloat64(), random.NormFloat64())
	}
	return m
}

// realForm is [[re, -im], [im, re]], which gonum can factor. It has each singular value twice.
func realForm(m Matrix) *mat.Dense {
	form := mat.NewDense(2*m.Rows, 2*m.Cols, nil)
	for i := range m.Rows {
		for j, value := range m.Row(i) {
			form.Set(i, j, real(value))
			form.Set(i+m.Rows, j+m.Cols, real(value))
			form.Set(i+m.Rows, j, imag(value))
			form.Set(i, j+m.Cols, -imag(value))
		}
	}
	return form
}

func expectClose(t *testing.T, what string, got, want []complex128, tolerance float64) {
	t.Helper()
	for i := range want {
		if !(cmplx.Abs(got[i]-want[i]) <= tolerance) {
			t.Fatalf("%s: entry %d is %v, want %v", what, i, got[i], want[i])
		}
	}
}

func TestSVDAgreesWithGonumAtEveryShapeAndRank(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		rows, cols := 1+random.IntN(9), 1+random.IntN(9)
		rank, scale := random.IntN(min(rows, cols)+1), math.Pow(10, float64(random.IntN(61)-30))
		m := randomMatrix(random, rows, rank).Mul(randomMatrix(random, rank, cols))
		for i := range m.Data {
			m.Data[i] = Scale(m.Data[i], scale)
		}
		u, values, v := SVD(m)
		var peer mat.SVD
		peer.Factorize(realForm(m), mat.SVDNone)
		diagonal := New(rows, cols)
		for i, value := range values {
			if want := peer.Values(nil)[2*i]; math.Abs(value-want) > 1e-12*scale {
				t.Fatalf("%d x %d of rank %d: value %d is %g, want %g", rows, cols, rank, i, value, want)
			}
			diagonal.Set(i, i, complex(value, 0))
		}
		expectClose(t, "u·s·vᴴ", u.Mul(diagonal).Mul(v.Adjoint()).Data, m.Data, 1e-12*scale)
		expectClose(t, "uᴴu", u.Adjoint().Mul(u).Data, Identity(rows).Data, 1e-12)
		expectClose(t, "vᴴv", v.Adjoint().Mul(v).Data, Identity(cols).Data, 1e-12)
	}
}

func TestCholeskyAgreesWithGonumsInverse(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 1))
	for _, size := range []int{1, 2, 7, 41} {
		data := randomMatrix(random, size, 2*size)
		a, loading := data.Mul(data.Adjoint()), make([]float64, size)
		for i := range loading {
			loading[i] = random.Float64()
		}
		solver := NewCholesky(size)
		if !solver.Factor(a, loading) {
			t.Fatal("a positive-definite matrix was refused")
		}
		for i, value := range loading {
			a.Row(i)[i] += complex(value, 0)
		}
		want := randomMatrix(random, size, 1)
		got := a.Mul(want).Data
		solver.Solve(got)
		expectClose(t, "solution", got, want.Data, 1e-10)

		var inverse mat.Dense
		if err := inverse.Inverse(realForm(a)); err != nil {
			t.Fatal(err)
		}
		solver.InverseDiagonal(loading)
		for i, value := range loading {
			if math.Abs(value-inverse.At(i, i)) > 1e-10 {
				t.Errorf("size %d: inverse entry %d is %g, want %g", size, i, value, inverse.At(i, i))
			}
		}
	}
}

func TestCholeskyRefusesWhatIsNotPositiveDefinite(t *testing.T) {
	for _, rows := range [][][]complex128{{{1, 2i}, {-2i, 1}}, {{0, 0}, {0, 0}}, {{1, 0}, {cmplx.NaN(), 1}}} {
		if NewCholesky(2).Factor(FromRows(rows), nil) {
			t.Errorf("%v was factored", rows)
		}
	}
}
