package matrixfile

import (
	"bytes"
	"fmt"
	"math"

	"github.com/gr-undertone/undertone/internal/npy"
)

func parseNpy(data []byte) (*Matrix, error) {
	header, start, err := npy.ReadHeader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	body, size, kind, bigEndian := data[start:], header.Size, header.Kind, header.BigEndian
	needed := int64(size)
	for _, length := range header.Shape {
		needed *= length
	}
	if int64(len(body)) != needed {
		return nil, fmt.Errorf("the shape (%s) needs %d bytes of data, and there are %d", header.ShapeText(), needed, len(body))
	}
	matrix, err := shapedMatrix(header)
	if err != nil {
		return nil, err
	}
	for i := range matrix.Values {
		place := i
		if pair := i / matrix.Taps; header.ColumnMajor {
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

func shapedMatrix(header npy.Header) (*Matrix, error) {
	var sizes []int
	for _, size := range header.Shape {
		sizes = append(sizes, int(min(size, math.MaxInt32)))
	}
	shape, isComplex := header.ShapeText(), header.Kind == 'c'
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
	case kind == 'u':
		return float64(bits)
	case len(item) == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}
