package pmt

import (
	"bytes"
	"reflect"
	"strings"
	"testing"
)

// The bytes themselves are checked against GNU Radio's in package wire.
var everyKind = Tuple{
	nil, true, "symbol", int64(-1), int64(1) << 31, uint64(1), 0.5, 1 + 2i, Pair{"a", nil}, []any{false},
	Dict{{"b", int64(2)}, {"a", Dict{{"c", Tuple{}}}}}, []byte{1}, []int16{-2}, []float32{3}, []complex64{4i}, []complex128{5},
}

func TestRoundTrip(t *testing.T) {
	data, err := Append(nil, everyKind)
	if err != nil {
		t.Fatal(err)
	}
	got, rest, err := Decode(append(data, 42))
	if err != nil || !reflect.DeepEqual(got, everyKind) || !bytes.Equal(rest, []byte{42}) {
		t.Errorf("got %#v, rest %v, %v", got, rest, err)
	}
	for size := range len(data) {
		if _, _, err := Decode(data[:size]); err == nil {
			t.Errorf("the first %d bytes were accepted", size)
		}
	}
}

func TestMalformed(t *testing.T) {
	for want, data := range map[string][]byte{
		"type code 0x63":   {0x63},
		"subtype 12":       {codeUniform, 12, 0, 0, 0, 0, 1, 0},
		"cut short":        {codeUniform, 11, 0xff, 0xff, 0xff, 0xff, 1, 0},
		"nested deeper":    bytes.Repeat([]byte{codePair}, 10*MaxDepth),
		"other than pairs": {codeDict, codeTrue, codeNil},
	} {
		if _, _, err := Decode(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for _, value := range []any{strings.Repeat("x", MaxSymbol+1), struct{}{}} {
		if _, err := Append(nil, value); err == nil {
			t.Errorf("a %T that GNU Radio cannot read was written", value)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, value := range everyKind {
		data, _ := Append(nil, value)
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		value, _, err := Decode(data)
		if err != nil {
			return
		}
		if first, err := Append(nil, value); err == nil {
			again, _, err := Decode(first)
			if second, _ := Append(nil, again); err != nil || !bytes.Equal(first, second) {
				t.Errorf("%x came back as %x, %v", first, second, err)
			}
		}
	})
}
