// Package fectest measures codes and decoders on a CCSK channel with known timing and phase.
package fectest

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas32"

	"github.com/gr-undertone/undertone/internal/fec/nbldpc"
)

// Channel sends each value v as a sequence rotated right by v, in white noise.
type Channel struct {
	random    *rand.Rand
	deviation float64
	// rotations has the chips of each value in a row.
	rotations blas32.General
	// received and llrOfZeros are the present frame, had every symbol been 0.
	received, llrOfZeros []float32
}

// NewChannel returns a channel with that SNR per chip.
func NewChannel(sequence []float32, snrDB float64, seed uint64) *Channel {
	q := len(sequence)
	c := &Channel{random: rand.New(rand.NewPCG(seed, 0)), deviation: math.Sqrt(math.Pow(10, -snrDB/10) / 2)}
	c.rotations = blas32.General{Rows: q, Cols: q, Stride: q}
	for v := range q {
		c.rotations.Data = slices.Concat(c.rotations.Data, sequence[q-v:], sequence[:q-v])
	}
	return c
}

// drawNoise starts a frame of n symbols.
func (c *Channel) drawNoise(n int) {
	q := c.rotations.Cols
	c.received = c.received[:0]
	for range n {
		for _, chip := range c.rotations.Data[:q] {
			c.received = append(c.received, chip+float32(c.deviation*c.random.NormFloat64()))
		}
	}
	c.llrOfZeros = slices.Grow(c.llrOfZeros[:0], n*q)[:n*q]
	frame := func(data []float32) blas32.General { return blas32.General{Rows: n, Cols: q, Stride: q, Data: data} }
	blas32.Gemm(blas.NoTrans, blas.Trans, float32(1/(c.deviation*c.deviation)), frame(c.received), c.rotations, 0, frame(c.llrOfZeros))
}

// place rotates signal and noise together, which leaves the noise white, and
// lets several codes meet the same noise.
func (c *Channel) place(llr []float32, codeword []uint8) []float32 {
	q := c.rotations.Cols
	llr = llr[:0]
	for n, v := range codeword {
		symbol := c.llrOfZeros[n*q:][:q]
		llr = append(append(llr, symbol[q-int(v):]...), symbol[:q-int(v)]...)
	}
	return llr
}

// Send returns the log-likelihoods of a codeword after the channel.
func (c *Channel) Send(codeword []uint8) []float32 {
	c.drawNoise(len(codeword))
	return c.place(nil, codeword)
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
		c.drawNoise(len(decoded))
		for _, trial := range trials {
			sent := c.Codeword(trial.Code)
			llr = c.place(llr, sent)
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
