package receive

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/ofdm"
)

// carriers lists the occupied carriers: those with data, and then the pilots.
var carriers = slices.Concat(ofdm.DataCarrierList, ofdm.PilotCarriers[:])

const (
	// The phase may jump from symbol to symbol, so its loop takes each error whole, and this share into its rate.
	phaseRateGain = 0.05
	// A clock only drifts: the delay is a straight line through about this many symbols.
	delayMemory = 64
)

// loop follows a value that changes at a steady rate.
type loop struct{ value, rate float64 }

func (l *loop) correct(err, gain, rateGain float64) {
	l.rate += rateGain * err
	l.value += gain*err + l.rate
}

// tracker equalises a packet's symbols in turn, and follows the carrier's phase and the sample clock.
type tracker struct {
	constellation *ofdm.Constellation
	inverse       [ofdm.Occupied]complex128
	strength      [ofdm.Occupied]float64
	// phase is in radians, and delay in samples.
	phase, delay loop
	// For each carrier, the sums of symbol·conj(decision) and of |decision|².
	agreement     [ofdm.Occupied]complex128
	decidedEnergy [ofdm.Occupied]float64
}

func (t *tracker) setChannel(i int, gain complex128) {
	// A carrier in a null, or one that silence has left at zero, gives zeros.
	if t.strength[i] = linalg.Power(gain); t.strength[i] > 1e-50 {
		t.inverse[i] = 1 / gain
	}
}

// equalise writes one symbol's data carriers to dst. Its window was `late` samples behind the training's.
func (t *tracker) equalise(dst []complex64, heard *[ofdm.Occupied]complex128, symbol, late int) {
	const radiansPerSample = 2 * math.Pi / size
	var turns ofdm.Spectrum
	slope := radiansPerSample * (t.delay.value - float64(late))
	turn, step := cmplx.Rect(1, -t.phase.value-slope*ofdm.EdgeCarrier), cmplx.Rect(1, slope)
	for carrier := -ofdm.EdgeCarrier; carrier <= ofdm.EdgeCarrier; carrier++ {
		turns[ofdm.Bin(carrier)], turn = turn, turn*step
	}
	var decided [ofdm.Occupied]complex128
	var pilots complex128
	for i, carrier := range carriers {
		if heard[i] *= t.inverse[i] * turns[ofdm.Bin(carrier)]; i >= ofdm.DataCarriers {
			decided[i] = complex128(ofdm.Pilot(symbol, i-ofdm.DataCarriers))
			pilots += linalg.Scale(heard[i]*decided[i], t.strength[i])
		}
	}
	// The pilots' phase is sure but noisy. It serves for decisions, and then all the carriers vote.
	byPilots := cmplx.Rect(1, -cmplx.Phase(pilots))
	var common, tilted complex128
	var weight, moment, spread float64
	for i, carrier := range carriers {
		if i < ofdm.DataCarriers {
			decided[i] = complex128(t.constellation.Points[t.constellation.Decide(complex64(heard[i]*byPilots))])
		}
		vote, share, k := linalg.Scale(heard[i]*cmplx.Conj(decided[i]), t.strength[i]), t.strength[i]*linalg.Power(decided[i]), float64(carrier)
		common, tilted = common+vote, tilted+linalg.Scale(vote, k)
		weight, moment, spread = weight+share, moment+share*k, spread+share*k*k
	}
	phaseError := cmplx.Phase(common)
	byAll := cmplx.Rect(1, -phaseError)
	for i := range ofdm.DataCarriers {
		equalised := heard[i] * byAll
		dst[i] = complex64(equalised)
		t.agreement[i] += equalised * cmplx.Conj(decided[i])
		t.decidedEnergy[i] += linalg.Power(decided[i])
	}
	t.phase.correct(phaseError, 1, phaseRateGain)
	if spread -= moment * moment / weight; spread > 0 {
		delayError := -imag(tilted*byAll) / spread / radiansPerSample
		n := float64(min(symbol+ofdm.LongRepeats, delayMemory))
		t.delay.correct(max(-1, min(delayError, 1)), 2*(2*n-1)/(n*(n+1)), 6/(n*(n+1)))
		t.delay.value = max(-lookAhead, min(t.delay.value, lookAhead))
	}
}
