package matrixfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

const npyMagic = "\x93NUMPY"

var (
	npyType    = regexp.MustCompile(`'descr':\s*'([<>|])(c8|c16|f4|f8|i1|i2|i4|i8)'`)
	npyShape   = regexp.MustCompile(`'shape':\s*\(([0-9, ]*)\)`)
	npyFortran = regexp.MustCompile(`'fortran_order':\s*True`)
)

func parseNpy(data []byte) (*Matrix, error) {
	header, body, err := splitNpy(data[len(npyMagic):])
	if err != nil {
		return nil, err
	}
	element, shape := npyType.FindStringSubmatch(header), npyShape.FindStringSubmatch(header)
	if element == nil || shape == nil {
		return nil, fmt.Errorf("the array is not of complex, real or signed whole numbers: %.80q", strings.TrimSpace(header))
	}
	bigEndian, kind := element[1] == ">", element[2][0]
	size, _ := strconv.Atoi(element[2][1:])
	matrix, err := shapedMatrix(shape[1], kind == 'c')
	if err != nil {
		return nil, err
	}
	if len(body) != size*len(matrix.Values) {
		return nil, fmt.Errorf("the shape (%s) needs %d bytes of data, and there are %d", shape[1], size*len(matrix.Values), len(body))
	}
	columnMajor := npyFortran.MatchString(header)
	for i := range matrix.Values {
		place := i
		if pair := i / matrix.Taps; columnMajor {
			place = (i%matrix.Taps*matrix.Transmit+pair%matrix.Transmit)*matrix.Receive + pair/matrix.Transmit
		}
		if item := body[place*size:][:size]; kind == 'c' {
			matrix.Values[i] = complex(npyNumber(item[:size/2], 'f', bigEndian), npyNumber(item[size/2:], 'f', bigEndian))
		} else {
			matrix.Values[i] = complex(npyNumber(item, kind, bigEndian), 0)
		}
	}
	return matrix, nil
}

// splitNpy takes what follows the magic: two bytes of version, then the header's length.
func splitNpy(data []byte) (header string, body []byte, err error) {
	cut := errors.New("the .npy header is cut short")
	if len(data) < 6 {
		return "", nil, cut
	}
	var length uint64
	switch data[0] {
	case 1:
		length, data = uint64(binary.LittleEndian.Uint16(data[2:])), data[4:]
	case 2, 3:
		length, data = uint64(binary.LittleEndian.Uint32(data[2:])), data[6:]
	default:
		return "", nil, fmt.Errorf("it has .npy version %d, and this build reads up to 3", data[0])
	}
	if length > uint64(len(data)) {
		return "", nil, cut
	}
	return string(data[:length]), data[length:], nil
}

func shapedMatrix(shape string, isComplex bool) (*Matrix, error) {
	var sizes []int
	for _, field := range strings.Fields(strings.ReplaceAll(shape, ",", " ")) {
		size, _ := strconv.Atoi(field) // one that overflows is over the limits too
		sizes = append(sizes, size)
	}
	switch {
	case len(sizes) == 1:
		return New(1, 1, sizes[0])
	case len(sizes) == 2:
		return New(sizes[0], sizes[1], 1)
	case len(sizes) == 3 && sizes[2] == 2 && !isComplex:
		return nil, fmt.Errorf("a real array of shape (%s) could hold [re, im] or two taps; save it as a complex array", shape)
	case len(sizes) == 3:
		return New(sizes[0], sizes[1], sizes[2])
	}
	return nil, fmt.Errorf("the shape (%s) is not (taps), (receive, transmit) or (receive, transmit, taps)", shape)
}

func npyNumber(item []byte, kind byte, bigEndian bool) float64 {
	var bits uint64
	for i := range item {
		if !bigEndian {
			i = len(item) - 1 - i
		}
		bits = bits<<8 | uint64(item[i])
	}
	switch unused := 64 - 8*len(item); {
	case kind == 'i':
		return float64(int64(bits<<unused) >> unused)
	case len(item) == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}
