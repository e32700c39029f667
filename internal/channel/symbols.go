package channel

import (
	"math"

	"github.com/gr-undertone/undertone/internal/dsp/pulse"
)

// pulseSpan is how many symbols a shaped pulse reaches on each side.
const pulseSpan = 8

// Constellation returns the points of BPSK (2), or of square QAM (4, 16, 64), at unit mean power.
func Constellation(order int) []complex64 {
	if order == 2 {
		return []complex64{1, -1}
	}
	side := int(math.Sqrt(float64(order)))
	level := func(index int) float32 { return float32(float64(2*index-side+1) / math.Sqrt(float64(2*(order-1))/3)) }
	points := make([]complex64, order)
	for i := range points {
		points[i] = complex(level(i%side), level(i/side))
	}
	return points
}

// Pulse is a filter by phases: one row for each sample of a symbol, with the oldest symbol's weight first.
type Pulse [][]float32

// RectangularPulse holds each symbol for sps samples.
func RectangularPulse(sps int) Pulse {
	rows := make(Pulse, sps)
	for phase := range rows {
		rows[phase] = []float32{1}
	}
	return rows
}

// RootRaisedCosinePulse keeps the symbols' power, and peaks on each one's first sample.
func RootRaisedCosinePulse(sps int, rollOff float64) Pulse {
	rows := make(Pulse, sps)
	for phase := range rows {
		for symbol := -pulseSpan; symbol <= pulseSpan; symbol++ {
			rows[phase] = append(rows[phase], float32(pulse.RootRaisedCosine(float64(phase)/float64(sps)-float64(symbol), rollOff)))
		}
	}
	return rows
}

// Symbols is an endless signal of random symbols, at full power from its first sample.
type Symbols struct {
	random  *Random
	points  []complex64
	pulse   Pulse
	windows [][]complex64 // the symbols under the pulse, for each antenna
	phase   int
}

// NewSymbols returns independent signals for that many antennas.
func NewSymbols(random *Random, points []complex64, pulse Pulse, antennas int) *Symbols {
	s := &Symbols{random: random, points: points, pulse: pulse, windows: make([][]complex64, antennas)}
	for antenna := range s.windows {
		s.windows[antenna] = make([]complex64, len(pulse[0]))
	}
	for range pulse[0] {
		s.shift()
	}
	return s
}

func (s *Symbols) shift() {
	for _, window := range s.windows {
		window[copy(window, window[1:])] = s.points[s.random.Uint64()&uint64(len(s.points)-1)]
	}
}

// Add adds the next items to samples.
func (s *Symbols) Add(samples []complex64, amplitude float32) {
	for ; len(samples) > 0; samples = samples[len(s.windows):] {
		for antenna, window := range s.windows {
			var sum complex64
			for i, weight := range s.pulse[s.phase] {
				sum += scaled(window[i], weight)
			}
			samples[antenna] += scaled(sum, amplitude)
		}
		if s.phase++; s.phase == len(s.pulse) {
			s.phase = 0
			s.shift()
		}
	}
}
