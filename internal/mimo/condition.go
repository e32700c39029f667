package mimo

import (
	"math"

	"github.com/gr-undertone/undertone/internal/linalg"
)

// Condition takes a belief that owes nothing to the observation as Gaussian, and replaces
// its means by those given the observation. It returns the sum of the items' remaining
// covariances, whose cross terms matter where streams are hard to tell apart.
// The observation must have one Gram matrix.
func (o Observation) Condition(b Belief) (doubt linalg.Matrix) {
	n := o.Streams
	doubt, work := linalg.New(n, n), linalg.New(n, n)
	deviations, surprise := make([]float64, n), make([]complex128, n)
	for first := 0; first < len(o.Matched); first += n {
		mean := b.Mean[first:][:n]
		for i := range n {
			deviations[i], surprise[i] = math.Sqrt(b.Variance[first+i]), o.Matched[first+i]-dot(o.Grams[i*n:][:n], mean)
		}
		// With the deviations S, the covariance is S·(I + S·G·S)⁻¹·S, which a variance of 0 does not upset.
		for i, left := range deviations {
			for j, right := range deviations {
				work.Data[i*n+j] = linalg.Scale(o.Grams[i*n+j], left*right)
			}
			work.Data[i*n+i]++
		}
		invertAboveIdentity(work)
		for i, left := range deviations {
			for j, right := range deviations {
				covariance := linalg.Scale(work.Data[i*n+j], left*right)
				doubt.Data[i*n+j] += covariance
				mean[i] += covariance * surprise[j]
			}
		}
	}
	return doubt
}

// invertAboveIdentity is Gauss and Jordan's elimination in place, for a Hermitian matrix with no eigenvalue below 1.
func invertAboveIdentity(m linalg.Matrix) {
	for k := range m.Rows {
		pivotRow := m.Row(k)
		scale := 1 / max(real(pivotRow[k]), 1)
		pivotRow[k] = 1
		for j, value := range pivotRow {
			pivotRow[j] = linalg.Scale(value, scale)
		}
		for i := range m.Rows {
			if row := m.Row(i); i != k {
				factor := row[k]
				row[k] = 0
				for j, value := range pivotRow {
					row[j] -= factor * value
				}
			}
		}
	}
}
