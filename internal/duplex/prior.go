package duplex

import "github.com/gr-undertone/undertone/internal/linalg"

// prior is the variance that each weight is expected to have. It is learned from
// the data by maximising the evidence (MacKay, "Bayesian Interpolation"), which
// silences taps that hold only noise and needs no constant that depends on the radio.
type prior struct {
	variance []float64
	widest   float64
	// determined is, for each weight, the share from 0 to 1 that the data decide.
	determined []float64
}

// newPrior starts wide. power is that of the input, which bounds the echo's.
func newPrior(m *model, power float64) *prior {
	p := &prior{variance: make([]float64, len(m.weights)), widest: 100 * power, determined: make([]float64, len(m.weights))}
	for _, t := range m.terms {
		share := 1e-3
		switch t.kind {
		case linearTerm:
			share = 0.3
		case constantTerm:
			share = 100
		}
		for k := range t.taps {
			p.variance[t.first+k] = share * power
		}
	}
	return p
}

// neighbourShares pools each tap with those beside it: one weight alone is a poor estimate of a variance.
var neighbourShares = [...]float64{0.25, 0.6, 1, 0.6, 0.25}

// narrowestPrior, as a share of what the data alone would leave uncertain, lets a silenced tap come back.
const narrowestPrior = 0.02

// learn revises the variances after a solve of (matrix + diagonal), and returns
// the number of weights that the data decide. noise is the variance of a sample of weight 1.
func (p *prior) learn(m *model, solver *linalg.Cholesky, matrix linalg.Matrix, diagonal []float64, noise float64) (decided float64) {
	solver.InverseDiagonal(p.determined)
	for i, inverse := range p.determined {
		p.determined[i] = max(1-diagonal[i]*inverse, 0)
		decided += p.determined[i]
	}
	for _, t := range m.terms {
		if t.kind == constantTerm {
			continue
		}
		for i := t.first; i < t.first+t.taps; i++ {
			// Where the data say nothing, the variance stays as it was.
			const inertia = 1e-3
			energy, count := inertia*p.variance[i], inertia
			for k, share := range neighbourShares {
				if j := i + k - len(neighbourShares)/2; j >= t.first && j < t.first+t.taps {
					energy += share * linalg.Power(m.weights[j])
					count += share * p.determined[j]
				}
			}
			floor := p.variance[i]
			if information := real(matrix.At(i, i)); information > 0 {
				floor = min(floor, narrowestPrior*noise/information)
			}
			p.variance[i] = min(max(energy/count, floor), p.widest)
		}
	}
	return decided
}
