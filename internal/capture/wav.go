package capture

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
)

// WAV's codes for the kind of sample.
const (
	wavIntegers   = 1
	wavFloats     = 3
	wavExtensible = 0xfffe
)

// unknownWAVLength is what a program writes that cannot go back, and what RF64 always has.
const unknownWAVLength = math.MaxUint32

func readWAV(s *source) (d dataset, err error) {
	d.Container, d.start = WAV, 12
	var order binary.ByteOrder = binary.LittleEndian
	if s.begins("RIFX") {
		order = binary.BigEndian
	}
	s.Discard(12)
	longLength := int64(toEnd)
	for {
		var header [8]byte
		if _, err := io.ReadFull(s, header[:]); err != nil {
			return d, err
		}
		name, length := string(header[:4]), int64(order.Uint32(header[4:]))
		if d.start += 8; name == "data" {
			if length == unknownWAVLength {
				length = longLength
			}
			return d, d.findWAVEnd(s, length, order)
		}
		switch body, _ := s.Peek(int(min(length, 40))); {
		case name == "ds64" && len(body) >= 16:
			longLength = max(int64(order.Uint64(body[8:])), toEnd)
		case name == "fmt " && len(body) >= 16:
			if err := d.readWAVFormat(body, order); err != nil {
				return d, err
			}
		}
		if err := s.skip(length); err != nil {
			return d, err
		}
		// Some programs forget the byte that pads a chunk to an even length.
		if d.start += length; length%2 == 1 && s.begins("\x00") {
			s.Discard(1)
			d.start++
		}
	}
}

func (d *dataset) readWAVFormat(body []byte, order binary.ByteOrder) error {
	code, columns, bits := order.Uint16(body), order.Uint16(body[2:]), int(order.Uint16(body[14:]))
	if code == wavExtensible && len(body) >= 28 {
		code = uint16(order.Uint32(body[24:]))
	}
	kind, width := byte('i'), (bits+7)/8
	if rowBytes := int(order.Uint16(body[12:])); columns > 0 && rowBytes%int(columns) == 0 {
		width = max(width, rowBytes/int(columns)) // 24 bits may lie in 32
	}
	switch {
	case code == wavFloats && (width == 4 || width == 8):
		kind = 'f'
	case code != wavIntegers || width < 1 || width > 4:
		return fmt.Errorf("its WAV samples have the code %d and %d bits; only integers of up to 32 bits and floats are read", code, bits)
	case width == 1:
		kind = 'u'
	}
	d.Rate = plausible(float64(order.Uint32(body[4:])))
	return d.setColumns(newFormat(true, kind, width, order == binary.BigEndian), int64(columns))
}

// findWAVEnd believes the stated length only if the file ends there or another chunk follows.
// A recorder that was killed leaves a length of 0, and past 4 GiB a length wraps round.
func (d *dataset) findWAVEnd(s *source, stated int64, order binary.ByteOrder) error {
	if d.Channels == 0 {
		return errors.New("it has no WAV format chunk before its samples")
	}
	d.inOnePiece, d.samples, d.size = true, s, max(s.size-d.start, -1)
	if stated == toEnd {
		return nil
	}
	pad := int(stated % 2)
	goesOn := func(following []byte) bool {
		if len(following) <= pad || isChunk(following[pad:], order) || isChunk(following, order) {
			return false
		}
		s.warnf("its header gives a length of %d bytes, and more samples follow; all are read", stated)
		return true
	}
	switch {
	case s.whole == nil:
		d.samples = oneRun(s, stated, func() bool { following, _ := s.Peek(8 + pad); return goesOn(following) })
	case stated > d.size:
		s.warnf("it ends %d bytes before its header says", stated-d.size)
	default:
		following := make([]byte, 8+pad)
		if count, _ := s.whole.ReadAt(following, d.start+stated); !goesOn(following[:count]) {
			d.samples, d.size = io.LimitReader(s, stated), stated
		}
	}
	return nil
}

// isChunk looks for a name and a length that notes could have, and samples hardly could.
func isChunk(header []byte, order binary.ByteOrder) bool {
	if len(header) < 8 {
		return false
	}
	for _, letter := range header[:4] {
		if letter != ' ' && (letter < '0' || letter > 'z') {
			return false
		}
	}
	return order.Uint32(header[4:]) < 1<<24
}

// wavHeader is the 44 bytes that SDR programs expect. The size is the samples', or toEnd.
func wavHeader(d Description, size int64) []byte {
	code, columns := uint16(wavIntegers), d.Channels*d.Format.SampleBytes()/d.Format.width
	if !d.Format.IsInteger() {
		code = wavFloats
	}
	fileLength, length := uint32(unknownWAVLength), uint32(unknownWAVLength)
	if size != toEnd && size < unknownWAVLength-37 {
		fileLength, length = uint32(36+size+size%2), uint32(size)
	}
	rate, rowBytes := min(max(math.Round(d.Rate), 1), math.MaxUint32), columns*d.Format.width
	var header []byte
	for _, field := range []any{
		[]byte("RIFF"), fileLength, []byte("WAVEfmt "), uint32(16), code, uint16(columns),
		uint32(rate), uint32(min(rate*float64(rowBytes), math.MaxUint32)), uint16(rowBytes), uint16(8 * d.Format.width), []byte("data"), length,
	} {
		header, _ = binary.Append(header, binary.LittleEndian, field)
	}
	return header
}

func fitsWAV(f Format) bool { return !f.bigEndian && (f.kind == 'u') == (f.width == 1) }
