package joint

import (
	"math"
	"math/cmplx"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

const (
	// ridge keeps the equations solvable where the rows are silent or oversampled.
	ridge = 1e-6
	// leastNoise, over the power of the input, is where rounding starts to show.
	leastNoise = 1e-12
)

// fitter fits a run of a model's weights by least squares. That is RLS without forgetting, solved
// once. With symbols that are only believed, it is the M step of expectation maximisation.
type fitter struct {
	*model
	// first and end bound the weights that it fits.
	first, end int
	regressors [][]complex128
	gram       linalg.Matrix
	solver     *linalg.Cholesky
	loading    []float64
	cross      []complex128
}

func newFitter(m *model, first, end int) *fitter {
	size := end - first
	f := &fitter{
		model: m, first: first, end: end, gram: linalg.New(size, size), solver: linalg.NewCholesky(size),
		loading: make([]float64, size), cross: make([]complex128, size),
	}
	f.regressors = append(f.regressors, m.rows...)
	for tap := range m.channel {
		f.regressors = append(f.regressors, m.delayed(tap))
	}
	f.regressors = f.regressors[first:end]
	return f
}

// fit explains the target, which is the start of heard or of clean, and sets the noise to what is left.
// The weights in prior, unless it is nil, count for as much as priorSamples further samples would.
func (f *fitter) fit(target, prior []complex128, priorSamples float64) {
	samples, weights := len(target), f.weights[f.first:f.end]
	for i, regressor := range f.regressors {
		regressor = regressor[:samples]
		for j, other := range f.regressors[:i+1] {
			f.gram.Set(i, j, simd.DotConj128(regressor, other))
		}
		if tap := f.first + i - len(f.echo); tap >= 0 {
			for lag := 1; lag <= tap; lag++ {
				f.gram.Row(i)[i-lag] += linalg.Scale(f.coupling[lag], float64(samples))
			}
			// Whatever is believed of a symbol in the frame, its power is 1.
			first, end := min(tap, samples), min(tap+len(f.frame), samples)
			outside := linalg.Energy(regressor[:first]) + linalg.Energy(regressor[end:]) + f.neighbourDoubt*float64(samples-end+first)
			f.gram.Set(i, i, complex(float64(end-first)+outside, 0))
		}
		f.cross[i], f.loading[i] = simd.DotConj128(regressor, target), ridge+priorSamples
		if weights[i] = f.cross[i]; prior != nil {
			weights[i] += linalg.Scale(prior[i], priorSamples)
		}
	}
	if f.solver.Factor(f.gram, f.loading) {
		f.solver.Solve(weights)
	} else {
		clear(weights)
	}
	if prior == nil {
		total := linalg.Energy(target)
		left := max(total-real(simd.DotConj128(f.cross, weights)), leastNoise*total, tinyPower)
		f.noise = left / float64(max(samples-len(weights), 1))
	}
}

// fitCarrier takes one Newton step on the frequency. It needs clean, and uses scratch of that length.
func (m *model) fitCarrier(scratch []complex128) {
	m.subtractWanted(scratch, m.clean, m.symbols)
	slope, curvature := 0.0, tinyPower
	for n, miss := range scratch {
		wanted, time := m.clean[n]-miss, float64(n)-m.middle()
		slope += time * imag(miss*cmplx.Conj(wanted))
		curvature += time * time * linalg.Power(wanted)
	}
	// The step is only good while it turns the frame's ends by under a radian.
	limit := 1 / m.middle()
	m.tune(m.frequency + max(-limit, min(limit, slope/curvature))/(2*math.Pi))
}
