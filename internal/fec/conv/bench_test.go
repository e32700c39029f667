package conv

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/gr-undertone/undertone/internal/fec/bitcode/codetest"
	"github.com/gr-undertone/undertone/internal/testenv"
)

// BenchmarkBCJR decodes the blocks that scripts/bench_itpp_bcjr.cpp gives IT++: 2048 bits, at an Eb/N0 of 2 dB.
func BenchmarkBCJR(b *testing.B) {
	const messageBits = 2048
	for _, constraint := range []int{3, 5, 7, 9} {
		b.Run(fmt.Sprint(constraint), func(b *testing.B) {
			random := rand.New(rand.NewPCG(1, 1))
			decoder := NewBCJR(standard(b, constraint, true), messageBits)
			llr := codetest.Noisy(random, decoder.Encode(nil, randomBits(random, messageBits)), -1)
			message, extrinsic := make([]float32, messageBits), make([]float32, len(llr))
			b.ReportAllocs()
			start := testenv.ProcessorTime()
			for b.Loop() {
				decoder.Decode(message, extrinsic, llr)
			}
			b.ReportMetric(float64(b.N*messageBits)/(testenv.ProcessorTime()-start).Seconds()/1e6, "Mbit/s")
		})
	}
}
