package nonlinear

import (
	"slices"

	"gonum.org/v1/gonum/blas/blas32"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/simd"
)

// Training ends at the target, a mean squared error relative to an occupied
// carrier's power, or after so many steps. Each step takes so many conjugate gradients.
const (
	targetError   = 1e-5
	mostSteps     = 30
	mostGradients = 25
)

const laterWeights = weightCount - firstBiases

// examples holds the inputs of all the symbols, both ways round for [simd.AddRows].
type examples struct {
	count, padded int
	bySymbol      []float32
	byInput       []float32
}

func padRow(length int) int {
	return (length + simd.AddRowsStep - 1) / simd.AddRowsStep * simd.AddRowsStep
}

func newExamples(bySymbol []float32) *examples {
	e := &examples{count: len(bySymbol) / inputs, padded: padRow(len(bySymbol) / inputs), bySymbol: bySymbol}
	e.byInput = make([]float32, inputs*e.padded)
	for at, value := range bySymbol {
		e.byInput[at%inputs*e.padded+at/inputs] = value
	}
	return e
}

// trainer fits one network after another by Levenberg-Marquardt. A step solves
// (JᵀJ + μI)·step = Jᵀ·errors by conjugate gradients, which needs only products
// with the Jacobian J. Those are cheap, since most of J is the inputs over again.
type trainer struct {
	*examples
	// sums has a row for each first unit. errors and changes have a value for each symbol and output.
	sums, errors, changes []float32
	activities            []activity
	// The Jacobian's columns from firstBiases on, both ways round.
	byError, byWeight []float32
}

func newTrainer(e *examples) *trainer {
	rows := outputs * e.padded
	return &trainer{
		examples: e, sums: make([]float32, units*e.padded), errors: make([]float32, rows), changes: make([]float32, rows),
		activities: make([]activity, e.count), byError: make([]float32, rows*simd.AddRowsStep), byWeight: make([]float32, laterWeights*rows),
	}
}

func (t *trainer) sumsOf(unit int) []float32 { return t.sums[unit*t.padded:][:t.padded] }

func (t *trainer) weighInputs(weights []float32) {
	clear(t.sums)
	for unit := range units {
		simd.AddRows(t.sumsOf(unit), t.byInput, weights[unit*inputs:][:inputs], t.padded)
	}
}

// evaluate runs the network on every symbol, and returns the mean squared error: twice equation 4.16.
func (t *trainer) evaluate(weights, targets []float32) float32 {
	t.weighInputs(weights)
	for symbol := range t.count {
		var sums layer
		for unit := range sums {
			sums[unit] = t.sums[unit*t.padded+symbol]
		}
		t.activities[symbol] = activate(weights, sums)
		for output, value := range t.activities[symbol].output {
			t.errors[outputs*symbol+output] = targets[outputs*symbol+output] - value
		}
	}
	return dot(t.errors, t.errors) / float32(t.count)
}

// linearise takes the Jacobian at the weights last evaluated, and writes the diagonal of JᵀJ for inputs of unit power.
func (t *trainer) linearise(diagonal, weights []float32) {
	clear(diagonal)
	for row := range outputs * t.count {
		slopes := t.byError[row*simd.AddRowsStep:][:laterWeights]
		t.activities[row/outputs].slopes(slopes, weights, row%outputs)
		for i, slope := range slopes {
			t.byWeight[i*len(t.errors)+row] = slope
			diagonal[firstBiases+i] += slope * slope
		}
	}
	for i := range firstBiases {
		diagonal[i] = diagonal[firstBiases+i/inputs] / 2
	}
}

// forward sets changes to J·step.
func (t *trainer) forward(step []float32) {
	t.weighInputs(step)
	clear(t.changes)
	simd.AddRows(t.changes, t.byWeight, step[firstBiases:], len(t.changes))
	for unit := range units {
		slopes := t.byWeight[unit*len(t.changes):]
		for symbol, sum := range t.sumsOf(unit)[:t.count] {
			t.changes[2*symbol] += slopes[2*symbol] * sum
			t.changes[2*symbol+1] += slopes[2*symbol+1] * sum
		}
	}
}

// backward sets dst to Jᵀ·values.
func (t *trainer) backward(dst, values []float32) {
	clear(dst)
	for unit := range units {
		slopes, sums := t.byWeight[unit*len(values):], t.sumsOf(unit)[:t.count]
		for symbol := range sums {
			sums[symbol] = slopes[2*symbol]*values[2*symbol] + slopes[2*symbol+1]*values[2*symbol+1]
		}
		simd.AddRows(dst[unit*inputs:][:inputs], t.bySymbol, sums, inputs)
	}
	var later [simd.AddRowsStep]float32
	simd.AddRows(later[:], t.byError, values[:outputs*t.count], len(later))
	copy(dst[firstBiases:], later[:])
}

func vector(values []float32) blas32.Vector {
	return blas32.Vector{N: len(values), Inc: 1, Data: values}
}
func dot(a, b []float32) float32 { return blas32.Dot(vector(a), vector(b)) }

func addScaled(dst []float32, factor float32, values []float32) {
	blas32.Axpy(factor, vector(values), vector(dst))
}

// solve adds the damped step to the weights.
func (t *trainer) solve(weights, gradient, diagonal []float32, damping float32) {
	var residual, scaled, direction, image [weightCount]float32
	copy(residual[:], gradient)
	var first, previous float32
	for round := range mostGradients {
		for i, value := range residual {
			scaled[i] = value / (diagonal[i] + damping)
		}
		size := dot(residual[:], scaled[:])
		if round == 0 {
			first, previous = size, size
		}
		if !(size > 1e-4*first) {
			return
		}
		addScaled(scaled[:], size/previous, direction[:])
		direction, previous = scaled, size
		t.forward(direction[:])
		t.backward(image[:], t.changes)
		addScaled(image[:], damping, direction[:])
		length := size / dot(direction[:], image[:])
		addScaled(weights, length, direction[:])
		addScaled(residual[:], -length, image[:])
	}
}

// train returns the weights for one carrier's targets, from a random start.
func (t *trainer) train(targets []float32, random *channel.Random) []float32 {
	weights := make([]float32, weightCount)
	for i := range weights {
		// A hundred inputs add up in a first unit, which must not start out saturated.
		if weights[i] = float32(2*random.Uniform() - 1); i < secondWeights {
			weights[i] /= 100
		}
	}
	gradient, diagonal := make([]float32, weightCount), make([]float32, weightCount)
	cost, damping, moved := t.evaluate(weights, targets), float32(t.count)/100, true
	for step := 0; step < mostSteps && cost > targetError; step++ {
		if moved {
			t.linearise(diagonal, weights)
			t.backward(gradient, t.errors)
		}
		tried := slices.Clone(weights)
		t.solve(tried, gradient, diagonal, damping)
		triedCost := t.evaluate(tried, targets)
		if moved = triedCost < cost; moved {
			weights, cost, damping = tried, triedCost, damping/3
		} else {
			damping *= 5
		}
	}
	return weights
}
