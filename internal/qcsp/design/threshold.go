package design

import (
	"errors"
	"math"
)

// Threshold is the SNR at which a simulation loses a chosen share of its frames.
type Threshold struct {
	// SNRdB is per chip. Its 95% interval reaches MarginDB to each side.
	SNRdB, MarginDB float64
	// Frames were sent near that SNR. Lost counts those that did not arrive, and Wrong the payloads that were never sent.
	Frames, Lost, Wrong int
}

// round is some frames at one SNR.
type round struct {
	snrDB               float64
	frames, lost, wrong int
}

// search looks for a threshold by sending rounds of frames, each at the best estimate so far.
type search struct {
	errorRate float64
	// slope is how fast the logarithm of the error rate falls, per dB. An error
	// in it slows the search, but hardly moves the result.
	slope float64
	// errors is how many lost frames end it.
	errors int
	// send runs about that many frames, of a number that no other round has.
	send func(number int, snrDB float64, frames int) (round, error)
}

const (
	// A round expects lostPerRound, or 1 while the search is still far off.
	lostPerRound = 6
	// A round counts while the logarithm of its error rate is within reach of the one sought.
	reach = 1.5
	// A search gives up above highestDB, or after far more rounds than it takes to settle.
	highestDB, maxRounds = 20, 300
)

func (s search) run(snrDB float64) (Threshold, error) {
	var near []round
	expected, nearDB, stride := 1.0, reach/s.slope, 0.0
	for number := 0; snrDB < highestDB && number < maxRounds; number++ {
		latest, err := s.send(number, snrDB, int(math.Ceil(expected/s.errorRate)))
		if err != nil {
			return Threshold{}, err
		}
		kept, total, exposure := near[:0], round{}, 0.0
		for _, r := range append(near, latest) {
			if math.Abs(r.snrDB-snrDB) <= nearDB {
				kept = append(kept, r)
				total.frames, total.lost, total.wrong = total.frames+r.frames, total.lost+r.lost, total.wrong+r.wrong
				exposure += float64(r.frames) * s.errorRate * math.Exp(s.slope*(snrDB-r.snrDB))
			}
		}
		step := math.Log(max(float64(total.lost), 0.3)/exposure) / s.slope
		// Rounds that lose all of their frames, or none, do not say how far off they are: speed up.
		if (total.lost == 0 || total.lost == total.frames) && step*stride > 0 {
			step = math.Copysign(min(math.Abs(step+stride), 3), step)
		}
		stride = step
		near, snrDB = kept, snrDB+step
		if total.lost >= s.errors && math.Abs(step) < nearDB/3 {
			return Threshold{snrDB, 2 / math.Sqrt(float64(total.lost)) / s.slope, total.frames, total.lost, total.wrong}, nil
		}
		if expected = 1; total.lost > 0 && math.Abs(step) < nearDB {
			expected = float64(min(lostPerRound, max(s.errors-total.lost, 1)))
		}
	}
	return Threshold{}, errors.New("found no SNR that gives this error rate")
}
