package channel

import "math"

// Spectrum is the shape of a Doppler spectrum, for a Doppler frequency fd.
type Spectrum string

// The spectra. The empty one is Jakes.
const (
	// Jakes is 1/sqrt(1-(f/fd)²), with the autocorrelation J0(2π fd t).
	Jakes Spectrum = "jakes"
	// Flat is even from -fd to fd, with the autocorrelation sinc(2 fd t).
	Flat Spectrum = "flat"
	// Bell is 1/(1+9(f/fd)²), out to 5 fd as in IEEE 802.11n's models. Uncut, its
	// spread would be infinite, and the taps would jitter from sample to sample.
	Bell Spectrum = "bell"
)

const bellEdge = 5

// Edge returns the highest frequency in the spectrum, in units of fd.
func (s Spectrum) Edge() float64 { return s.quantile(1) }

// quantile returns the frequency, in units of fd, under which that share of the power lies.
func (s Spectrum) quantile(share float64) float64 {
	switch centred := 2*share - 1; s {
	case Flat:
		return centred
	case Bell:
		return math.Tan(centred*math.Atan(3*bellEdge)) / 3
	default:
		return math.Sin(centred * math.Pi / 2)
	}
}

// scatterers is how many tones make a moving tap. Its fourth moment is then
// 2 - 1/scatterers, where Rayleigh's is 2.
const scatterers = 32

// movingTap is a sum of equal tones of random phase, one from each equal share
// of the spectrum. Over draws, its autocorrelation is exactly the spectrum's.
type movingTap [scatterers]struct{ phase, frequency uint64 }

func (m *movingTap) draw(random *Random, spectrum Spectrum, doppler float64) {
	for i := range m {
		share := (float64(i) + random.Uniform()) / scatterers
		m[i].phase, m[i].frequency = random.Uint64(), toPhase(doppler*spectrum.quantile(share))
	}
}

// at returns the tap that many items after the draw. Its mean power is 1.
func (m *movingTap) at(item uint64) complex128 {
	var sum complex64
	for _, tone := range m {
		sum += phasor(tone.phase + tone.frequency*item)
	}
	return scaledWide(complex128(sum), 1/math.Sqrt(scatterers))
}
