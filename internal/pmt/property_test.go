package pmt

import (
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/gr-undertone/undertone/internal/testenv"
)

func anyValue(depth int) *rapid.Generator[any] {
	kinds := []*rapid.Generator[any]{
		rapid.Just[any](nil), rapid.Bool().AsAny(), rapid.StringN(0, -1, MaxSymbol).AsAny(),
		rapid.Int64().AsAny(), rapid.Uint64().AsAny(), rapid.Float64().AsAny(),
		rapid.Custom(func(t *rapid.T) any { return complex(rapid.Float64().Draw(t, "re"), rapid.Float64().Draw(t, "im")) }),
		rapid.SliceOf(rapid.Byte()).AsAny(), rapid.SliceOf(rapid.Int8()).AsAny(), rapid.SliceOf(rapid.Uint16()).AsAny(),
		rapid.SliceOf(rapid.Int32()).AsAny(), rapid.SliceOf(rapid.Uint64()).AsAny(), rapid.SliceOf(rapid.Float32()).AsAny(),
	}
	if depth > 0 {
		inner := anyValue(depth - 1)
		list := rapid.SliceOfN(inner, 0, 4)
		pair := rapid.Custom(func(t *rapid.T) Pair { return Pair{inner.Draw(t, "car"), inner.Draw(t, "cdr")} })
		kinds = append([]*rapid.Generator[any]{
			pair.AsAny(), list.AsAny(), rapid.Map(list, func(items []any) any { return Tuple(items) }),
			rapid.Map(rapid.SliceOfN(pair, 1, 4), func(entries []Pair) any { return Dict(entries) }),
		}, kinds...)
	}
	return rapid.OneOf(kinds...)
}

func TestAnyValueRoundTrips(t *testing.T) {
	values := anyValue(3)
	testenv.Property(t, func(t *rapid.T) {
		want := values.Draw(t, "value")
		data, err := Append(nil, want)
		if err != nil {
			t.Fatal(err)
		}
		if got, rest, err := Decode(data); err != nil || len(rest) > 0 || !reflect.DeepEqual(got, want) {
			t.Fatalf("got %#v, %v", got, err)
		}
		if _, _, err := Decode(data[:rapid.IntRange(0, len(data)-1).Draw(t, "cut")]); err == nil {
			t.Fatal("a part was accepted")
		}
	})
}
