package duplex

import (
	"math"
	"math/cmplx"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

// blockFit is RLS with one solve for many samples.
//
// It correlates the regressors with the residual, not with the input, and solves
// for a step of the weights. The result is the same least-squares fit, but
// rounding in the matrix only slows it, and never limits the depth of cancellation.
type blockFit struct {
	model     *model
	equations *normalEquations
	solver    *linalg.Cholesky
	prior     *prior
	pace      pace
	gain      *gainTracker // nil if the gain is not tracked

	inputPower float64

	// gradient is Σ conj(φ)·residual at the present weights, and fresh the conjugate
	// of what the blocks since the last solve add to it.
	gradient, fresh []complex128
	// pull is how far the weights lie from the centre of the prior. The centre
	// follows them as the data fade, so that what is not excited is not forgotten.
	pull []complex128
	// noise is the variance of a sample of weight 1. While the fit is young its
	// errors say little about the noise, so every sample has that weight and the
	// variance is the energy that the solves leave, over its degrees of freedom.
	noise, energy, freedom float64
	count                  float64 // of the samples fitted while young

	step, lastStep, target []complex128
	lastProgress           float64
	precision, diagonal    []float64
	solves, silentBlocks   int
	exact                  bool // the residual is down to rounding
	echo, residual         simd.Planar
}

// newBlockFit starts from the model's weights. power is that of the input.
func newBlockFit(config *Config, m *model, power float64) *blockFit {
	size := len(m.weights)
	vector := func() []complex128 { return make([]complex128, size) }
	f := &blockFit{
		model: m, equations: newNormalEquations(m), solver: linalg.NewCholesky(size),
		prior: newPrior(m, power), pace: newPace(config, m), inputPower: power, noise: power * 1e-3,
		gradient: vector(), fresh: vector(), pull: vector(), step: vector(), lastStep: vector(), target: vector(),
		precision: make([]float64, size), diagonal: make([]float64, size),
		echo: simd.NewPlanar(blockLength), residual: simd.NewPlanar(blockLength),
	}
	if config.TrackGain {
		f.gain = newGainTracker()
	}
	return f
}

// trust treats the weights as fitted already, on samples with that much noise.
func (f *blockFit) trust(noise float64) {
	const samples = 1 << 13
	f.noise, f.count, f.pace.age = max(noise, f.leastNoise()), math.Inf(1), samples
	f.equations.addWhite(samples)
}

func (f *blockFit) young() bool { return f.count < float64(768+2*len(f.model.weights)) }

// leastNoise is what float32 leaves of a perfect echo.
func (f *blockFit) leastNoise() float64 { return f.inputPower * 1e-14 }

func (f *blockFit) currentGain() complex128 {
	if f.gain == nil {
		return 1
	}
	return f.gain.value
}

func (f *blockFit) cancel(heard, clean simd.Planar, frozen bool) {
	m := f.model
	m.predict(f.echo)
	if f.gain != nil && !frozen && !m.silent && !f.young() {
		f.gain.cancel(clean, heard, f.echo, m, f.leastNoise())
	} else {
		simd.SubtractPlanar(clean, heard, f.echo, complex64(f.currentGain()), complex64(m.dc()))
	}
	switch {
	case frozen:
	case m.silent:
		f.followDC(clean)
	case f.pace.admit():
		f.silentBlocks = 0
		young, before := f.young(), f.count
		for run := range m.usableRuns {
			f.add(clean, run, young)
		}
		if young && f.count > before {
			f.solveYoung(heard, f.count-before)
		} else if !young && f.pace.due() {
			f.solve()
		}
	}
}

// followDC is all that there is to learn while the transmitter is silent. Nothing fades meanwhile.
func (f *blockFit) followDC(residual simd.Planar) {
	if !f.model.hasDC() {
		return
	}
	f.silentBlocks = min(f.silentBlocks+1, 64)
	for run := range f.model.usableRuns {
		sum, _ := momentsOf(residual, run)
		f.model.weights[f.model.echoWeights] += linalg.Scale(sum, 1/float64(blockLength*(f.silentBlocks+3)))
	}
}

// add weights a run by the inverse of its residual's power, so that a burst from elsewhere does no harm.
func (f *blockFit) add(residual simd.Planar, run span, young bool) {
	_, energy := momentsOf(residual, run)
	if !(energy < math.MaxFloat32) || f.model.limited > mostLimited && !young {
		return
	}
	weight := 1.0
	if young {
		f.count += float64(run.length())
	} else {
		power := max(energy/float64(run.length()), f.leastNoise())
		weight, f.exact = f.noise/power, power < roundingShare*f.inputPower
	}
	f.equations.add(run, weight)
	f.equations.correlate(f.fresh, residual, run, linalg.Scale(direction(f.currentGain()), weight), complex(weight, 0))
}

func direction(value complex128) complex128 { return cmplx.Rect(1, cmplx.Phase(value)) }

// gather brings the normal equations up to date with the blocks since the last solve.
func (f *blockFit) gather() linalg.Matrix {
	f.absorbGain()
	for i, value := range f.fresh {
		f.fresh[i] = cmplx.Conj(value)
		f.gradient[i] += f.fresh[i]
	}
	return f.equations.expand()
}

func (f *blockFit) solve() {
	matrix := f.gather()
	if progress, ok := f.descend(matrix); ok {
		if scale := math.Sqrt(progress * f.lastProgress); scale > 0 && !f.exact {
			overlap := real(simd.DotConj128(f.fresh, f.lastStep))
			f.pace.observe(min(max(overlap/scale, -1), 1), overlap/f.noise)
		}
		f.step, f.lastStep, f.lastProgress = f.lastStep, f.step, progress
		if f.solves++; f.pace.age < settledAge || f.solves%8 == 0 {
			f.prior.learn(f.model, f.solver, matrix, f.diagonal, f.noise)
		}
	}
	clear(f.fresh)
	factor := f.pace.solved()
	f.equations.fade(factor)
	fade(f.gradient, factor)
	fade(f.pull, factor)
}

// solveYoung alternates between the weights, the prior and the noise, which
// depend on each other. The loaded block has added that many samples.
func (f *blockFit) solveYoung(heard simd.Planar, samples float64) {
	const rounds = 3
	m, matrix := f.model, f.gather()
	var energy, freedom float64
	for range rounds {
		if _, ok := f.descend(matrix); !ok {
			break
		}
		decided := f.prior.learn(m, f.solver, matrix, f.diagonal, f.noise)
		m.predict(f.echo)
		simd.SubtractPlanar(f.residual, heard, f.echo, 1, complex64(m.dc()))
		energy, freedom = 0, samples*max(1-decided/f.count, 0.05)
		for run := range m.usableRuns {
			_, left := momentsOf(f.residual, run)
			energy += left
		}
		f.noise = max((f.energy+energy)/(f.freedom+freedom), f.leastNoise())
	}
	f.energy += energy
	f.freedom += freedom
	clear(f.fresh)
	f.pace.solved()
}

// descend moves the weights to the minimum, and returns by how much that lowers the cost.
func (f *blockFit) descend(matrix linalg.Matrix) (progress float64, ok bool) {
	for i := range f.precision {
		f.precision[i] = f.prior.precision(i, f.noise)
		f.target[i] = f.gradient[i] - linalg.Scale(f.pull[i], f.precision[i])
	}
	if ok = factorLoaded(f.solver, matrix, f.precision, f.diagonal); ok {
		copy(f.step, f.target)
		f.solver.Solve(f.step)
		progress = real(simd.DotConj128(f.target, f.step))
	}
	if !ok || !linalg.IsFinite(progress) {
		// Only overflow gets here. The weights are sound, so drop the sums.
		f.equations = newNormalEquations(f.model)
		clear(f.gradient)
		clear(f.pull)
		return 0, false
	}
	// What the loading held back is dropped. Part of it is rounding, which no later sample would oppose.
	for i, step := range f.step {
		f.pull[i] += step
		f.gradient[i] = linalg.Scale(f.pull[i], f.precision[i])
		f.model.weights[i] += step
	}
	f.model.commit()
	return progress, true
}

// absorbGain moves the tracked gain into the weights.
func (f *blockFit) absorbGain() {
	gain := f.currentGain()
	if gain == 1 {
		return
	}
	turn := direction(gain)
	for i := range f.model.echoWeights {
		f.model.weights[i] *= gain
		f.pull[i] *= gain
		f.gradient[i] *= gain
		f.lastStep[i] *= turn
		f.fresh[i] *= cmplx.Conj(turn)
	}
	f.model.commit()
	f.gain.rebase()
}
