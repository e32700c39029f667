package channel

import (
	"math"
	"slices"

	"github.com/gr-undertone/undertone/internal/channel/matrixfile"
	"github.com/gr-undertone/undertone/internal/linalg"
)

// RandomMatrix draws Gaussian taps whose mean power falls by decayDB from one to
// the next, and scales them so that the pairs of antennas have a mean gain of exactly 1.
func RandomMatrix(seed uint64, receive, transmit, taps int, decayDB float64) (*matrixfile.Matrix, error) {
	matrix, err := matrixfile.New(receive, transmit, taps)
	if err != nil {
		return nil, err
	}
	draws := make([]complex64, len(matrix.Values))
	NewRandom(seed, "multipath").AddNoise(draws, 1)
	energy := 0.0
	for i, draw := range draws {
		tap := complex128(draw) * complex(Amplitude(-decayDB*float64(i%taps)), 0)
		matrix.Values[i] = tap
		energy += linalg.Power(tap)
	}
	for i := range matrix.Values {
		matrix.Values[i] *= complex(math.Sqrt(float64(receive*transmit)/energy), 0)
	}
	return matrix, nil
}

// fixedTaps copies a matrix. Without one, each antenna hears only its own.
func fixedTaps(matrix *matrixfile.Matrix, antennas int) *matrixfile.Matrix {
	if matrix != nil {
		copied := *matrix
		copied.Values = slices.Clone(matrix.Values)
		return &copied
	}
	identity := &matrixfile.Matrix{Receive: antennas, Transmit: antennas, Taps: 1, Values: make([]complex128, antennas*antennas)}
	for antenna := range antennas {
		identity.Response(antenna, antenna)[0] = 1
	}
	return identity
}

// multipath is a matrix of FIR filters. One item comes out for each that goes in.
type multipath struct {
	transmit int
	// rows hold each receive antenna's taps in the order of the input: oldest item first.
	rows    [][]complex64
	history []complex64
}

func newMultipath(matrix *matrixfile.Matrix) *multipath {
	m := &multipath{transmit: matrix.Transmit, history: make([]complex64, (matrix.Taps-1)*matrix.Transmit)}
	for receive := range matrix.Receive {
		row := make([]complex64, matrix.Taps*matrix.Transmit)
		for transmit := range matrix.Transmit {
			for lag, tap := range matrix.Response(receive, transmit) {
				row[(matrix.Taps-1-lag)*matrix.Transmit+transmit] = complex64(tap)
			}
		}
		m.rows = append(m.rows, row)
	}
	return m
}

func (m *multipath) Process(dst, src []complex64) []complex64 {
	dst = slices.Grow(dst, len(src)/m.transmit*len(m.rows))
	m.history = append(m.history, src...)
	for first := 0; first < len(src); first += m.transmit {
		for _, row := range m.rows {
			var sum complex64
			for i, sample := range m.history[first:][:len(row)] {
				sum += times(sample, row[i])
			}
			dst = append(dst, sum)
		}
	}
	m.history = slices.Delete(m.history, 0, len(src))
	return dst
}
