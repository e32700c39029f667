// Package qam maps bits to Gray-coded symbols of unit mean power, and symbols to
// log-likelihood ratios. QPSK to 256-QAM follow 3GPP TS 38.211, section 5.1; BPSK is real.
package qam

import (
	"math"
	"slices"
)

// Names lists the modulations.
var Names = []string{"bpsk", "qpsk", "16qam", "64qam", "256qam"}

const (
	maxLevels = 16
	// leastVariance bounds the LLRs of a signal without noise.
	leastVariance = 1e-6
	// bisections narrows the estimate of the noise from 3 dB to 0.2 dB either way.
	bisections = 3
)

// Modulation is a constellation. Its bits go to the real and the imaginary rail in turn.
type Modulation struct {
	rails, railBits int
	// levels gives a rail's amplitude for each value of its bits, the first bit lowest.
	levels []float64
}

// New returns the modulation with one of the Names.
func New(name string) *Modulation {
	m := &Modulation{rails: 2, railBits: slices.Index(Names, name)}
	if m.railBits == 0 {
		m.rails, m.railBits = 1, 1
	}
	count := 1 << m.railBits
	unit := math.Sqrt(3 / float64(m.rails*(count*count-1)))
	for value := range count {
		level := 0.0
		for bit := m.railBits - 1; bit >= 0; bit-- {
			level = float64(1-2*(value>>bit&1)) * (float64(count>>(bit+1)) - level)
		}
		m.levels = append(m.levels, unit*level)
	}
	return m
}

// BitsPerSymbol returns 1, 2, 4, 6 or 8.
func (m *Modulation) BitsPerSymbol() int { return m.rails * m.railBits }

// Symbols returns how many symbols that many bits need.
func (m *Modulation) Symbols(bits int) int { return (bits + m.BitsPerSymbol() - 1) / m.BitsPerSymbol() }

// Map appends the symbols of bits that are 0 or 1. Zeros fill the last symbol.
func (m *Modulation) Map(dst []complex64, bits []uint8) []complex64 {
	for group := range slices.Chunk(bits, m.BitsPerSymbol()) {
		var values [2]uint8
		for i, bit := range group {
			values[i&(m.rails-1)] |= bit << (i >> (m.rails - 1))
		}
		dst = append(dst, complex(float32(m.levels[values[0]]), float32(float64(m.rails-1)*m.levels[values[1]])))
	}
	return dst
}

// split returns a sample's rails, and whether they are finite.
func split(symbol complex64) (rails [2]float64, finite bool) {
	rails = [2]float64{float64(real(symbol)), float64(imag(symbol))}
	return rails, math.Abs(rails[0]+rails[1]) <= math.MaxFloat64
}

// Demap appends ln(P(0)/P(1)) for each bit of the symbols, in complex Gaussian
// noise of that variance. A sample that is not finite gives zeros.
func (m *Modulation) Demap(dst []float32, symbols []complex64, noiseVariance float64) []float32 {
	noiseVariance = max(noiseVariance, leastVariance)
	for _, symbol := range symbols {
		var llrs [8]float32
		if rails, finite := split(symbol); finite {
			for rail, heard := range rails[:m.rails] {
				m.demapRail(llrs[rail:], heard, noiseVariance)
			}
		}
		dst = append(dst, llrs[:m.BitsPerSymbol()]...)
	}
	return dst
}

// demapRail writes to every other place of llrs.
func (m *Modulation) demapRail(llrs []float32, heard, noiseVariance float64) {
	if m.railBits == 1 {
		llrs[0] = float32(max(-math.MaxFloat32, min(4*m.levels[0]*heard/noiseVariance, math.MaxFloat32)))
		return
	}
	weights := m.weigh(heard, noiseVariance)
	for bit := range m.railBits {
		// The floor keeps the ratio finite where one side underflows.
		sums := [2]float64{1e-300, 1e-300}
		for value := range m.levels {
			sums[value>>bit&1] += weights[value]
		}
		llrs[2*bit] = float32(math.Log(sums[0] / sums[1]))
	}
}

// weigh returns the likelihood of each level, over that of the nearest.
func (m *Modulation) weigh(heard, noiseVariance float64) (weights [maxLevels]float64) {
	nearest := m.nearest(heard)
	for value, level := range m.levels {
		weights[value] = math.Exp((nearest - (heard-level)*(heard-level)) / noiseVariance)
	}
	return weights
}

// nearest returns the squared distance to the nearest level.
func (m *Modulation) nearest(heard float64) float64 {
	least := math.Inf(1)
	for _, level := range m.levels {
		least = min(least, (heard-level)*(heard-level))
	}
	return least
}

// NoiseVariance finds the likeliest noise on symbols that arrived with a gain of 1: the
// variance that equals the mean squared distance to the levels, as it weighs them itself.
func (m *Modulation) NoiseVariance(symbols []complex64) float64 {
	// A rail has half the noise.
	expected := func(variance float64) float64 {
		return 2 * m.railMean(symbols, func(heard float64) float64 {
			weights := m.weigh(heard, variance)
			var total, distance float64
			for value, level := range m.levels {
				total, distance = total+weights[value], distance+weights[value]*(heard-level)*(heard-level)
			}
			return distance / total
		})
	}
	variance := max(2*m.railMean(symbols, m.nearest), leastVariance)
	for expected(2*variance) > 2*variance {
		variance *= 2
	}
	step := math.Sqrt2
	for range bisections {
		if expected(step*variance) > step*variance {
			variance *= step
		}
		step = math.Sqrt(step)
	}
	return max(expected(step*variance), leastVariance)
}

func (m *Modulation) railMean(symbols []complex64, of func(heard float64) float64) float64 {
	sum, count := 0.0, 0
	for _, symbol := range symbols {
		if rails, finite := split(symbol); finite {
			for _, heard := range rails[:m.rails] {
				sum, count = sum+of(heard), count+1
			}
		}
	}
	return sum / float64(max(count, 1))
}
