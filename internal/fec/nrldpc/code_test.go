package nrldpc

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/fec/bitcode/codetest"
	"github.com/gr-undertone/undertone/internal/fec/crc"
	"github.com/gr-undertone/undertone/internal/fec/fectest"
	"github.com/gr-undertone/undertone/internal/simd"
	"github.com/gr-undertone/undertone/internal/testenv"
)

func TestChoosesTheStandardsGraphAndLifting(t *testing.T) {
	for _, c := range []struct{ message, coded, graph, lifting int }{
		{700, 1400, 2, 72}, {128, 256, 2, 22}, {192, 400, 2, 32}, {193, 400, 2, 26}, {561, 1200, 2, 64}, {641, 1400, 2, 72},
		{292, 300, 2, 40}, {293, 300, 1, 14}, {670, 1000, 2, 72}, {671, 1000, 1, 32}, {3840, 8000, 2, 384}, {3841, 8000, 1, 176}, {8448, 9000, 1, 384},
	} {
		if got := fectest.Must(New(Config{MessageBits: c.message, CodedBits: c.coded})).Config(); got.BaseGraph != c.graph || got.Lifting != c.lifting {
			t.Errorf("%+v: got %+v", c, got)
		}
	}
}

// The loops are section 5.4.2 as it is printed, run on outside codewords.
func TestRateMatchingFollowsTheStandard(t *testing.T) {
	const lifting = 15
	for graph, fractions := range map[int][5]int{1: {0, 17, 33, 56, 66}, 2: {0, 13, 25, 43, 50}} {
		vector, whole := codetest.LDPCVectors(t, graph)[lifting][0], fractions[4]*lifting
		fillers := slices.Repeat([]uint8{2}, whole-len(vector.Coded))
		d := slices.Insert(vector.Coded, len(vector.Message)-2*lifting, fillers...)
		for version := range 4 {
			for _, c := range []struct{ coded, depth, buffer int }{{400, 2, whole}, {480, 6, 611}, {2400, 8, whole}} {
				var e []uint8
				for j, k0 := 0, fractions[version]*c.buffer/whole*lifting; len(e) < c.coded; j++ {
					if bit := d[(k0+j)%c.buffer]; bit != 2 {
						e = append(e, bit)
					}
				}
				f := make([]uint8, c.coded)
				for j := range c.coded / c.depth {
					for i := range c.depth {
						f[i+j*c.depth] = e[i*c.coded/c.depth+j]
					}
				}
				code := fectest.Must(New(Config{
					MessageBits: len(vector.Message), CodedBits: c.coded, BaseGraph: graph, Lifting: lifting,
					RedundancyVersion: version, BitsPerSymbol: c.depth, BufferBits: c.buffer,
				}))
				codetest.Match(t, code.NewEncoder(), codetest.Vector{Message: vector.Message, Coded: f})
				if c.coded > whole {
					codetest.RoundTrip(t, 1, code.NewEncoder(), code.NewDecoder(Options{}))
				}
			}
		}
	}
}

func TestAnySizeComesBack(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		config := Config{
			MessageBits: rapid.IntRange(1, 3800).Draw(t, "message"), BaseGraph: rapid.IntRange(0, 2).Draw(t, "graph"),
			CRC: crc.BitwiseByName[rapid.SampledFrom(crc.BitwiseNames).Draw(t, "crc")], BitsPerSymbol: 2,
		}
		config.CodedBits = 2 * (config.MessageBits + 24 + rapid.IntRange(0, 6000).Draw(t, "more"))
		code := fectest.Must(New(config))
		options := Options{Algorithm: Algorithm(rapid.IntRange(0, 1).Draw(t, "algorithm"))}
		codetest.RoundTrip(t, rapid.Uint64().Draw(t, "seed"), code.NewEncoder(), code.NewDecoder(options))
	})
}

func TestAMessageOfMostlyFillersComesBack(t *testing.T) {
	for graph := 1; graph <= 2; graph++ {
		for messageBits := 1; messageBits <= 50; messageBits++ {
			code := fectest.Must(New(Config{MessageBits: messageBits, BaseGraph: graph, Lifting: 5}))
			codetest.RoundTrip(t, 1, code.NewEncoder(), code.NewDecoder(Options{}))
		}
	}
}

func TestEveryKernelConformsAndCorrects(t *testing.T) {
	code := fectest.Must(New(Config{MessageBits: 128, CodedBits: 256}))
	simd.EachLevel(func(level simd.Level) {
		for _, algorithm := range []Algorithm{SumProduct, MinSum} {
			decoder := code.NewDecoder(Options{Algorithm: algorithm})
			codetest.Conform(t, code.NewEncoder(), decoder)
			// IT++ loses about 1 frame in 100 at this Eb/N0 of 2.5 dB.
			if wrong := codetest.Failures(code.NewEncoder(), decoder, 500, -0.5); wrong > 12 {
				t.Errorf("%v, algorithm %d: %d frames of 500 are wrong", level, algorithm, wrong)
			}
		}
	})
}

func TestIterationsResume(t *testing.T) {
	code, random := fectest.Must(New(Config{MessageBits: 128, CodedBits: 256, BitsPerSymbol: 2})), rand.New(rand.NewPCG(1, 1))
	vector := codetest.Random(random, code.NewEncoder())
	poor, decoder := codetest.Noisy(random, vector.Coded, -6), code.NewDecoder(Options{Iterations: 4})
	message, want, got := make([]uint8, 128), make([]float32, 256), make([]float32, 256)
	decoder.Decode(message, poor)
	decoder.Posterior(want)
	decoder.Start(poor)
	for range 4 {
		decoder.Iterate(1)
		decoder.Update(poor)
	}
	if decoder.Posterior(got); !slices.Equal(got, want) || decoder.Unsatisfied() == 0 {
		t.Errorf("four single iterations differ from four at once, or all of %d checks pass", decoder.Checks())
	}

	decoder.Extrinsic(want)
	better := codetest.Noisy(random, vector.Coded, 1)
	decoder.Update(better)
	decoder.Posterior(got)
	for i := range got {
		if math.Abs(float64(got[i]-want[i]-better[i])) > 1e-4 {
			t.Fatalf("bit %d: %g is not the kept %g and the new %g", i, got[i], want[i], better[i])
		}
	}
	result := decoder.Iterate(20)
	decoder.Message(message)
	decoder.Posterior(got)
	agrees := slices.EqualFunc(got, vector.Coded, func(llr float32, bit uint8) bool { return bitcode.Decide(llr) == bit })
	if !result.OK || !agrees || !bytes.Equal(message, vector.Message) {
		t.Errorf("better LLRs give %+v; the soft output is the codeword: %t", result, agrees)
	}
}

func TestMatrixHoldsForACodeword(t *testing.T) {
	code := fectest.Must(New(Config{MessageBits: 100}))
	vector := codetest.Random(rand.New(rand.NewPCG(1, 1)), code.NewEncoder())
	checks, sent := code.Matrix()
	word := append(vector.Message, make([]uint8, len(checks))...)
	for i, bit := range sent {
		word[bit] = vector.Coded[i]
	}
	for i, check := range checks {
		var sum uint8
		for _, bit := range check {
			sum ^= word[bit]
		}
		if sum != 0 {
			t.Fatalf("check %d fails", i)
		}
	}
}
