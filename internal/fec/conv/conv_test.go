package conv

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gr-undertone/undertone/internal/fec/bitcode/codetest"
	"github.com/gr-undertone/undertone/internal/simd"
)

func standard(t testing.TB, constraint int, recursive bool) Code {
	code, err := Standard(constraint, recursive)
	if err != nil {
		t.Fatal(err)
	}
	return code
}

func randomBits(random *rand.Rand, count int) []uint8 {
	bits := make([]uint8, count)
	for i := range bits {
		bits[i] = uint8(random.IntN(2))
	}
	return bits
}

func wrongSigns(llr []float32, bits []uint8) (count int) {
	for i, bit := range bits {
		if !(llr[i]*(1-2*float32(bit)) > 0) {
			count++
		}
	}
	return count
}

func TestEncoderMatchesSionna(t *testing.T) {
	for i, vector := range codetest.NumPyVectors(t, "conv_rate_half_57_ref_u", "conv_rate_half_57_ref_x") {
		// The reference has no tail.
		if got := standard(t, 3, false).Encode(nil, vector.Message); !slices.Equal(got[:2*len(vector.Message)], vector.Coded) {
			t.Errorf("codeword %d differs", i)
		}
	}
}

func TestRecursiveEncoderFollowsItsEquations(t *testing.T) {
	message := randomBits(rand.New(rand.NewPCG(1, 1)), 50)
	codeword := standard(t, 3, true).Encode(nil, message)
	var s1, s2 uint8
	for i := range len(codeword) / 2 {
		u := s1 ^ s2 // the tail
		if i < len(message) {
			u = message[i]
		}
		a := u ^ s1 ^ s2
		if codeword[2*i] != u || codeword[2*i+1] != a^s2 {
			t.Fatalf("step %d differs", i)
		}
		s1, s2 = a, s1
	}
}

// bruteForce returns the a posteriori LLRs of the message's bits and then the codeword's.
func bruteForce(code Code, messageBits int, llr []float32) []float64 {
	sums := make([][2]float64, messageBits+len(llr))
	for number := range 1 << messageBits {
		message := make([]uint8, messageBits)
		for i := range message {
			message[i] = uint8(number >> i & 1)
		}
		all, cost := code.Encode(message, message), 0.0
		for i, bit := range all[messageBits:] {
			cost += float64(bit) * float64(llr[i])
		}
		for i, bit := range all {
			sums[i][bit] += math.Exp(-cost)
		}
	}
	posteriors := make([]float64, len(sums))
	for i, sum := range sums {
		posteriors[i] = math.Log(sum[0] / sum[1])
	}
	return posteriors
}

func TestBCJRMatchesBruteForce(t *testing.T) {
	const messageBits = 9
	random := rand.New(rand.NewPCG(2, 1))
	for constraint := MinConstraint; constraint <= MaxConstraint; constraint++ {
		for _, recursive := range []bool{false, true} {
			code := standard(t, constraint, recursive)
			llr := codetest.Noisy(random, code.Encode(nil, randomBits(random, messageBits)), -5)
			want := bruteForce(code, messageBits, llr)
			simd.EachLevel(func(level simd.Level) {
				got := make([]float32, len(want))
				NewBCJR(code, messageBits).Decode(got[:messageBits], got[messageBits:], llr)
				for i := range got {
					if i >= messageBits {
						got[i] += llr[i-messageBits]
					}
					if !(math.Abs(float64(got[i])-want[i]) < 1e-4) {
						t.Fatalf("%v, %+v: LLR %d is %g, want %g", level, code, i, got[i], want[i])
					}
				}
			})
		}
	}
}

func TestBCJRSurvivesCertainAndBrokenInput(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 1))
	simd.EachLevel(func(level simd.Level) {
		decoder, sent := NewBCJR(standard(t, 7, true), 300), randomBits(random, 300)
		llr := codetest.Noisy(random, decoder.Encode(nil, sent), 300)
		llr[10], llr[200], llr[400] = float32(math.NaN()), -llr[200], llr[400]*float32(math.Inf(1))
		message, extrinsic := make([]float32, len(sent)), make([]float32, len(llr))
		if decoder.Decode(message, extrinsic, llr); wrongSigns(message, sent) > 0 {
			t.Errorf("%v: %d bits are wrong", level, wrongSigns(message, sent))
		}
		decoder.Decode(message, extrinsic, codetest.Noisy(random, randomBits(random, len(llr)), 300))
		if i := slices.IndexFunc(extrinsic, func(x float32) bool { return !(x*x < 1e6) }); i >= 0 {
			t.Errorf("%v: what is no codeword gives an LLR of %g", level, extrinsic[i])
		}
	})
}

func TestTurboEncoderMatchesLTE(t *testing.T) {
	order := make([]int32, 40)
	for i := range order {
		order[i] = int32((3*i + 10*i*i) % 40) // 3GPP TS 36.212, table 5.1.3-3
	}
	code, _ := NewTurbo(4, order, false, 1)
	for i, vector := range codetest.NumPyVectors(t, "turbo_ref_k40_u", "turbo_ref_k40_x") {
		if !slices.Equal(code.Encode(nil, vector.Message), vector.Coded) {
			t.Errorf("codeword %d differs", i)
		}
	}
}

func TestTurboIterationsCorrectEveryBit(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 1))
	var order []int32
	for _, source := range random.Perm(2000) {
		order = append(order, int32(source))
	}
	// Eb/N0 is 1.3 dB at rate 1/3, and 2 dB at rate 1/2.
	for punctured, snr := range map[bool]float64{false: -3.5, true: -1} {
		random := rand.New(rand.NewPCG(5, 1))
		code, _ := NewTurbo(4, order, punctured, 1)
		sent := randomBits(random, len(order))
		codeword := code.Encode(nil, sent)
		llr, message, extrinsic := codetest.Noisy(random, codeword, snr), make([]float32, len(sent)), make([]float32, len(codeword))
		code.Decode(message, extrinsic, llr)
		first := wrongSigns(message, sent)
		code.Iterations = 8
		code.Decode(message, extrinsic, llr)
		if last, coded := wrongSigns(message, sent), wrongSigns(extrinsic, codeword); first < 20 || last > 0 || coded > 0 {
			t.Errorf("punctured %v: %d errors after one iteration, and %d after eight, with %d in the codeword", punctured, first, last, coded)
		}
	}
}
