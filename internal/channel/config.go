package channel

import (
	"math"

	"github.com/gr-undertone/undertone/internal/channel/matrixfile"
)

// Power turns decibels into a ratio of powers.
func Power(db float64) float64 { return math.Pow(10, db/10) }

// Amplitude turns decibels into a ratio of amplitudes.
func Amplitude(db float64) float64 { return math.Pow(10, db/20) }

// Config describes a channel. Each zero value leaves its stage out. Times are in
// samples and frequencies in cycles per sample. Powers marked "over the noise"
// are ratios to NoiseVariance, or to 1 where there is no noise, and "deviations"
// are those of that noise's I or Q alone.
type Config struct {
	Seed uint64
	// Antennas is the number of samples in an item, where there is no Multipath.
	Antennas  int
	Multipath *matrixfile.Matrix
	// Fading takes the place of Multipath.
	Fading *Fading

	// Delay lengthens the stream by as much.
	Delay float64
	// ClockPPM above 0 is a fast receiver's clock, which gives more samples.
	ClockPPM float64
	// Echo is the gain of a copy that comes EchoDelay later.
	Echo      complex128
	EchoDelay float64

	Tuning
	// Phase is the carrier's at the first output, in radians.
	Phase float64
	// Drift is added to the frequency at each sample. It turns round at +-DriftSpan, if that is set.
	Drift, DriftSpan float64

	Tones []Tone
	// ImpulseRate is the probability per sample, and ImpulsePower is over the noise.
	ImpulseRate, ImpulsePower float64

	// ImagePower is the ratio of the mirror image to the signal.
	ImagePower float64
	// The AGC draws its gain evenly from +-AGCRangeDB/2, every 0.5 to 1.5 AGCInterval samples.
	AGCRangeDB, AGCInterval float64
	// DCPower is over the noise.
	DCPower float64
	// Clip limits I and Q, in deviations.
	Clip float64
	// Bits and Step, in deviations, describe the converter.
	Bits int
	Step float64
	// ReceiverGainDB scales the result.
	ReceiverGainDB float64
}

// Tuning is the part of a Config that can change while the channel runs.
type Tuning struct {
	// GainDB scales the signal, and not the noise.
	GainDB float64
	// Frequency is the carrier's offset.
	Frequency float64
	// NoiseVariance is per complex sample: Power(-snrDB) for chips of unit energy.
	NoiseVariance float64
}

// Tone is a steady interferer. Its Power is over the noise.
type Tone struct{ Frequency, Power float64 }
