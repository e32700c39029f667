// Package matrixfile reads a channel between antennas from JSON or from NumPy's .npy.
//
// The JSON has a row per receive antenna and an entry per transmit antenna. An
// entry is [re, im], or a list of such taps. The rows stand alone, which is
// version 1, or in {"version": 1, "channel": ROWS}. An array in a .npy file has
// the shape (taps), (receive, transmit) or (receive, transmit, taps).
package matrixfile

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"os"

	"github.com/gr-undertone/undertone/internal/npy"
	"github.com/gr-undertone/undertone/internal/textfile"
)

// The limits on a channel's size.
const (
	MaxAntennas = 64
	MaxTaps     = 4096
)

// Matrix is an impulse response for each pair of antennas, all of one length.
type Matrix struct {
	Receive, Transmit, Taps int
	// Values is indexed by receive antenna, then transmit antenna, then tap.
	Values []complex128
}

// New returns a matrix of zeros.
func New(receive, transmit, taps int) (*Matrix, error) {
	switch {
	case min(receive, transmit, taps) < 1:
		return nil, fmt.Errorf("the channel is empty")
	case max(receive, transmit) > MaxAntennas || taps > MaxTaps:
		return nil, fmt.Errorf("a channel of %d x %d antennas and %d taps is over the limit of %d antennas a side and %d taps",
			receive, transmit, taps, MaxAntennas, MaxTaps)
	}
	return &Matrix{receive, transmit, taps, make([]complex128, receive*transmit*taps)}, nil
}

// Response returns the taps from one antenna to another, without copying.
func (m *Matrix) Response(receive, transmit int) []complex128 {
	return m.Values[(receive*m.Transmit+transmit)*m.Taps:][:m.Taps]
}

// Read reads a file in either form, which it tells by the content.
func Read(path string) (*Matrix, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, textfile.MaxSize+1))
	if err != nil {
		return nil, err
	}
	return parseFile(path, data)
}

func parseFile(path string, data []byte) (_ *Matrix, err error) {
	if len(data) > textfile.MaxSize {
		return nil, fmt.Errorf("%s is larger than the limit of %d MiB for a channel", path, textfile.MaxSize>>20)
	}
	parse := parseNpy
	if !bytes.HasPrefix(data, []byte(npy.Magic)) {
		parse = parseJSON
		if data, err = textfile.Decode(path, bytes.NewReader(data)); err != nil {
			return nil, err
		}
	}
	matrix, err := parse(data)
	if err == nil {
		err = matrix.checkRange()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return matrix, nil
}

func (m *Matrix) checkRange() error {
	for i, value := range m.Values {
		if !(cmplx.Abs(value) <= math.MaxFloat32) {
			pair := i / m.Taps
			return fmt.Errorf("row %d, entry %d: %v is not a finite 32-bit number", pair/m.Transmit+1, pair%m.Transmit+1, value)
		}
	}
	return nil
}
