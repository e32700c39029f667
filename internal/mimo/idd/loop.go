package idd

import (
	"github.com/gr-undertone/undertone/internal/fec/conv"
	"github.com/gr-undertone/undertone/internal/mimo"
)

// Options are the receiver's own choices.
type Options struct {
	Iterations, TurboIterations int
	// Extrinsic feeds the detector what the code alone says of each bit, and not the a posteriori LLR.
	Extrinsic bool
	// Exhaust runs every iteration, even once the check holds.
	Exhaust bool
	// PilotsOnly keeps the first estimate of the channel, and does not learn from decoded data.
	PilotsOnly bool
}

// Result is the state of a frame after an iteration.
type Result struct {
	// Payload is valid until the next iteration.
	Payload    []byte
	Intact     bool
	Iterations int
}

// Loop passes LLRs between the detector and the decoder.
type Loop struct {
	*Format
	Options
	// Detected and Decoded are the extrinsic LLRs of the two, in the order in which the bits are sent.
	Detected, Decoded []float32
	// Watch, if set, sees each iteration's result.
	Watch func(Result)

	demapper                              mimo.Demapper
	evidence                              mimo.Evidence
	belief                                mimo.Belief
	posterior, coded, extrinsic, decision []float32
	payload                               []byte
}

// NewLoop takes the format over.
func NewLoop(format *Format, options Options) *Loop {
	if turbo, ok := format.Coder.(*conv.Turbo); ok {
		turbo.Iterations = options.TurboIterations
	}
	symbols, sent, coded := format.DataItems*format.Streams, format.SentBits(), format.Coder.CodedBits()
	return &Loop{Format: format, Options: options, demapper: mimo.Demapper{Modulation: format.Modulation},
		Detected: make([]float32, sent), Decoded: make([]float32, sent), posterior: make([]float32, sent),
		evidence: mimo.Evidence{Matched: make([]complex128, symbols), SINR: make([]float64, symbols)},
		belief:   mimo.Belief{Mean: make([]complex128, symbols), Variance: make([]float64, symbols)},
		coded:    make([]float32, coded), extrinsic: make([]float32, coded),
		decision: make([]float32, format.MessageBits()), payload: make([]byte, format.MessageBits()/8),
	}
}

// Detect fills Detected, given prior LLRs of the bits that are sent.
func (l *Loop) Detect(observation mimo.Observation, prior []float32) {
	l.demapper.Believe(l.belief, prior)
	observation.Cancel(l.evidence, l.belief)
	l.demapper.LLRs(l.Detected, l.evidence)
}

// Decode fills Decoded from Detected.
func (l *Loop) Decode() (payload []byte, intact bool) {
	for i, place := range l.Places {
		l.coded[i] = l.Detected[place]
	}
	l.Coder.Decode(l.decision, l.extrinsic, l.coded)
	for i, place := range l.Places {
		l.Decoded[place] = l.extrinsic[i]
	}
	for i, llr := range l.Detected {
		l.posterior[i] = llr + l.Decoded[i]
	}
	return l.payloadOf(l.payload, l.decision)
}

// Belief returns what the code alone last said of the symbols.
func (l *Loop) Belief() mimo.Belief {
	l.demapper.Believe(l.belief, l.Decoded)
	return l.belief
}

// Run decodes a frame. Between iterations relearn, if it is given, may replace the observation.
func (l *Loop) Run(observation mimo.Observation, relearn func(mimo.Belief) mimo.Observation) (result Result) {
	prior := l.posterior
	if l.Extrinsic {
		prior = l.Decoded
	}
	clear(prior)
	for {
		l.Detect(observation, prior)
		result.Payload, result.Intact = l.Decode()
		if result.Iterations++; l.Watch != nil {
			l.Watch(result)
		}
		if result.Iterations >= l.Iterations || result.Intact && !l.Exhaust {
			return result
		}
		if relearn != nil && !l.PilotsOnly {
			observation = relearn(l.Belief())
		}
	}
}
