package duplex

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/channel/matrixfile"
	"github.com/gr-undertone/undertone/internal/linalg"
)

// Saleh is the curve of Saleh, "Frequency-independent and frequency-dependent nonlinear models of TWT amplifiers":
//
//	Gain·u / (1 + Compression·|u|²), turned by Turn·|u|² / (1 + TurnLimit·|u|²)
type Saleh struct{ Gain, Compression, Turn, TurnLimit float64 }

// TravellingWaveTube has that paper's coefficients, but for a gain of 1.
var TravellingWaveTube = Saleh{Gain: 1, Compression: 1.1517, Turn: 4.0033, TurnLimit: 9.104}

// Amplify returns the output.
func (s Saleh) Amplify(u complex128) complex128 {
	power := linalg.Power(u)
	return u * cmplx.Rect(s.Gain/(1+s.Compression*power), s.Turn*power/(1+s.TurnLimit*power))
}

// The limits of a [MemoryPolynomial].
const (
	mostPolynomialPowers = 8
	mostPolynomialTaps   = 1024
	// largestDrive, a power relative to saturation, keeps the highest power within float64.
	largestDrive = 1e20
)

// MemoryPolynomial is the sum of c[i][j]·u[n-j]·|u[n-j]|^2i, for several amplifiers whose inputs come in turn.
type MemoryPolynomial struct {
	byTap [][]complex128 // from the highest power down
	width int
	past  []complex128 // a ring
	next  int
}

// ParseMemoryPolynomial reads the taps of each odd power, such as "1,0.1j;-0.2".
func ParseMemoryPolynomial(text string, width int) (*MemoryPolynomial, error) {
	p, powers := &MemoryPolynomial{width: width}, strings.Split(strings.TrimRight(text, "; \t\n"), ";")
	if len(powers) > mostPolynomialPowers {
		return nil, fmt.Errorf("there are %d powers, and the limit is %d", len(powers), mostPolynomialPowers)
	}
	for i, list := range powers {
		taps, err := matrixfile.ParseTaps(list)
		if err == nil && len(taps.Values) > mostPolynomialTaps {
			err = fmt.Errorf("it has %d taps, and the limit is %d", len(taps.Values), mostPolynomialTaps)
		}
		if err != nil {
			return nil, fmt.Errorf("power %d: %w", 2*i+1, err)
		}
		for j, tap := range taps.Values {
			if j == len(p.byTap) {
				p.byTap = append(p.byTap, make([]complex128, len(powers)))
			}
			p.byTap[j][len(powers)-1-i] = tap
		}
	}
	p.past = make([]complex128, width*len(p.byTap))
	return p, nil
}

// Amplify returns the next amplifier's output.
func (p *MemoryPolynomial) Amplify(u complex128) (sum complex128) {
	p.past[p.next] = u
	at := p.next
	for _, terms := range p.byTap {
		var gain complex128
		power := min(linalg.Power(p.past[at]), largestDrive)
		for _, term := range terms {
			gain = linalg.Scale(gain, power) + term
		}
		sum += gain * p.past[at]
		if at -= p.width; at < 0 {
			at += len(p.past)
		}
	}
	p.next = (p.next + 1) % len(p.past)
	return sum
}

// PhaseNoise is an oscillator whose phase takes a Gaussian step at each item.
type PhaseNoise struct {
	// Step is the RMS step in radians. Below Corner, in cycles per item, a loop holds the phase; 0 lets it wander.
	Step, Corner float64
	phase        float64
	random       *channel.Random
}

// NewPhaseNoise returns an oscillator that is steady until it is given a Step.
func NewPhaseNoise(seed uint64) *PhaseNoise {
	return &PhaseNoise{random: channel.NewRandom(seed, "phase noise")}
}

// Apply turns items of that many samples.
func (p *PhaseNoise) Apply(samples []complex64, width int) {
	if p.Step == 0 && p.phase == 0 {
		return
	}
	kept := math.Exp(-2 * math.Pi * p.Corner)
	for item := range slices.Chunk(samples, width) {
		p.phase = kept*p.phase + p.Step*math.Sqrt2*real(p.random.Gaussian())
		turn := cmplx.Rect(1, p.phase)
		for i, sample := range item {
			item[i] = complex64(complex128(sample) * turn)
		}
	}
}
