package npy

import (
	"bytes"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/gr-undertone/undertone/internal/testenv"
)

func TestHeadersComeBack(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		want := rapid.SampledFrom([]Header{{Kind: 'c', Size: 16}, {Kind: 'f', Size: 4}, {Kind: 'u', Size: 1}}).Draw(t, "type")
		want.BigEndian, want.ColumnMajor = rapid.Bool().Draw(t, "big"), rapid.Bool().Draw(t, "Fortran")
		want.Shape = rapid.SliceOfN(rapid.Int64Range(0, 1<<18), 1, 3).Draw(t, "shape")
		if got, length, err := ReadHeader(bytes.NewReader(want.Encode())); err != nil || length != 128 || !reflect.DeepEqual(got, want) {
			t.Fatalf("got %+v in %d bytes, %v", got, length, err)
		}
	})
}
