package expect

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/cmplx"
	"reflect"
	"slices"
	"strings"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/engine"
	"github.com/gr-undertone/undertone/internal/wire"
)

// Equality wants the same samples, or frames with every field of the wanted ones.
type Equality struct {
	Of, Wanted Recording
	// Tolerance is the largest distance between two numbers that count as equal.
	Tolerance float64
}

// Verify implements [Check].
func (e Equality) Verify(map[string]engine.Counts) error {
	compare := e.compareFrames
	if e.Of.Type.IsStream() {
		compare = e.compareSamples
	}
	differences, err := compare()
	if err != nil || len(differences) == 0 {
		return err
	}
	if len(differences) > shownLines {
		differences = append(differences[:shownLines], fmt.Sprintf("and %d more", len(differences)-shownLines))
	}
	return errors.New(fmt.Sprintf("%s differs from %s\n", e.Of, e.Wanted.Name) + strings.Join(differences, "\n"))
}

func (e Equality) compareSamples() (differences []string, err error) {
	got, err := e.Of.openSamples()
	if err != nil {
		return nil, err
	}
	defer got.Close()
	wanted, err := e.Wanted.openSamples()
	if err != nil {
		return nil, err
	}
	defer wanted.Close()
	if got.count != wanted.count {
		differences = append(differences, fmt.Sprintf("it has %d samples; expected %d", got.count, wanted.count))
	}
	unequal, worst := 0, 0.0
	for index := range min(got.count, wanted.count) {
		a, gotErr := got.next()
		b, wantedErr := wanted.next()
		if err := cmp.Or(gotErr, wantedErr); err != nil {
			return nil, err
		}
		if distance := cmplx.Abs(a - b); a != b && !(distance <= e.Tolerance) && !(cmplx.IsNaN(a) && cmplx.IsNaN(b)) {
			if unequal, worst = unequal+1, max(worst, distance); unequal == 1 {
				differences = append(differences, fmt.Sprintf("sample %d is %v; expected %v", got.first+index, complex64(a), complex64(b)))
			}
		}
	}
	if unequal > 0 {
		differences = append(differences, fmt.Sprintf("%d samples differ, by up to %.3g", unequal, worst))
	}
	return differences, nil
}

func (e Equality) compareFrames() (differences []string, err error) {
	var wanted []blocks.Frame
	if err := e.Wanted.Frames(func(_ int64, frame blocks.Frame) error { wanted = append(wanted, frame); return nil }); err != nil {
		return nil, err
	}
	count := 0
	err = e.Of.Frames(func(index int64, got blocks.Frame) error {
		if count++; count > len(wanted) {
			return nil
		}
		for _, name := range slices.Sorted(maps.Keys(wanted[count-1])) {
			if want := wanted[count-1][name]; name != wire.TypeField && name != wire.VersionField && !e.same(got[name], want) {
				differences = append(differences, fmt.Sprintf("frame %d has %s; expected %s", index, fieldText(got, name), fieldText(wanted[count-1], name)))
			}
		}
		return nil
	})
	if count != len(wanted) {
		differences = slices.Insert(differences, 0, fmt.Sprintf("it has %d frames; expected %d", count, len(wanted)))
	}
	return differences, err
}

// same compares two values that were read from JSON.
func (e Equality) same(got, wanted any) bool {
	pair := blocks.Frame{"got": got, "wanted": wanted}
	if b, err := pair.Real("wanted"); err == nil {
		a, err := pair.Real("got")
		return err == nil && math.Abs(a-b) <= e.Tolerance
	}
	switch want := wanted.(type) {
	case []any:
		list, ok := got.([]any)
		return ok && slices.EqualFunc(list, want, e.same)
	case map[string]any:
		fields, ok := got.(map[string]any)
		return ok && maps.EqualFunc(fields, want, e.same)
	}
	return reflect.DeepEqual(got, wanted)
}

func fieldText(frame blocks.Frame, name string) string {
	if !frame.Has(name) {
		return "no " + name
	}
	line, _ := wire.EncodeLine(blocks.Frame{name: frame[name]})
	return fmt.Sprintf("%.200s", bytes.TrimSuffix(line[1:], []byte("}\n")))
}
