package joint

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

// tinyPower stands in for a power of zero.
const tinyPower = 1e-100

// model is one observation, and what is believed of it:
//
//	heard = Σ echo[j]·rows[j] + channel * symbols + noise
type model struct {
	format Format
	// heard and rows are turned back by frequency. The rows are scaled by rowScale, to unit power.
	heard               []complex128
	rows                [][]complex128
	frequency, rowScale float64

	// weights is echo and then channel.
	weights, echo, channel []complex128
	noise                  float64
	// symbols holds the mean of each symbol that reaches heard. The frame is its middle, with unknown neighbours around it.
	symbols, frame []complex128
	// coupling is the covariance of a symbol and the one so many before it, beyond their means.
	coupling []complex128
	// neighbourDoubt is the variance of a symbol outside the frame.
	neighbourDoubt float64

	// clean is heard without the echo.
	clean, rotor, reported []complex128
}

func newModel(config Config) *model {
	samples, margin := config.Samples(), config.Taps-1
	m := &model{
		format: config.Format, heard: make([]complex128, samples), clean: make([]complex128, samples), rotor: make([]complex128, samples),
		weights: make([]complex128, config.EchoTaps+config.Taps), reported: make([]complex128, config.EchoTaps),
		symbols: make([]complex128, samples+margin), coupling: make([]complex128, config.Taps),
	}
	m.echo, m.channel, m.frame = m.weights[:config.EchoTaps], m.weights[config.EchoTaps:], m.symbols[margin:samples]
	for range config.EchoTaps {
		m.rows = append(m.rows, make([]complex128, samples))
	}
	return m
}

// load takes a new observation, and forgets the last.
func (m *model) load(observation Observation) {
	widen(m.heard, observation.Heard)
	power := tinyPower
	for j, row := range m.rows {
		widen(row, observation.Echo[j])
		power += linalg.Energy(row) / float64(len(row)*len(m.rows))
	}
	m.rowScale = 1 / math.Sqrt(power)
	for _, row := range m.rows {
		cmplxs.ScaleReal(m.rowScale, row)
	}
	clear(m.weights)
	clear(m.symbols)
	m.frequency = 0
	m.tune(observation.Frequency)
}

// tune turns the observation, about its middle, to stop a wanted signal at that frequency.
func (m *model) tune(frequency float64) {
	angle := -2 * math.Pi * (frequency - m.frequency)
	if m.frequency = frequency; angle == 0 {
		return
	}
	phasor, step := cmplx.Rect(1, -angle*m.middle()), cmplx.Rect(1, angle)
	for n := range m.rotor {
		m.rotor[n], phasor = phasor, phasor*step
	}
	cmplxs.Mul(m.heard, m.rotor)
	cmplxs.Mul(m.clean, m.rotor)
	for _, row := range m.rows {
		cmplxs.Mul(row, m.rotor)
	}
}

func (m *model) middle() float64 { return float64(len(m.heard)-1) / 2 }

// delayed returns the symbols as that tap adds them to heard.
func (m *model) delayed(tap int) []complex128 {
	return m.symbols[len(m.channel)-1-tap:][:len(m.heard)]
}

// cancel renews clean.
func (m *model) cancel() {
	copy(m.clean, m.heard)
	for j, row := range m.rows {
		simd.AddScaled128(m.clean, -m.echo[j], row)
	}
}

// subtractWanted sets dst to src less the channel's response to values for all of the symbols.
func (m *model) subtractWanted(dst, src, symbols []complex128) {
	copy(dst, src)
	for tap, gain := range m.channel {
		simd.AddScaled128(dst, -gain, symbols[len(m.channel)-1-tap:][:len(dst)])
	}
}

// describe adds the model to a result.
func (m *model) describe(result Result) Result {
	copy(m.reported, m.echo)
	cmplxs.ScaleReal(m.rowScale, m.reported)
	result.Echo, result.Channel, result.Noise, result.Frequency = m.reported, m.channel, m.noise, m.frequency
	return result
}

func widen(dst []complex128, src []complex64) {
	for n := range dst {
		dst[n] = complex128(src[n])
	}
}

func meanPower(vector []complex128) float64 {
	return max(linalg.Energy(vector)/float64(len(vector)), tinyPower)
}

// quarterPhase returns the phase of QPSK symbols, give or take quarter turns, from their fourth power.
func quarterPhase(symbols []complex128) complex128 {
	var sum complex128
	for _, symbol := range symbols {
		square := symbol * symbol
		// Dividing by the power keeps a few loud samples from deciding.
		sum -= square * linalg.Scale(square, 1/(linalg.Power(symbol)+tinyPower))
	}
	return cmplx.Rect(1, cmplx.Phase(sum)/4)
}

// quarterTurns are the phases that QPSK cannot tell apart.
var quarterTurns = [4]complex128{1, 1i, -1i, -1}
