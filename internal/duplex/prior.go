package duplex

import (
	"slices"

	"github.com/gr-undertone/undertone/internal/linalg"
)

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

const (
	// termShare is how much a non-linear tap is pooled with its whole term as well.
	termShare = 3
	// narrowestPrior, as a share of what the data alone would leave uncertain, lets a silenced tap come back.
	narrowestPrior = 0.02
	// noiseMargin allows for errors that are not white. A wanted signal and unmodelled
	// distortion lie in the reference's own band, and so disturb the fit more than their power says.
	noiseMargin = 3
)

// precision is what a weight's prior adds to the diagonal, if a sample of weight 1 has that much noise.
func (p *prior) precision(weight int, noise float64) float64 {
	return noiseMargin * noise / p.variance[weight]
}

// learn revises the variances after a solve of (matrix + diagonal), and returns
// the number of weights that the data decide.
func (p *prior) learn(m *model, solver *linalg.Cholesky, matrix linalg.Matrix, diagonal []float64, noise float64) (decided float64) {
	solver.InverseDiagonal(p.determined)
	for i, inverse := range p.determined {
		p.determined[i] = max(1-diagonal[i]*inverse, 0)
		decided += p.determined[i]
	}
	var paths []float64 // the variances of this reference's linear taps
	for _, t := range m.terms {
		// Distortion takes the same paths as the signal, so a term's variances are nearly one factor times theirs.
		shape := func(int) float64 { return 0 }
		var termEnergy, termCount float64
		switch t.kind {
		case constantTerm:
			continue
		case linearTerm:
			paths = p.variance[t.first : t.first+t.taps]
		default:
			offset, least := m.Linear.After-m.window(t.kind).After-t.first, 1e-3*slices.Max(paths)
			shape = func(i int) float64 { return paths[min(max(i+offset, 0), len(paths)-1)] + least }
			for i := t.first; i < t.first+t.taps; i++ {
				termEnergy += termShare * linalg.Power(m.weights[i]) / shape(i)
				termCount += termShare * p.determined[i]
			}
		}
		for i := t.first; i < t.first+t.taps; i++ {
			energy, count := p.neighbourhood(m, t, i)
			floor := p.variance[i]
			if information := real(matrix.At(i, i)); information > 0 {
				floor = min(floor, narrowestPrior*noiseMargin*noise/information)
			}
			p.variance[i] = min(max((energy+termEnergy*shape(i))/(count+termCount), floor), p.widest)
		}
	}
	return decided
}

// neighbourhood returns the energy of the weights around one, and how many of them the data decide.
func (p *prior) neighbourhood(m *model, t term, weight int) (energy, count float64) {
	// Where the data say nothing, the variance stays as it was.
	const inertia = 1e-3
	energy, count = inertia*p.variance[weight], inertia
	for k, share := range neighbourShares {
		if i := weight + k - len(neighbourShares)/2; i >= t.first && i < t.first+t.taps {
			energy += share * linalg.Power(m.weights[i])
			count += share * p.determined[i]
		}
	}
	return energy, count
}
