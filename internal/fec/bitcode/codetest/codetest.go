// Package codetest holds what the tests of the binary codes share.
package codetest

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/testenv"
)

// Random returns a random message and its codeword.
func Random(random *rand.Rand, encoder bitcode.Encoder) Vector {
	vector := Vector{make([]uint8, encoder.MessageBits()), make([]uint8, encoder.CodedBits())}
	for i := range vector.Message {
		vector.Message[i] = uint8(random.Uint32() & 1)
	}
	encoder.Encode(vector.Coded, vector.Message)
	return vector
}

// Noisy returns the LLRs of bits sent as ±1 through Gaussian noise, at that Es/N0 in dB.
func Noisy(random *rand.Rand, coded []uint8, snr float64) []float32 {
	mean := 4 * math.Pow(10, snr/10)
	deviation := math.Sqrt(2 * mean)
	llr := make([]float32, len(coded))
	for i, bit := range coded {
		llr[i] = float32(mean*(1-2*float64(bit)) + deviation*random.NormFloat64())
	}
	return llr
}

// Match fails the test unless the encoder gives the vector's codeword.
func Match(t testing.TB, encoder bitcode.Encoder, vector Vector) {
	t.Helper()
	coded := make([]uint8, encoder.CodedBits())
	if encoder.Encode(coded, vector.Message); !bytes.Equal(coded, vector.Coded) {
		t.Fatalf("%d bits in %d: the codeword differs from the vector", len(vector.Message), len(coded))
	}
}

// Recover fails the test unless the decoder finds the message in noise. It returns how many bits the noise turned.
func Recover(t testing.TB, random *rand.Rand, decoder bitcode.Decoder, vector Vector, snr float64) (turned int) {
	t.Helper()
	llr, message := Noisy(random, vector.Coded, snr), make([]uint8, len(vector.Message))
	if result := decoder.Decode(message, llr); !result.OK || !bytes.Equal(message, vector.Message) {
		t.Fatalf("%d bits in %d at %g dB: %+v, message right: %t",
			len(message), len(llr), snr, result, bytes.Equal(message, vector.Message))
	}
	for i, bit := range vector.Coded {
		turned += int(bit ^ bitcode.Decide(llr[i]))
	}
	return turned
}

// Benchmark decodes noisy frames at that Es/N0, and reports speeds in processor time.
func Benchmark(b *testing.B, encoder bitcode.Encoder, decoder bitcode.Decoder, snr float64) {
	random := rand.New(rand.NewPCG(1, 1))
	var frames [32][]float32
	for i := range frames {
		frames[i] = Noisy(random, Random(random, encoder).Coded, snr)
	}
	message, iterations := make([]uint8, decoder.MessageBits()), 0
	b.ReportAllocs()
	start := testenv.ProcessorTime()
	for i := 0; b.Loop(); i++ {
		iterations += decoder.Decode(message, frames[i%len(frames)]).Iterations
	}
	microseconds := (testenv.ProcessorTime() - start).Seconds() * 1e6
	b.ReportMetric(float64(b.N*len(message))/microseconds, "Mbit/s")
	b.ReportMetric(microseconds/float64(iterations), "µs/iteration")
	b.ReportMetric(float64(iterations)/float64(b.N), "iterations")
}

// RoundTrip fails the test unless a random message comes back from a clean channel.
func RoundTrip(t interface{ Fatalf(string, ...any) }, seed uint64, encoder bitcode.Encoder, decoder bitcode.Decoder) {
	random := rand.New(rand.NewPCG(seed, 1))
	vector, message := Random(random, encoder), make([]uint8, encoder.MessageBits())
	if result := decoder.Decode(message, Noisy(random, vector.Coded, 15)); !result.OK || !bytes.Equal(message, vector.Message) {
		t.Fatalf("%+v, message right: %t", result, bytes.Equal(message, vector.Message))
	}
}

// Conform checks what every code must do with extreme LLRs, and that it allocates nothing.
func Conform(t *testing.T, encoder bitcode.Encoder, decoder bitcode.Decoder) {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 1))
	vector, message := Random(random, encoder), make([]uint8, encoder.MessageBits())
	llr, nan := make([]float32, len(vector.Coded)), float32(math.NaN())
	for _, magnitude := range []float32{0, 1, nan, 127, math.MaxFloat32, float32(math.Inf(1))} {
		for i, bit := range vector.Coded {
			llr[i] = magnitude * (1 - 2*float32(bit))
		}
		llr[len(llr)/2] = nan
		result := decoder.Decode(message, llr)
		if want := magnitude > 0; result.OK != want || want && !bytes.Equal(message, vector.Message) {
			t.Errorf("LLRs of magnitude %g: %+v", magnitude, result)
		}
		if soft, isSoft := decoder.(bitcode.SoftDecoder); isSoft {
			soft.Posterior(llr)
			if slices.ContainsFunc(llr, func(value float32) bool { return !(bitcode.Magnitude(value) < 1e20) }) {
				t.Errorf("LLRs of magnitude %g give soft output that is not finite", magnitude)
			}
		}
	}
	if llr = Noisy(random, vector.Coded, -20); decoder.Decode(message, llr).OK {
		t.Error("noise passes for a frame")
	}
	if count := testing.AllocsPerRun(2, func() { encoder.Encode(vector.Coded, vector.Message); decoder.Decode(message, llr) }); count > 0 {
		t.Errorf("%g allocations for a frame", count)
	}
}

// Failures returns how many of that many random frames come back wrong at an Es/N0. The frames are the same at each call.
func Failures(encoder bitcode.Encoder, decoder bitcode.Decoder, frames int, snr float64) (wrong int) {
	random, message := rand.New(rand.NewPCG(1, 1)), make([]uint8, encoder.MessageBits())
	for range frames {
		vector := Random(random, encoder)
		if decoder.Decode(message, Noisy(random, vector.Coded, snr)); !bytes.Equal(message, vector.Message) {
			wrong++
		}
	}
	return wrong
}
