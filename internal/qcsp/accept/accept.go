// Package accept decodes hypotheses, and decides which codewords to believe.
package accept

import (
	"math"
	"slices"

	"github.com/gr-undertone/undertone/internal/fec/nbldpc"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
)

// Algorithm names a decoder.
type Algorithm string

// The decoders.
const (
	BP     Algorithm = "bp"
	EMS    Algorithm = "ems"
	MinMax Algorithm = "minmax"
)

// Config chooses the decoder and how much it takes to be believed.
type Config struct {
	Algorithm  Algorithm
	Iterations int
	// Patience is how many iterations BP may go without progress; 0 is all.
	Patience int
	// ListSize and Offset are those of EMS.
	ListSize int
	Offset   float64
	// MinConfidence is in nats.
	MinConfidence float64
}

// DefaultConfig is the most sensitive.
var DefaultConfig = Config{Algorithm: BP, Iterations: 100, Patience: 20, ListSize: 20, Offset: 1}

// Hypothesis is one reading of a stretch of signal.
type Hypothesis struct {
	// Sample is where the first chip peaks, in input samples.
	Sample float64
	// CFO is in cycles per chip, and SNRdB per chip.
	CFO, SNRdB float64
	// Score ranks hypotheses: the log-likelihood ratio of a weak frame against noise, in nats.
	Score float64
	// LLR[k*q+v] is the log-likelihood ratio of value v in symbol k against noise alone.
	LLR []float32
}

// Frame is a decoded frame.
type Frame struct {
	Payload, Codeword  []byte
	Sample, CFO, SNRdB float64
	// Confidence is the log-odds of this codeword against chance, in nats.
	Confidence float64
	Iterations int
}

// Decoder holds the scratch space for one goroutine.
type Decoder struct {
	profile  *profile.Profile
	config   Config
	decoder  nbldpc.Decoder
	codeword []uint8
}

// New returns a decoder.
func New(p *profile.Profile, config Config) *Decoder {
	d := &Decoder{profile: p, config: config, codeword: make([]uint8, p.Code.N)}
	switch config.Algorithm {
	case EMS:
		d.decoder = nbldpc.NewEMS(p.Code, nbldpc.EMSOptions{ListSize: config.ListSize, Offset: config.Offset, Iterations: config.Iterations})
	case MinMax:
		d.decoder = nbldpc.NewMinMax(p.Code, config.Iterations)
	default:
		bp := nbldpc.NewBP(p.Code, config.Iterations)
		bp.SetPatience(config.Patience)
		d.decoder = bp
	}
	return d
}

// Plain decodes likelihoods on any scale. It believes any codeword whose CRC holds.
func (d *Decoder) Plain(llr []float32) (frame Frame, ok bool) {
	if frame.Iterations, ok = d.decoder.Decode(d.codeword, llr); !ok {
		return frame, false
	}
	frame.Codeword = slices.Clone(d.codeword)
	frame.Payload, ok = d.profile.Payload(d.codeword)
	return frame, ok
}

// Decode tries a candidate's hypotheses in turn. After one has given a frame,
// it tries only those that lie apart from it: they may be a neighbour.
func (d *Decoder) Decode(hypotheses []Hypothesis, samplesPerChip float64) []Frame {
	var frames []Frame
	apart := 0.45 * float64(d.profile.FrameChips()) * samplesPerChip
	for _, h := range hypotheses {
		if slices.ContainsFunc(frames, func(found Frame) bool { return math.Abs(found.Sample-h.Sample) < apart }) {
			continue
		}
		frame, ok := d.Plain(h.LLR)
		if !ok {
			continue
		}
		if frame.Confidence = d.confidence(h.LLR, frame.Codeword); frame.Confidence >= d.config.MinConfidence {
			frame.Sample, frame.CFO, frame.SNRdB = h.Sample, h.CFO, h.SNRdB
			frames = append(frames, frame)
		}
	}
	return frames
}

const (
	// searchPenalty, in nats, pays for all the times, carriers and phases that noise gets to try.
	// The best codeword in 3e9 chips of noise reached 31; n60 frames at -12.5 dB average 133.
	searchPenalty = 45
	// worstSymbol, in nats, is the most that one symbol can count against a
	// codeword: interference can make a wrong value look certain.
	worstSymbol = 12
	// witnesses is how many symbols it takes to clear the bar against noise, in a frame of three
	// times as many. The last symbol or two of a strong frame, and then noise, must not pass for a short frame.
	witnesses = 4
)

// confidence is the smaller of two log-odds for one of the q^K codewords: against
// noise, and against a signal of arbitrary symbols, which is what a strong
// frame looks like at the wrong time or carrier.
func (d *Decoder) confidence(llr []float32, codeword []uint8) float64 {
	q := d.profile.Code.Field.Size()
	choice := float64(d.profile.Code.K) * math.Log(float64(q))
	// Noise must also pass the CRC, which only one codeword in 2^width does.
	noiseBar := choice + searchPenalty - float64(d.profile.CRC.Width)*math.Ln2
	symbolLimit := noiseBar / min(witnesses, float64(len(codeword))/3)
	var againstNoise, againstSignal float64
	for k, value := range codeword {
		symbol := llr[k*q:][:q]
		largest, total := symbol[0], 0.0
		for _, other := range symbol {
			if other > largest {
				largest = other
			}
		}
		for _, other := range symbol {
			if other >= largest-9 {
				total += math.Exp(float64(other - largest))
			}
		}
		// The limit holds both ways, or a few silent symbols would outweigh the rest of a strong frame.
		againstNoise += min(max(float64(symbol[value]), -symbolLimit), symbolLimit)
		againstSignal += max(float64(symbol[value]-largest)-math.Log(total/float64(q)), -worstSymbol)
	}
	return min(againstNoise-noiseBar, againstSignal-choice)
}
