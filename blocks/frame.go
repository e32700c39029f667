package blocks

import (
	"encoding/hex"
	"fmt"
	"math"
	"strings"
)

// Frame is one message on a frame port. Values are nil, bool, int, int64,
// uint64, float64, string, []byte, []float32, []complex64, []any and
// map[string]any. The fields "type" and "version" belong to the wire.
//
// Read fields through the methods: they accept what MessagePack, PMT and JSON
// each make of a value, and their errors wrap [ErrBadFrame].
type Frame map[string]any

func (f Frame) wrong(name, want string) error {
	if _, present := f[name]; !present {
		return fmt.Errorf("%w: it has no field %q", ErrBadFrame, name)
	}
	return fmt.Errorf("%w: its field %q is not %s", ErrBadFrame, name, want)
}

// Has reports whether the frame has the field.
func (f Frame) Has(name string) bool { _, ok := f[name]; return ok }

func toFloat(value any) (float64, bool) {
	switch v := value.(type) {
	case float64:
		return v, true
	case int:
		return float64(v), true
	case int64:
		return float64(v), true
	case uint64:
		return float64(v), true
	}
	return 0, false
}

// Real returns a finite number.
func (f Frame) Real(name string) (float64, error) {
	number, ok := toFloat(f[name])
	if !ok || math.IsNaN(number) || math.IsInf(number, 0) {
		return 0, f.wrong(name, "a finite number")
	}
	return number, nil
}

// Int returns a whole number.
func (f Frame) Int(name string) (int64, error) {
	if exact, ok := f[name].(int64); ok {
		return exact, nil
	}
	number, ok := toFloat(f[name])
	if !ok || number != math.Trunc(number) || math.Abs(number) >= 1<<63 {
		return 0, f.wrong(name, "a whole number")
	}
	return int64(number), nil
}

// Bytes returns bytes, which may be written as hex or as a list of numbers.
func (f Frame) Bytes(name string) ([]byte, error) {
	switch v := f[name].(type) {
	case []byte:
		return v, nil
	case string:
		if data, err := ParseHex(v); err == nil {
			return data, nil
		}
	case []any:
		return convertList(f, name, "bytes", v, func(item any) (byte, bool) {
			number, ok := toFloat(item)
			return byte(number), ok && number == float64(byte(number))
		})
	}
	return nil, f.wrong(name, "bytes or hex")
}

// Floats returns a vector of numbers.
func (f Frame) Floats(name string) ([]float32, error) {
	const want = "a list of numbers"
	switch v := f[name].(type) {
	case []float32:
		return v, nil
	case []any:
		return convertList(f, name, want, v, func(item any) (float32, bool) {
			number, ok := toFloat(item)
			return float32(number), ok
		})
	}
	return nil, f.wrong(name, want)
}

// Complexes returns a complex vector, which may be written as a list of [re, im].
func (f Frame) Complexes(name string) ([]complex64, error) {
	const want = "a list of complex numbers"
	switch v := f[name].(type) {
	case []complex64:
		return v, nil
	case []any:
		return convertList(f, name, want, v, func(item any) (complex64, bool) {
			parts, err := Frame{"": item}.Floats("")
			if err != nil || len(parts) != 2 {
				return 0, false
			}
			return complex(parts[0], parts[1]), true
		})
	}
	return nil, f.wrong(name, want)
}

// Frames returns a list of maps.
func (f Frame) Frames(name string) ([]Frame, error) {
	const want = "a list of maps"
	list, ok := f[name].([]any)
	if !ok {
		return nil, f.wrong(name, want)
	}
	return convertList(f, name, want, list, func(item any) (Frame, bool) {
		fields, ok := item.(map[string]any)
		return fields, ok
	})
}

func convertList[T any](f Frame, name, want string, list []any, convert func(any) (T, bool)) ([]T, error) {
	converted := make([]T, len(list))
	for i, item := range list {
		var ok bool
		if converted[i], ok = convert(item); !ok {
			return nil, f.wrong(name, want)
		}
	}
	return converted, nil
}

// ParseHex reads hex in either case, with or without spaces, colons and 0x prefixes.
func ParseHex(text string) ([]byte, error) {
	var digits strings.Builder
	for _, group := range strings.Fields(strings.ReplaceAll(strings.ToLower(text), ":", " ")) {
		digits.WriteString(strings.TrimPrefix(group, "0x"))
	}
	data, err := hex.DecodeString(digits.String())
	if err == hex.ErrLength {
		return nil, fmt.Errorf("%.60q has an odd number of hex digits", text)
	} else if err != nil {
		return nil, fmt.Errorf("%.60q is not hex", text)
	}
	return data, nil
}
