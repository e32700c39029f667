package pmt

import (
	"encoding/binary"
	"fmt"
	"math"
	"reflect"
)

// Append serialises value onto dst.
func Append(dst []byte, value any) ([]byte, error) {
	order := binary.BigEndian
	switch v := value.(type) {
	case nil:
		return append(dst, codeNil), nil
	case bool:
		if v {
			return append(dst, codeTrue), nil
		}
		return append(dst, codeFalse), nil
	case string:
		if len(v) > MaxSymbol {
			return nil, fmt.Errorf("a PMT symbol holds at most %d bytes, not %d", MaxSymbol, len(v))
		}
		return append(order.AppendUint16(append(dst, codeSymbol), uint16(len(v))), v...), nil
	case int:
		return Append(dst, int64(v))
	case int64:
		if v >= math.MinInt32 && v <= math.MaxInt32 {
			return order.AppendUint32(append(dst, codeInt32), uint32(v)), nil
		}
		return order.AppendUint64(append(dst, codeInt64), uint64(v)), nil
	case uint64:
		return order.AppendUint64(append(dst, codeUint64), v), nil
	case float64:
		return order.AppendUint64(append(dst, codeDouble), math.Float64bits(v)), nil
	case complex128:
		return binary.Append(append(dst, codeComplex), order, v)
	case Pair:
		return appendAll(append(dst, codePair), v.Car, v.Cdr)
	case Tuple:
		return appendAll(order.AppendUint32(append(dst, codeTuple), uint32(len(v))), v...)
	case []any:
		return appendAll(order.AppendUint32(append(dst, codeVector), uint32(len(v))), v...)
	case Dict:
		for _, entry := range v {
			var err error
			if dst, err = Append(append(dst, codeDict), entry); err != nil {
				return nil, err
			}
		}
		return append(dst, codeNil), nil
	}
	for subtype, sliceType := range uniformTypes {
		if reflect.TypeOf(value) == sliceType {
			dst = order.AppendUint32(append(dst, codeUniform, byte(subtype)), uint32(reflect.ValueOf(value).Len()))
			return binary.Append(append(dst, 1, 0), order, value) // one byte of padding
		}
	}
	return nil, fmt.Errorf("a %T has no PMT form", value)
}

func appendAll(dst []byte, values ...any) ([]byte, error) {
	for _, value := range values {
		var err error
		if dst, err = Append(dst, value); err != nil {
			return nil, err
		}
	}
	return dst, nil
}

// uniformTypes is indexed by the subtype on the wire.
var uniformTypes = []reflect.Type{
	reflect.TypeFor[[]uint8](), reflect.TypeFor[[]int8](),
	reflect.TypeFor[[]uint16](), reflect.TypeFor[[]int16](),
	reflect.TypeFor[[]uint32](), reflect.TypeFor[[]int32](),
	reflect.TypeFor[[]uint64](), reflect.TypeFor[[]int64](),
	reflect.TypeFor[[]float32](), reflect.TypeFor[[]float64](),
	reflect.TypeFor[[]complex64](), reflect.TypeFor[[]complex128](),
}
