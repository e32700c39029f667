package duplex

import (
	"math"
	"math/cmplx"

	"github.com/gr-undertone/undertone/internal/linalg"
)

// Amplifier is a transmitter's IQ modulator, followed by a solid-state amplifier
// after Rapp, "Effects of HPA-nonlinearity on a 4-DPSK/OFDM-signal":
//
//	v = direct·x + image·conj(x),  y = Gain·v / (1 + (|v|/Saturation)^2p)^(1/2p)
type Amplifier struct {
	// Gain is the factor on a small signal, and Saturation the input amplitude that it would take to the limit.
	Gain, Saturation float64
	// Smoothness is p: 1 is a soft knee, and a large value is a clipper.
	Smoothness float64
	// IQGain is the amplitude of Q over that of I, and IQPhase the error of Q's carrier in radians.
	IQGain, IQPhase float64
	// Curve, if set, stands in for Rapp's: y = Gain·Saturation·Curve(v/Saturation).
	Curve Curve
}

// A Curve is an amplifier's output for its next input, both in units of the saturation.
type Curve interface {
	Amplify(u complex128) complex128
}

// largestOutput bounds I and Q, which a polynomial would take to infinity.
const largestOutput = 1e30

// Apply writes the amplified samples to dst, which may be src.
func (a Amplifier) Apply(dst, src []complex64) {
	quadrature := cmplx.Rect(a.IQGain, a.IQPhase) * 1i
	for i, sample := range src {
		v := complex(float64(real(sample)), 0) + linalg.Scale(quadrature, float64(imag(sample)))
		if a.Curve == nil {
			dst[i] = complex64(linalg.Scale(v, a.Gain*a.compression(linalg.Power(v)/(a.Saturation*a.Saturation))))
			continue
		}
		y := linalg.Scale(a.Curve.Amplify(linalg.Scale(v, 1/a.Saturation)), a.Gain*a.Saturation)
		dst[i] = complex64(complex(max(-largestOutput, min(real(y), largestOutput)), max(-largestOutput, min(imag(y), largestOutput))))
	}
}

// compression is the loss of gain at a power relative to saturation.
func (a Amplifier) compression(drive float64) float64 {
	switch p := a.Smoothness; {
	case p == 1:
		return 1 / math.Sqrt(1+drive)
	case p == 2:
		return 1 / math.Sqrt(math.Sqrt(1+drive*drive))
	case drive > 1:
		// In this form a large p cannot overflow.
		return math.Pow(1+math.Pow(drive, -p), -0.5/p) / math.Sqrt(drive)
	default:
		return math.Pow(1+math.Pow(drive, p), -0.5/p)
	}
}
