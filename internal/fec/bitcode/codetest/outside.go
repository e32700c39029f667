package codetest

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/fec/fectest"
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
