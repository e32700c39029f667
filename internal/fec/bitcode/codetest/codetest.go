// Package codetest holds what the tests of the binary codes share.
package codetest

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/fec/fectest"
	"github.com/gr-undertone/undertone/internal/testenv"
)

// Vector is a message and its codeword, from an outside encoder.
type Vector struct{ Message, Coded []uint8 }

// Table returns the numbers on each line of a table in ../shared/data/3gpp, after its heading.
func Table(t testing.TB, name string, headingLines int) (rows [][]float64) {
	t.Helper()
	text := strings.NewReplacer(";", " ", ",", " ").Replace(string(fectest.Data(t, "3gpp/"+name)))
	for _, line := range slices.Collect(strings.Lines(text))[headingLines:] {
		rows = append(rows, fectest.Numbers[float64](line))
	}
	return rows
}

// NumPyVectors pairs the rows of two arrays in ../shared/data/3gpp/vectors.
func NumPyVectors(t testing.TB, messages, codewords string) (vectors []Vector) {
	t.Helper()
	coded := bitRows(t, codewords)
	for i, message := range bitRows(t, messages) {
		vectors = append(vectors, Vector{message, coded[i]})
	}
	return vectors
}

func bitRows(t testing.TB, name string) [][]uint8 {
	t.Helper()
	file := fectest.Data(t, "3gpp/vectors/"+name+".npy")
	data := file[10+binary.LittleEndian.Uint16(file[8:]):]
	var rows, columns int
	fectest.Must(fmt.Sscanf(string(file[bytes.IndexByte(file[10:], '(')+10:]), "(%d, %d)", &rows, &columns))
	var bits []uint8
	// A zero of any type has only zero bytes.
	for value := range slices.Chunk(data, len(data)/(rows*columns)) {
		bits = append(bits, min(1, slices.Max(value)))
	}
	return slices.Collect(slices.Chunk(bits, columns))
}

// LDPCVectors returns a base graph's vectors by lifting size, without their fillers.
func LDPCVectors(t testing.TB, baseGraph int) map[int][]Vector {
	t.Helper()
	packed := fectest.Data(t, fmt.Sprintf("3gpp/vectors/examplesBG%d.dat.gz", baseGraph))
	text := fectest.Must(io.ReadAll(fectest.Must(gzip.NewReader(bytes.NewReader(packed)))))
	vectors := map[int][]Vector{}
	for _, section := range strings.Split(string(text), "ls")[1:] {
		lines := strings.Fields(strings.ReplaceAll(section, "-", ""))
		var lifting int
		var kind string
		fectest.Must(fmt.Sscanf(lines[0], "%d%s", &lifting, &kind))
		for i, line := range lines[1:] {
			bits := []uint8(line)
			for j := range bits {
				bits[j] -= '0'
			}
			if kind == "msgs" {
				vectors[lifting] = append(vectors[lifting], Vector{Message: bits})
			} else {
				vectors[lifting][i].Coded = bits
			}
		}
	}
	return vectors
}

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
