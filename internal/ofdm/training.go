package ofdm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/gr-undertone/undertone/internal/linalg"
)

const (
	// EdgeCarrier is the highest occupied carrier, and ExtendedEdge the highest that CPNR's training probes.
	EdgeCarrier  = 26
	ExtendedEdge = 30
	// Occupied counts the carriers with data or a pilot.
	Occupied     = 2 * EdgeCarrier
	DataCarriers = Occupied - len(PilotCarriers)

	// ExtraToneLevel is the amplitude of the tones that CPNR inserts. At full
	// strength, those on carriers ±29 and ±30 would break 802.11g's mask.
	ExtraToneLevel = 0.5
)

// The signs of IEEE 802.11a's training tones, from the lowest carrier up. The short ones lie on every fourth.
const (
	shortSigns = "+-+--+0--++++"
	longSigns  = "++--++-+-++++++--++-+-++++0+--++-+-+-----++--+-+-++++"
	// extraSigns, on carriers -30 to -27 and 27 to 30, give the lowest peak of all 256 choices.
	extraSigns = "++--+--+"
)

// PilotCarriers lists the carriers of the pilots.
var PilotCarriers = [...]int{-21, -7, 7, 21}

// Spectrum holds a value for each carrier, in the order of an FFT.
type Spectrum [Carriers]complex128

// Bin returns the place of a carrier, which may be negative.
func Bin(carrier int) int { return carrier & (Carriers - 1) }

func sign(mark byte) complex128 { return map[byte]complex128{'+': 1, '-': -1}[mark] }

// ShortTraining returns the tones of the short training symbol.
func ShortTraining() (tones Spectrum) {
	for i := range shortSigns {
		tones[Bin(4*i-24)] = linalg.Scale(sign(shortSigns[i])*(1+1i), math.Sqrt(13.0/6))
	}
	return tones
}

// LongTraining returns the tones of the long training symbol: 52, or 60 if extended by CPNR.
func LongTraining(extended bool) (tones Spectrum) {
	for i := range longSigns {
		tones[Bin(i-EdgeCarrier)] = sign(longSigns[i])
	}
	if side := len(extraSigns) / 2; extended {
		for i := range side {
			tones[Bin(i-ExtendedEdge)] = ExtraToneLevel * sign(extraSigns[i])
			tones[Bin(i+EdgeCarrier+1)] = ExtraToneLevel * sign(extraSigns[side+i])
		}
	}
	return tones
}

// unitPower scales an inverse FFT of occupied carriers of unit power to samples of unit power.
var unitPower = 1 / math.Sqrt(Occupied)

// waveform returns one period of the tones, with that many samples to a base sample.
func (s Spectrum) waveform(oversampling int) []complex64 {
	bins := make([]complex128, oversampling*Carriers)
	for carrier := -Carriers / 2; carrier < Carriers/2; carrier++ {
		bins[carrier&(len(bins)-1)] = linalg.Scale(s[Bin(carrier)], unitPower)
	}
	return linalg.Narrow(fourier.NewCmplxFFT(len(bins)).Sequence(nil, bins))
}

// Preamble returns the short and long training in base samples.
func Preamble(extended bool) []complex64 {
	short, long := ShortTraining().waveform(1)[:ShortPeriod], LongTraining(extended).waveform(1)
	return slices.Concat(slices.Repeat(short, ShortLength/ShortPeriod), long[Carriers-LongPrefix:], slices.Repeat(long, LongRepeats))
}

// pilotPolarity is the output of 802.11a's scrambler, x^7 + x^4 + 1, from all ones.
var pilotPolarity = func() (signs [127]float32) {
	state := 0x7f
	for i := range signs {
		bit := (state>>6 ^ state>>3) & 1
		state, signs[i] = state<<1|bit, float32(1-2*bit)
	}
	return signs
}()

// Pilot returns the value of one of [PilotCarriers] in a data symbol.
func Pilot(symbol, pilot int) complex64 {
	polarity := pilotPolarity[symbol%len(pilotPolarity)]
	if pilot == len(PilotCarriers)-1 {
		polarity = -polarity
	}
	return complex(polarity, 0)
}

// DataCarrierList lists the carriers with data, from the lowest up.
var DataCarrierList = func() (list []int) {
	for carrier := -EdgeCarrier; carrier <= EdgeCarrier; carrier++ {
		if carrier != 0 && !slices.Contains(PilotCarriers[:], carrier) {
			list = append(list, carrier)
		}
	}
	return list
}()
