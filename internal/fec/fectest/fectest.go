// Package fectest measures codes and decoders on a CCSK channel with known timing and phase.
package fectest

import (
	"math/rand/v2"
	"slices"

	"github.com/gr-undertone/undertone/internal/fec/nbldpc"
	"github.com/gr-undertone/undertone/internal/qcsp/ccsk"
)

// Channel sends each value v as a sequence rotated right by v, in white noise.
type Channel struct {
	random *rand.Rand
	air    *ccsk.Channel
	snrDB  float64
}

// NewChannel returns a channel with that SNR per chip.
func NewChannel(sequence []float32, snrDB float64, seed uint64) *Channel {
	return &Channel{rand.New(rand.NewPCG(seed, 0)), ccsk.NewChannel(sequence, nil), snrDB}
}

// Send returns the log-likelihoods of a codeword after the channel.
func (c *Channel) Send(codeword []uint8) []float32 {
	c.air.DrawNoise(c.random, len(codeword))
	return c.air.Receive(nil, codeword, c.snrDB)
}

// Codeword draws a codeword.
func (c *Channel) Codeword(code *nbldpc.Code) []uint8 {
	message, codeword := make([]uint8, code.K), make([]uint8, code.N)
	for i := range message {
		message[i] = uint8(c.random.IntN(code.Field.Size()))
	}
	code.Encode(codeword, message)
	return codeword
}

// Trial is a code with its decoder, and how they have fared.
type Trial struct {
	Code    *nbldpc.Code
	Decoder nbldpc.Decoder
	// Failed frames gave no codeword; Wrong ones gave another than was sent.
	Failed, Wrong, Iterations int
}

// Run sends that many random codewords for each trial, all through the same
// noise. The codes must be equally long.
func (c *Channel) Run(frames int, trials ...*Trial) {
	decoded := make([]uint8, trials[0].Code.N)
	var llr []float32
	for range frames {
		c.air.DrawNoise(c.random, len(decoded))
		for _, trial := range trials {
			sent := c.Codeword(trial.Code)
			llr = c.air.Receive(llr, sent, c.snrDB)
			iterations, ok := trial.Decoder.Decode(decoded, llr)
			trial.Iterations += iterations
			if !ok {
				trial.Failed++
			} else if !slices.Equal(decoded, sent) {
				trial.Wrong++
			}
		}
	}
}
