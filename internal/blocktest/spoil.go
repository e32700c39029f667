package blocktest

import (
	"errors"
	"maps"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/engine"
)

var notANumber = float32(math.NaN())

// checkSpoiledSamples demands that a block go on after values that a socket can bring.
func checkSpoiledSamples(t *testing.T, spec *blocks.Spec, c Case) {
	if len(c.Streams) == 0 {
		return
	}
	c.Streams = maps.Clone(c.Streams)
	for port, samples := range c.Streams {
		c.Streams[port] = spoilSome(samples, complex(notANumber, 0), complex(0, float32(math.Inf(-1))), math.MaxFloat32)
	}
	if _, err := Try(spec.Name, c, nil); err != nil {
		t.Errorf("samples that are not finite stop the block: %v", err)
	}
}

// spoilSome returns a copy with those values spread through it.
func spoilSome[T any](items []T, values ...T) []T {
	spoiled := slices.Clone(items)
	for i, value := range values[:min(len(values), len(items))] {
		spoiled[(i+1)*len(items)/(len(values)+1)] = value
	}
	return spoiled
}

// checkSpoiledFrames changes each field of a good frame in turn. The block may take
// the result or call it a bad frame, and must then take the good one.
func checkSpoiledFrames(t *testing.T, spec *blocks.Spec, c Case) {
	for port, frames := range c.Frames {
		instance, err := spec.Build(c.Params)
		if err != nil || len(frames) == 0 {
			continue
		}
		e := engine.New(instance, NewResult())
		defer e.Close()
		if err := e.Start(); err != nil {
			t.Fatal(err)
		}
		good := frames[0]
		for _, name := range slices.Sorted(maps.Keys(good)) {
			for _, value := range spoiledValues(good[name]) {
				frame := maps.Clone(good)
				if frame[name] = value; value == nil {
					delete(frame, name)
				}
				if err := e.Receive(port, frame); err != nil && !errors.Is(err, blocks.ErrBadFrame) {
					t.Errorf("a frame on %s whose %s is %.40v stops the block; wrap blocks.ErrBadFrame: %v", port, name, value, err)
				}
			}
		}
		if err := errors.Join(e.Receive(port, good), e.Finish()); err != nil {
			t.Errorf("after bad frames on %s: %v", port, err)
		}
	}
}

func spoiledValues(good any) []any {
	values := []any{nil, "text", []any{nil}}
	switch v := good.(type) {
	case int, int64, uint64, float64:
		return append(values, int64(-1), int64(0), int64(math.MaxInt64), -1e300, math.NaN())
	case []byte:
		values = append(values, spoilSome(v, 0xff))
	case []float32:
		values = append(values, spoilSome(v, notANumber), spoilSome(v, math.MaxFloat32, -math.MaxFloat32))
	case []complex64:
		values = append(values, spoilSome(v, complex(notANumber, 0)), spoilSome(v, math.MaxFloat32))
	}
	if list := reflect.ValueOf(good); list.Kind() == reflect.Slice && list.Len() > 0 {
		values = append(values, list.Slice(0, 0).Interface(), list.Slice(1, list.Len()).Interface(),
			reflect.AppendSlice(list.Slice3(0, list.Len(), list.Len()), list).Interface())
	}
	return values
}
