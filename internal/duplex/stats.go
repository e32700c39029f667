package duplex

import (
	"math"

	"github.com/gr-undertone/undertone/internal/linalg"
)

// Stats describes the items that came out since the last report, and the weights after them.
type Stats struct {
	// Items counts all that have come out.
	Items int
	// InputPower is about the input's mean. Both are averaged over the antennas.
	InputPower, OutputPower float64
	// Paths has a row for each antenna, nil where no echo is known, and an entry for each reference.
	Paths [][]Path
}

// Path is the linear response from one reference to one antenna.
type Path struct {
	// Delay is where the taps are centred, and FirstDelay the delay of Taps[0].
	Delay, FirstDelay int
	Taps              []complex128
}

// Decibels converts a power, within ±300 dB so that silence has a value too.
func Decibels(power float64) float64 { return min(max(10*math.Log10(power), -300), 300) }

// Cancellation is the input's power over the output's, in dB.
func (s Stats) Cancellation() float64 { return Decibels(s.InputPower) - Decibels(s.OutputPower) }

// Channel returns the matrix of taps at the delay that holds the most energy: a
// row for each antenna and an entry for each reference. ok is false if no echo is known.
func (s Stats) Channel() (channel linalg.Matrix, ok bool) {
	energies, best, refs := map[int]float64{}, 0, 0
	for _, row := range s.Paths {
		for _, path := range row {
			for k, tap := range path.Taps {
				delay := path.FirstDelay + k
				if energies[delay] += linalg.Power(tap); energies[delay] > energies[best] {
					best = delay
				}
			}
		}
		refs = max(refs, len(row))
	}
	channel = linalg.New(len(s.Paths), refs)
	for antenna, row := range s.Paths {
		for ref, path := range row {
			if k := best - path.FirstDelay; k >= 0 && k < len(path.Taps) {
				channel.Set(antenna, ref, path.Taps[k])
			}
		}
	}
	return channel, refs > 0
}

// meter sums the input and the output between reports.
type meter struct {
	items   int
	sums    []complex128
	in, out float64
}

func newMeter(antennas int) meter { return meter{sums: make([]complex128, antennas)} }

func (m *meter) add(antennas []*antenna, run span) {
	m.items += run.length()
	for lane, a := range antennas {
		sum, in := momentsOf(a.block, run)
		_, out := momentsOf(a.clean, run)
		m.sums[lane] += sum
		m.in += in
		m.out += out
	}
}

func (c *Canceller) report() {
	m := c.meter
	if m.items == 0 || c.config.OnStats == nil {
		return
	}
	c.meter = newMeter(len(c.antennas))
	samples := float64(m.items * len(c.antennas))
	c.config.OnStats(Stats{
		Items: c.emitted, Paths: c.Paths(),
		InputPower: max(m.in-linalg.Energy(m.sums)/float64(m.items), 0) / samples, OutputPower: m.out / samples,
	})
}

// Paths returns the linear part of the echo, as in [Stats].
func (c *Canceller) Paths() [][]Path {
	paths := make([][]Path, len(c.antennas))
	for lane, a := range c.antennas {
		if a.current == nil {
			continue
		}
		for ref, delay := range a.current.Delays {
			taps := a.current.linearTaps(ref)
			for k := range taps {
				taps[k] *= a.current.fit.currentGain()
			}
			paths[lane] = append(paths[lane], Path{delay, delay - a.current.Linear.Before, taps})
		}
	}
	return paths
}
