package pmt

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"reflect"
)

var errShort = errors.New("the PMT is cut short")

// Decode reads one PMT and returns the bytes after it.
func Decode(data []byte) (value any, rest []byte, err error) {
	return new(Message).Decode(data)
}

// Message reads the PMTs of one message, which share the limit of MaxValues.
type Message struct{ values uint64 }

// Decode reads one PMT and returns the bytes after it.
func (m *Message) Decode(data []byte) (value any, rest []byte, err error) {
	d := decoder{Message: m, data: data}
	if value = d.value(0); d.err != nil {
		return nil, nil, d.err
	}
	return value, d.data, nil
}

// decoder keeps its first error, and reads zeros after it.
type decoder struct {
	*Message
	data []byte
	err  error
}

func (d *decoder) count(values uint64) {
	if d.values += values; d.values > MaxValues {
		d.fail(fmt.Errorf("the PMT holds more than %d values", MaxValues))
	}
}

func (d *decoder) fail(err error) {
	if d.err == nil {
		d.err = err
	}
	d.data = nil
}

func (d *decoder) take(size uint64) []byte {
	if size > uint64(len(d.data)) {
		d.fail(errShort)
		return nil
	}
	taken := d.data[:size]
	d.data = d.data[size:]
	return taken
}

func (d *decoder) unsigned(size uint64) (number uint64) {
	for _, b := range d.take(size) {
		number = number<<8 | uint64(b)
	}
	return number
}

func (d *decoder) double() float64 { return math.Float64frombits(d.unsigned(8)) }

func (d *decoder) value(depth int) any {
	if depth > MaxDepth {
		d.fail(fmt.Errorf("the PMT is nested deeper than %d", MaxDepth))
	}
	d.count(1)
	code := d.unsigned(1)
	if d.err != nil {
		return nil
	}
	switch code {
	case codeTrue, codeFalse:
		return code == codeTrue
	case codeNil:
		return nil
	case codeSymbol:
		return string(d.take(d.unsigned(2)))
	case codeInt32:
		return int64(int32(d.unsigned(4)))
	case codeInt64:
		return int64(d.unsigned(8))
	case codeUint64:
		return d.unsigned(8)
	case codeDouble:
		return d.double()
	case codeComplex:
		return complex(d.double(), d.double())
	case codePair:
		return Pair{d.value(depth + 1), d.value(depth + 1)}
	case codeVector:
		return d.list(depth)
	case codeTuple:
		return Tuple(d.list(depth))
	case codeDict:
		return d.dict(depth)
	case codeUniform:
		return d.uniform()
	}
	d.fail(fmt.Errorf("unknown PMT type code 0x%02x", code))
	return nil
}

func (d *decoder) list(depth int) []any {
	items := []any{}
	count := d.unsigned(4)
	if count > MaxValues {
		d.count(count)
	}
	for ; count > 0 && d.err == nil; count-- {
		items = append(items, d.value(depth+1))
	}
	return items
}

func (d *decoder) dict(depth int) Dict {
	var dict Dict
	for {
		entry, isPair := d.value(depth + 1).(Pair)
		next := d.unsigned(1)
		if !isPair || (next != codeNil && next != codeDict) {
			d.fail(errors.New("a PMT dict holds something other than pairs"))
			return nil
		}
		if dict = append(dict, entry); next == codeNil {
			return dict
		}
	}
}

func (d *decoder) uniform() any {
	subtype, count := d.unsigned(1), d.unsigned(4)
	d.take(d.unsigned(1))
	if subtype >= uint64(len(uniformTypes)) {
		d.fail(fmt.Errorf("unknown PMT vector subtype %d", subtype))
		return nil
	}
	sliceType := uniformTypes[subtype]
	body := d.take(count * uint64(sliceType.Elem().Size()))
	if kind := sliceType.Elem().Kind(); kind != reflect.Uint8 && kind != reflect.Float32 && kind != reflect.Complex64 {
		d.count(count)
	}
	if d.err != nil {
		return nil
	}
	vector := reflect.MakeSlice(sliceType, int(count), int(count)).Interface()
	if _, err := binary.Decode(body, binary.BigEndian, vector); err != nil {
		d.fail(err)
	}
	return vector
}
