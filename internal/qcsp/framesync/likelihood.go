package framesync

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/qcsp/correlate"
	"github.com/gr-undertone/undertone/internal/simd"
)

// level is a frame's amplitude and the noise's power, per chip, in samples of about unit power.
type level struct{ amplitude, noise float64 }

func (l level) snr() float64 { return l.amplitude * l.amplitude / l.noise }

// designLevel ranks hypotheses. It is about where a link runs out: at Es/N0 = ln q for up
// to 120 symbols, and for more at less, though not under what the code's rate needs.
func designLevel(q, n, k int) level {
	symbolSNR := math.Log(float64(q)) * min(max(math.Sqrt(120/float64(n)), float64(k)/float64(n)), 1)
	share := symbolSNR / (float64(q) + symbolSNR)
	return level{math.Sqrt(share), 1 - share}
}

// slope returns the nats per unit of a correlation's real part.
func (s *Synchroniser) slope(l level) float64 {
	return 2 * l.amplitude / l.noise / correlate.ChipScale(s.q)
}

// setAxes sets each symbol's expected phase, over-modulation included.
func (s *Synchroniser) setAxes(a alignment) {
	axis, step := cmplx.Rect(1, s.firstPhase(a)), cmplx.Rect(1, a.rotation)
	for k, sign := range s.profile.Overmod {
		s.axes[k] = complex(float64(sign)*real(axis), float64(sign)*imag(axis))
		axis *= step
	}
}

// weigh returns the log-likelihood ratio of a frame of random symbols against
// noise of unit power, for the view's correlations:
//
//	sum over k of log mean over s of exp(2 A Re(L[k][s] / axis[k]) / N0) - Es/N0
//
// It leaves in s.expected each symbol's expected correlation, turned onto the real axis.
func (s *Synchroniser) weigh(a alignment, l level) float64 {
	s.setAxes(a)
	gain := complex(s.slope(l)*math.Log2E*simd.Doubling, 0)
	var axis simd.ComplexRow
	var posterior simd.Posterior
	doublings := 0.0
	for group, slider := range s.sliders {
		axes := s.axes[group*simd.Lanes : min((group+1)*simd.Lanes, s.symbols)]
		for lane, direction := range axes {
			axis.Set(lane, direction*gain)
		}
		posterior.Weigh(slider.Sums, &axis)
		product := 1.0
		for lane, direction := range axes {
			doublings += float64(posterior.Largest[lane]) / simd.Doubling
			product *= float64(posterior.Weight[lane])
			s.expected[group*simd.Lanes+lane] = posterior.Mean.At(lane) * cmplx.Conj(direction)
		}
		doublings += math.Log2(product)
	}
	q := float64(s.q)
	return doublings*math.Ln2 - float64(s.symbols)*(math.Log(q)+q*(l.snr()+math.Log(l.noise)+1/l.noise-1))
}

// overRelaxation speeds up expectation-maximisation, which creeps when many symbols are uncertain.
const overRelaxation = 1.4

// climb improves phase and rotation by expectation-maximisation. The alignment must be the last one weighed.
func (s *Synchroniser) climb(a alignment, steps int) alignment {
	for range steps {
		var sum complex128
		var slope, curvature float64
		for k, expected := range s.expected {
			fromMiddle := float64(k) - float64(s.symbols-1)/2
			sum += expected
			slope += fromMiddle * imag(expected)
			curvature += fromMiddle * fromMiddle * real(expected)
		}
		if real(sum) <= 0 || curvature <= 0 {
			break
		}
		relaxation := 1 + (overRelaxation-1)/(1+max(a.score, 0)/float64(4*s.symbols))
		next := a
		next.phase += relaxation * cmplx.Phase(sum)
		next.rotation += min(max(relaxation*slope/curvature, -2/float64(s.symbols)), 2/float64(s.symbols))
		if next.score = s.weigh(next, s.design); !(next.score > a.score) {
			break
		}
		gained := next.score - a.score
		if a = next; gained < 0.2 {
			break
		}
	}
	return a
}

// withSoftPhase sets the phase at which the symbols' soft phasors add up.
func (s *Synchroniser) withSoftPhase(a alignment) alignment {
	var sum complex128
	s.summarise()
	s.setAxes(a)
	for k, axis := range s.axes {
		phasor, _ := s.softPhasor(k)
		sum += phasor * cmplx.Conj(axis)
	}
	a.phase += cmplx.Phase(sum)
	return a
}

const (
	// Above this share of the power, every symbol is decided without error.
	strongShare = 0.25
	// maxSNR, 60 dB, keeps the likelihoods of a noiseless frame finite.
	maxSNR = 1e6
)

// measureLevel estimates the frame's amplitude and the noise, without knowing its symbols.
func (s *Synchroniser) measureLevel(a alignment) level {
	q, scale := float64(s.q), correlate.ChipScale(s.q)
	s.energies(s.energy)
	power := 0.0
	for _, energy := range s.energy {
		power += energy / (scale * scale * q * float64(s.symbols))
	}
	l := s.design
	for range 5 {
		s.weigh(a, l)
		amplitude := 0.0
		for _, expected := range s.expected {
			amplitude += real(expected) / (scale * q * float64(s.symbols))
		}
		if amplitude*amplitude > strongShare*power {
			return s.measureStrongLevel()
		}
		settled := math.Abs(amplitude-l.amplitude) < 0.005*amplitude
		l.amplitude = max(amplitude, s.design.amplitude/2)
		if l.noise = max(power-l.amplitude*l.amplitude, 0.1); settled {
			break
		}
	}
	return l
}

// measureStrongLevel takes medians over the symbols: the noise is a small
// remainder, which a damaged symbol or a wandering phase would swamp.
func (s *Synchroniser) measureStrongLevel() level {
	q, scale := float64(s.q), correlate.ChipScale(s.q)
	signals := make([]float64, s.symbols)
	for k, expected := range s.expected {
		signals[k] = linalg.Power(expected) / (q * q * scale * scale)
		s.energy[k] = (s.energy[k]/(scale*scale) - q*signals[k]) / (q - 1)
	}
	slices.Sort(signals)
	slices.Sort(s.energy)
	signal, noise := signals[s.symbols/2], s.energy[s.symbols/2]
	signal = max(signal-noise/q, 1e-3)
	return level{math.Sqrt(signal), max(noise, signal/maxSNR)}
}

// likelihoods returns log p(symbol k has value v) - log p(noise alone), at [k*q+v].
func (s *Synchroniser) likelihoods(a alignment, l level) []float32 {
	s.setAxes(a)
	llr := make([]float32, s.symbols*s.q)
	slope, symbolSNR := s.slope(l), float32(float64(s.q)*l.snr())
	for k, axis := range s.axes {
		sums, lane := s.sliders[k/simd.Lanes].Sums, k%simd.Lanes
		re, im, symbol := float32(slope*real(axis)), float32(slope*imag(axis)), llr[k*s.q:][:s.q]
		for value, shift := range s.profile.Shift[:len(symbol)] {
			sum := &sums[(shift+s.slid)&(len(sums)-1)]
			symbol[value] = re*sum.Re[lane] + im*sum.Im[lane] - symbolSNR
		}
	}
	return llr
}
