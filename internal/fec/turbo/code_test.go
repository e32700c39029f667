package turbo

import (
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

const null = 2

// standardBuffer is section 5.1.4.1 as it is printed, for streams that are given a bit of each in turn.
func standardBuffer(streams []uint8) (w []uint8, rows int) {
	pattern := []int{0, 16, 8, 24, 4, 20, 12, 28, 2, 18, 10, 26, 6, 22, 14, 30, 1, 17, 9, 25, 5, 21, 13, 29, 3, 19, 11, 27, 7, 23, 15, 31}
	rows = (len(streams)/3 + 31) / 32
	y := append(slices.Repeat([]uint8{null}, 3*32*rows-len(streams)), streams...)
	var parities []uint8
	for _, column := range pattern {
		for row := range rows {
			k := column + 32*row
			w, parities = append(w, y[3*k]), append(parities, y[3*k+1], y[3*((k+1)%(32*rows))+2])
		}
	}
	return append(w, parities...), rows
}

func TestRateMatchingAndFillersFollowTheStandard(t *testing.T) {
	vector := codetest.NumPyVectors(t, "turbo_ref_k112_u", "turbo_ref_k112_x")[0]
	for _, fillers := range []int{0, 5} {
		if clear(vector.Message[:fillers]); fillers > 0 {
			fectest.Must(New(Config{MessageBits: 112})).NewEncoder().Encode(vector.Coded, vector.Message)
		}
		for k := range fillers {
			vector.Coded[3*k], vector.Coded[3*k+1] = null, null
		}
		w, rows := standardBuffer(vector.Coded)
		for version := range 4 {
			var e []uint8
			for j := rows * (24*version + 2); len(e) < 500; j++ {
				if w[j%len(w)] != null {
					e = append(e, w[j%len(w)])
				}
			}
			code := fectest.Must(New(Config{MessageBits: 112 - fillers, CodedBits: len(e), RedundancyVersion: version}))
			codetest.Match(t, code.NewEncoder(), codetest.Vector{Message: vector.Message[fillers:], Coded: e})
			codetest.RoundTrip(t, 1, code.NewEncoder(), code.NewDecoder(Options{}))
		}
	}
}

func TestAnySizeComesBack(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		config := Config{
			MessageBits: rapid.IntRange(1, 6120).Draw(t, "message"),
			CRC:         crc.BitwiseByName[rapid.SampledFrom(crc.BitwiseNames).Draw(t, "crc")],
		}
		config.CodedBits = 3*config.MessageBits/2 + 90 + rapid.IntRange(0, 12000).Draw(t, "more")
		code := fectest.Must(New(config))
		codetest.RoundTrip(t, rapid.Uint64().Draw(t, "seed"), code.NewEncoder(), code.NewDecoder(Options{}))
	})
}

func TestEveryKernelConformsAndCorrects(t *testing.T) {
	code := fectest.Must(New(Config{MessageBits: 997, CRC: crc.CRC24A}))
	simd.EachLevel(func(level simd.Level) {
		decoder := code.NewDecoder(Options{})
		codetest.Conform(t, code.NewEncoder(), decoder)
		// IT++ loses about 1 frame in 100 at this Eb/N0 of 1 dB.
		if wrong := codetest.Failures(code.NewEncoder(), decoder, 100, -3.9); wrong > 4 {
			t.Errorf("%v: %d frames of 100 are wrong", level, wrong)
		}
	})
}

func TestTheCRCStopsItAndSoftOutputIsTheCodeword(t *testing.T) {
	code, random := fectest.Must(New(Config{MessageBits: 500, CRC: crc.CRC24B})), rand.New(rand.NewPCG(1, 1))
	vector, decoder := codetest.Random(random, code.NewEncoder()), code.NewDecoder(Options{Iterations: 50})
	llr := codetest.Noisy(random, vector.Coded, -1)
	if result := decoder.Decode(make([]uint8, 500), llr); !result.OK || result.Iterations > 2 {
		t.Errorf("%+v", result)
	}
	posterior, extrinsic := make([]float32, len(llr)), make([]float32, len(llr))
	decoder.Posterior(posterior)
	decoder.Extrinsic(extrinsic)
	for i, bit := range vector.Coded {
		if bitcode.Decide(posterior[i]) != bit || posterior[i]-llr[i] != extrinsic[i] {
			t.Errorf("bit %d is %d: heard %g, posterior %g, extrinsic %g", i, bit, llr[i], posterior[i], extrinsic[i])
		}
	}
}
