package ofdm

import (
	"math"
	"slices"
)

// Modulations names the constellations, from the smallest up.
var Modulations = []string{"bpsk", "qpsk", "16qam", "64qam"}

// Constellation is one of 802.11a's Gray mappings, of unit mean power. The upper bits of a label set I.
type Constellation struct {
	// Bits is the number in one label.
	Bits   int
	Points []complex64

	bitsOfQ int
	step    float32 // between neighbours
}

// NewConstellation takes one of [Modulations].
func NewConstellation(name string) Constellation {
	c := Constellation{Bits: max(1, 2*slices.Index(Modulations, name))}
	c.bitsOfQ = c.Bits / 2
	levelsOfI, levelsOfQ := 1<<(c.Bits-c.bitsOfQ), 1<<c.bitsOfQ
	c.step = float32(math.Sqrt(12 / float64(levelsOfI*levelsOfI+levelsOfQ*levelsOfQ-2)))
	c.Points = make([]complex64, 1<<c.Bits)
	for i := range levelsOfI {
		for q := range levelsOfQ {
			c.Points[c.label(i, q)] = complex(c.step*float32(2*i+1-levelsOfI)/2, c.step*float32(2*q+1-levelsOfQ)/2)
		}
	}
	return c
}

func (c *Constellation) label(i, q int) uint8 { return uint8((i^i>>1)<<c.bitsOfQ | (q ^ q>>1)) }

// Decide returns the label of the nearest point.
func (c *Constellation) Decide(symbol complex64) uint8 {
	return c.label(nearestLevel(real(symbol)/c.step, 1<<(c.Bits-c.bitsOfQ)), nearestLevel(imag(symbol)/c.step, 1<<c.bitsOfQ))
}

func nearestLevel(steps float32, levels int) int {
	// A float too large for an int converts to anything, which is still a level after this.
	return max(0, min(int(steps+float32(levels)/2), levels-1))
}
