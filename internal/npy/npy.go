// Package npy reads and writes the header of NumPy's .npy files.
package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// Magic begins every file.
const Magic = "\x93NUMPY"

// The limits on a header, and on the array that it may announce.
const (
	MaxHeader   = 1 << 16
	maxElements = 1 << 56
)

// Header describes an array of plain numbers.
type Header struct {
	// Kind is NumPy's letter: c, f, i or u. Size is an element's, in bytes.
	Kind      byte
	Size      int
	BigEndian bool
	Shape     []int64
	// ColumnMajor is Fortran's order, in which the first index runs fastest.
	ColumnMajor bool
}

var (
	typeField    = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)(c8|c16|f4|f8|[iu][1248])['"]`)
	shapeField   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([0-9L, ]*)\)`)
	fortranField = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*True`)
)

// ReadHeader reads from the start of a file up to its first element, and returns how many bytes that is.
func ReadHeader(file io.Reader) (header Header, length int64, err error) {
	text, length, err := readText(file)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("the .npy header is cut short")
	}
	if err != nil {
		return header, 0, err
	}
	element, shape := typeField.FindStringSubmatch(text), shapeField.FindStringSubmatch(text)
	if element == nil || shape == nil {
		return header, 0, fmt.Errorf("the array is not of complex, real or whole numbers: %.80q", strings.TrimSpace(text))
	}
	header = Header{Kind: element[2][0], BigEndian: element[1] == ">", ColumnMajor: fortranField.MatchString(text)}
	header.Size, _ = strconv.Atoi(element[2][1:])
	elements := 1.0
	for _, field := range strings.FieldsFunc(shape[1], func(r rune) bool { return r < '0' || r > '9' }) {
		size, _ := strconv.ParseInt(field, 10, 64) // one that overflows is over the limit too
		header.Shape, elements = append(header.Shape, size), elements*float64(max(size, 1))
	}
	if elements > maxElements {
		return header, 0, fmt.Errorf("the shape (%.80s) is over the limit of any file", shape[1])
	}
	return header, length, nil
}

func readText(file io.Reader) (text string, length int64, err error) {
	// The magic, two bytes of version, and the text's length in two bytes or four.
	var start [12]byte
	fixed := start[:10]
	if _, err := io.ReadFull(file, fixed); err != nil {
		return "", 0, err
	}
	switch version := start[6]; {
	case string(start[:6]) != Magic:
		return "", 0, errors.New("it is not a .npy file")
	case version == 2 || version == 3:
		if _, err := io.ReadFull(file, start[10:]); err != nil {
			return "", 0, err
		}
		fixed = start[:]
	case version != 1:
		return "", 0, fmt.Errorf("it has .npy version %d, and this build reads up to 3", version)
	}
	size := binary.LittleEndian.Uint32(start[8:])
	if size > MaxHeader {
		return "", 0, fmt.Errorf("its .npy header of %d bytes is over the limit of %d", size, MaxHeader)
	}
	body := make([]byte, size)
	_, err = io.ReadFull(file, body)
	return string(body), int64(len(fixed) + len(body)), err
}

// ShapeText returns the shape as Python prints it, without the brackets.
func (h Header) ShapeText() string {
	text := strings.ReplaceAll(strings.Trim(fmt.Sprint(h.Shape), "[]"), " ", ", ")
	if len(h.Shape) == 1 {
		return text + ","
	}
	return text
}

// Encode returns the header. For up to three dimensions it is always 128 bytes, so it can be rewritten in place.
func (h Header) Encode() []byte {
	order, fortran := "<", "False"
	if h.BigEndian {
		order = ">"
	}
	if h.ColumnMajor {
		fortran = "True"
	}
	fields := fmt.Sprintf("{'descr': '%s%c%d', 'fortran_order': %s, 'shape': (%s), }", order, h.Kind, h.Size, fortran, h.ShapeText())
	text := fmt.Sprintf("%-117s\n", fields)
	return append(binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(text))), text...)
}
