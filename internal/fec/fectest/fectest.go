// Package fectest measures codes and decoders on a CCSK channel with known timing and phase.
package fectest

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas32"

	"github.com/gr-undertone/undertone/internal/fec/nbldpc"
)

// Channel sends each value v as a sequence rotated right by v, in white noise.
type Channel struct {
	random    *rand.Rand
	deviation float64
	// symbols has the chips of each value in a row.
	symbols  blas32.General
	received []float32
}

// NewChannel returns a channel with that SNR per chip. A seed gives the same noise whatever is sent.
func NewChannel(sequence []float32, snrDB float64, seed uint64) *Channel {
	q := len(sequence)
	c := &Channel{random: rand.New(rand.NewPCG(seed, 0)), deviation: math.Sqrt(math.Pow(10, -snrDB/10) / 2)}
	c.symbols = blas32.General{Rows: q, Cols: q, Stride: q}
	for v := range q {
		c.symbols.Data = slices.Concat(c.symbols.Data, sequence[q-v:], sequence[:q-v])
	}
	return c
}

// Send returns the log-likelihoods of a codeword after the channel, in llr if it has room.
func (c *Channel) Send(llr []float32, codeword []uint8) []float32 {
	q := c.symbols.Cols
	c.received = c.received[:0]
	for _, v := range codeword {
		for _, chip := range c.symbols.Data[int(v)*q:][:q] {
			c.received = append(c.received, chip+float32(c.deviation*c.random.NormFloat64()))
		}
	}
	llr = slices.Grow(llr[:0], len(c.received))[:len(c.received)]
	frame := func(data []float32) blas32.General {
		return blas32.General{Rows: len(codeword), Cols: q, Stride: q, Data: data}
	}
	blas32.Gemm(blas.NoTrans, blas.Trans, float32(1/(c.deviation*c.deviation)), frame(c.received), c.symbols, 0, frame(llr))
	return llr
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

// Outcome sums up a run.
type Outcome struct {
	// Failed frames gave no codeword; Wrong ones gave another than was sent.
	Frames, Failed, Wrong, Iterations int
}

// Run decodes that many random codewords.
func (c *Channel) Run(code *nbldpc.Code, decoder nbldpc.Decoder, frames int) Outcome {
	outcome, decoded := Outcome{Frames: frames}, make([]uint8, code.N)
	var llr []float32
	for range frames {
		sent := c.Codeword(code)
		llr = c.Send(llr, sent)
		iterations, ok := decoder.Decode(decoded, llr)
		outcome.Iterations += iterations
		if !ok {
			outcome.Failed++
		} else if !slices.Equal(decoded, sent) {
			outcome.Wrong++
		}
	}
	return outcome
}

// Report makes the counts a benchmark's result.
func (o Outcome) Report(b *testing.B) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(o.Failed), "failed")
	b.ReportMetric(float64(o.Wrong), "wrong")
	b.ReportMetric(float64(o.Iterations)/float64(o.Frames), "iterations/frame")
}
