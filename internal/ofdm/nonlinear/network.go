package nonlinear

import (
	"math"

	"github.com/gr-undertone/undertone/internal/ofdm"
)

// A carrier's network is equation 4.15: I and Q of all the carriers go in, through
// two layers of tanh units with biases, and I and Q of that carrier come out.
const (
	inputs  = 2 * ofdm.Carriers
	units   = 5
	outputs = 2
)

// Where each part begins in a network's weights. A matrix has a row for each unit that it feeds.
const (
	firstBiases   = units * inputs
	secondWeights = firstBiases + units
	secondBiases  = secondWeights + units*units
	outputWeights = secondBiases + units
	weightCount   = outputWeights + outputs*units
)

type layer [units]float32

func tanh(x float32) float32 { return float32(1 - 2/(math.Exp(2*float64(x))+1)) }

func (l *layer) dot(weights []float32) (sum float32) {
	for i, value := range l {
		sum += weights[i] * value
	}
	return sum
}

// activity is the state of a network for one symbol.
type activity struct {
	first, second layer
	output        [outputs]float32
}

// activate runs a network on from the first layer's weighted sums of the inputs.
func activate(weights []float32, sums layer) (a activity) {
	for unit, sum := range sums {
		a.first[unit] = tanh(sum + weights[firstBiases+unit])
	}
	for unit := range units {
		a.second[unit] = tanh(a.first.dot(weights[secondWeights+unit*units:]) + weights[secondBiases+unit])
	}
	for output := range outputs {
		a.output[output] = a.second.dot(weights[outputWeights+output*units:])
	}
	return a
}

// slopes writes the derivatives of one output by each weight from firstBiases on.
// Those by a first unit's input weights are the one by its bias, times the inputs.
func (a *activity) slopes(dst, weights []float32, output int) {
	clear(dst[:weightCount-firstBiases])
	for unit, value := range a.second {
		dst[outputWeights-firstBiases+output*units+unit] = value
		slope := weights[outputWeights+output*units+unit] * (1 - value*value)
		dst[secondBiases-firstBiases+unit] = slope
		for from, before := range a.first {
			dst[secondWeights-firstBiases+unit*units+from] = slope * before
			dst[from] += slope * weights[secondWeights+unit*units+from] * (1 - before*before)
		}
	}
}
