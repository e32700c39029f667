package design

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/parallel"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/ccsk"
	"github.com/gr-undertone/undertone/internal/qcsp/detect"
	"github.com/gr-undertone/undertone/internal/qcsp/frontend"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/qcsp/theory"
)

// Link is a profile, and what its receiver must achieve with the default settings.
type Link struct {
	Profile        *profile.Profile
	SamplesPerChip float64
	// ErrorRate is the share of frames that may be lost.
	ErrorRate float64
	Seed      uint64
}

// Prediction holds SNRs per chip, in dB, at which the link's error rate is reached.
type Prediction struct {
	// Sensitivity is that of the whole receiver. Detection and Decoding are those of its halves, each if the other never failed.
	Sensitivity, Detection, Decoding float64
	// Bound is the normal approximation: about the best for any code of this size, at known timing and phase.
	Bound float64
}

// searchLoss, in dB, is a fit to how much more the receiver's search needs than the thesis's detector
// at known timing and carrier. What the phase wins and what the grid costs nearly cancel.
func searchLoss(symbols int, bareChips bool) float64 {
	loss := 0.1 * math.Log2(max(float64(symbols)/30, 1))
	if bareChips {
		return loss - 0.1
	}
	return loss
}

// syncLoss, in dB, is a fit to what the decoder loses to estimated timing, phase and level.
const syncLoss = 0.05

// Predict adds the frames that the detector misses, from theory, to those
// that the decoder loses, from a short simulation with known timing and phase.
func (l Link) Predict() (Prediction, error) {
	front := frontend.Config{SamplesPerChip: l.SamplesPerChip}
	if err := front.Check(); err != nil {
		return Prediction{}, err
	}
	q, n := len(l.Profile.PN), l.Profile.Code.N
	threshold := theory.Noise(n, q).Threshold(detect.New(detect.Config{Profile: l.Profile, Rate: front.Rate(), Score: detect.Coherent}).FalseAlarm)
	detection := theory.NewDetection(l.Profile.PN, true, theory.Offsets{})
	loss := searchLoss(n, front.Rate() == 1)
	missed := func(snrDB float64) float64 { return detection.Frame(n, snrDB-loss).Below(threshold) }

	gap, err := l.codingGap()
	if err != nil {
		return Prediction{}, fmt.Errorf("decoding: %w", err)
	}
	failed := func(snrDB float64) float64 { return l.bound(snrDB - gap - syncLoss) }
	p := Prediction{Detection: solve(missed, l.ErrorRate), Bound: solve(l.bound, l.ErrorRate)}
	p.Decoding = p.Bound + gap + syncLoss
	worse := max(p.Detection, p.Decoding)
	p.Sensitivity = solveWithin(func(snrDB float64) float64 { return missed(snrDB) + failed(snrDB) }, l.ErrorRate, worse, worse+2)
	return p, nil
}

func (l Link) bound(snrDB float64) float64 {
	return theory.NormalApproximation(len(l.Profile.PN), l.Profile.Code.N, float64(l.Profile.Code.K), snrDB)
}

// solve returns the SNR at which a falling error rate has that value.
func solve(errorRate func(snrDB float64) float64, value float64) float64 {
	return solveWithin(errorRate, value, -45, highestDB)
}

func solveWithin(errorRate func(snrDB float64) float64, value, low, high float64) float64 {
	for high-low > 0.002 {
		if middle := (low + high) / 2; errorRate(middle) > value {
			low = middle
		} else {
			high = middle
		}
	}
	return (low + high) / 2
}

// slope returns how fast the logarithm of the bound falls, per dB, where it has that error rate.
func (l Link) slope(errorRate float64) float64 {
	const stepDB = 0.01
	snrDB := solve(l.bound, errorRate)
	return math.Log(l.bound(snrDB)/l.bound(snrDB+stepDB)) / stepDB
}

const (
	// The decoder's simulation ends by codingErrors lost frames. It runs at a higher
	// error rate than the link's where that would take more than codingChips.
	codingErrors = 40
	codingChips  = 1 << 25
	codingJobs   = 16
)

// codingGap returns how many dB the decoder, with its test of confidence, needs over the bound.
func (l Link) codingGap() (float64, error) {
	p := l.Profile
	// A long code's curve is steep, so a few lost frames place it, and each takes long.
	lost := min(max(codingChips/(256*p.FrameChips()), 3), codingErrors)
	errorRate := min(max(l.ErrorRate, float64(lost*p.FrameChips())/codingChips), 0.2)
	workers := make([]*coder, min(runtime.GOMAXPROCS(0), codingJobs))
	send := func(number int, snrDB float64, frames int) (round, error) {
		var losses [codingJobs]int
		parallel.For(len(workers), codingJobs, func(worker, job int) {
			if workers[worker] == nil {
				workers[worker] = &coder{profile: p, channel: ccsk.NewChannel(p.PN, p.Shift), decoder: accept.New(p, accept.DefaultConfig)}
			}
			random := rand.New(channel.NewRandom(l.Seed, fmt.Sprint("coding", number, job)))
			for range (frames + job) / codingJobs {
				if !workers[worker].delivers(random, snrDB) {
					losses[job]++
				}
			}
		})
		total := round{snrDB: snrDB, frames: frames}
		for _, count := range losses {
			total.lost += count
		}
		return total, nil
	}
	bound := solve(l.bound, errorRate)
	found, err := search{errorRate, l.slope(errorRate), lost, send}.run(bound + 0.5)
	return found.SNRdB - bound, err
}

// coder is one core's link with known timing and phase.
type coder struct {
	profile *profile.Profile
	channel *ccsk.Channel
	decoder *accept.Decoder
	llr     []float32
}

func (c *coder) delivers(random *rand.Rand, snrDB float64) bool {
	payload := c.profile.RandomPayload(random)
	codeword, _ := c.profile.Encode(payload)
	c.channel.DrawNoise(random, len(codeword))
	c.llr = c.channel.Receive(c.llr, codeword, snrDB)
	frames := c.decoder.Decode([]accept.Hypothesis{{LLR: c.llr}}, 1)
	return len(frames) == 1 && bytes.Equal(frames[0].Payload, payload)
}
