package engine_test

import (
	"context"
	"errors"
	"io"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/blocktest"
	"github.com/gr-undertone/undertone/internal/engine"
	"github.com/gr-undertone/undertone/internal/radiotime"
	"github.com/gr-undertone/undertone/internal/wire"
)

// rig is an engine around a blocktest.Probe.
type rig struct {
	*engine.Engine
	*blocktest.Result
	t *testing.T
}

func newRig(t *testing.T, settings map[string]string) rig {
	instance, err := blocktest.Probe(1000).Build(settings)
	if err != nil {
		t.Fatal(err)
	}
	result := blocktest.NewResult()
	return rig{engine.New(instance, result), result, t}
}

func (r rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

// push sends items whose values are their offsets plus base.
func (r rig) push(port string, base, offset, items int, tags ...blocks.Tag) {
	r.t.Helper()
	r.must(r.Push(port, wire.Segment{Offset: uint64(offset), Tags: tags, Data: blocks.Bytes(blocktest.Ramp(base+offset, items))}, false))
}

func (r rig) wantLog(text string) {
	r.t.Helper()
	if !strings.Contains(strings.Join(r.Log, "\n"), text) {
		r.t.Errorf("the log lacks %q: %q", text, r.Log)
	}
}

func (r rig) wantGaps(gaps, lost int64, tags map[uint64]int64) {
	r.t.Helper()
	if in := r.Engine.Counts().Inputs["in"]; in.Gaps != gaps || in.Lost != lost {
		r.t.Errorf("counted %+v, want %d gaps of %d items", in, gaps, lost)
	}
	got := map[uint64]int64{}
	for _, tag := range r.Tags["out"] {
		if tag.Key == blocks.GapTag {
			got[tag.Offset] += tag.Value.(int64)
		}
	}
	if !reflect.DeepEqual(got, tags) {
		r.t.Errorf("gap tags %v, want %v", got, tags)
	}
}

// wantPairs checks that output items from..to had the same value on both inputs, or none on the second.
func (r rig) wantPairs(from, to int, paired bool) {
	r.t.Helper()
	for i, item := range r.Streams["out"][from:to] {
		if (paired && real(item) != imag(item)) || (!paired && imag(item) != 0) {
			r.t.Fatalf("item %d is %v", from+i, item)
		}
	}
}

var twoInputs = map[string]string{"inputs": "2"}

func TestGapsAreCountedLoggedAndTagged(t *testing.T) {
	r := newRig(t, nil)
	r.push("in", 0, 500, 100) // joining late is no gap
	r.push("in", 0, 630, 70)
	r.push("in", 0, 0, 50)
	r.must(r.Push("in", wire.Segment{Offset: 50, Data: make([]byte, 80)}, true))
	r.must(r.Push("in", wire.EndSegment(65), false))
	r.wantGaps(4, 35, map[uint64]int64{630: 30, 700: -1, 750: -1})
	r.wantLog("gap 1, of 30 items, before offset 630")
	r.wantLog("gap 2, of unknown length")
	r.wantLog("tail is missing")
	if !r.Done() || r.OutputOffset("out") != 760 {
		t.Errorf("done %v at offset %d", r.Done(), r.OutputOffset("out"))
	}
}

func radioTags(offset uint64, seconds float64) []blocks.Tag {
	return []blocks.Tag{
		{Offset: offset, Key: radiotime.TimeTag, Value: radiotime.Time{Seconds: 1700000000}.Add(seconds).Tuple()},
		{Offset: offset, Key: radiotime.RateTag, Value: 1000.0},
	}
}

func TestRadioOverflow(t *testing.T) {
	first := newRig(t, nil)
	first.push("in", 0, 0, 300, slices.Concat(radioTags(0, 0), radioTags(100, 0.1), radioTags(200, 0.45))...)
	first.wantGaps(1, 250, map[uint64]int64{200: 250})
	first.wantLog("the radio overflowed")

	// Downstream, the time tag and the gap tag are one gap.
	second := newRig(t, nil)
	second.push("in", 0, 0, 300, first.Tags["out"]...)
	second.wantGaps(1, 250, map[uint64]int64{200: 250})
}

func TestTimeSurvivesAGapThatOffsetsNoLongerShow(t *testing.T) {
	for offset, want := range map[int]float64{100: 0.150, 150: 0.150} {
		r := newRig(t, nil)
		r.push("in", 0, 0, 100, radioTags(0, 0)...)
		r.push("in", 0, offset, 100, blocks.Tag{Offset: uint64(offset), Key: blocks.GapTag, Value: int64(50)})
		var clock radiotime.Clock
		for _, tag := range r.Tags["out"] {
			clock.Observe(tag)
		}
		if got, _ := clock.At(float64(offset)); math.Abs(got.Fraction-want) > 1e-9 {
			t.Errorf("offset %d has time %v, want %v", offset, got, want)
		}
		r.wantGaps(1, 50, map[uint64]int64{uint64(offset): 50})
	}
}

func TestInputsRealignAfterGaps(t *testing.T) {
	r := newRig(t, twoInputs)
	r.push("in", 1, 0, 100)
	r.push("in", 1, 150, 150)
	if port, starved := r.Starved(); !starved || port != "in2" || len(r.Streams["out"]) > 0 {
		t.Fatal("the main input did not wait for the second")
	}
	r.push("in2", 1, 0, 200)
	r.push("in2", 1, 220, 100)
	r.wantPairs(0, 150, true)
	r.wantPairs(150, 170, false)
	r.wantPairs(170, 250, true)
	r.must(r.End("in"))
	r.must(r.Finish())
	r.wantLog("in2 is longer than in")
}

func TestInputsRealignAfterAnOverflow(t *testing.T) {
	for _, overflows := range [][2]bool{{true, false}, {false, true}, {true, true}} {
		r := newRig(t, twoInputs)
		for i, port := range []string{"in", "in2"} {
			r.push(port, 1, 0, 100, radioTags(0, 0)...)
			if overflows[i] {
				r.push(port, 51, 100, 200, radioTags(100, 0.15)...)
			} else {
				r.push(port, 1, 100, 250)
			}
		}
		r.wantPairs(0, 100, true)
		r.wantPairs(100, 150, overflows[0])
		r.wantPairs(150, 300, true)
	}
}

func TestShortSecondInput(t *testing.T) {
	r := newRig(t, twoInputs)
	r.push("in", 1, 0, 100)
	r.push("in2", 1, 0, 60)
	r.must(r.End("in2"))
	r.wantPairs(0, 60, true)
	r.wantPairs(60, 100, false)
	r.wantLog("in2 ended after 60 items")
}

func TestInputsRealignAfterRestartingTogether(t *testing.T) {
	for _, secondLength := range []int{70, 100, 130} {
		r := newRig(t, twoInputs)
		r.push("in", 1, 0, 100)
		r.push("in2", 1, 0, secondLength)
		r.push("in", 5000, 0, 200)
		r.push("in2", 5000, 0, 200)
		r.wantPairs(130, 300, true)
	}
}

func TestLoneRestartsDoNotPair(t *testing.T) {
	r := newRig(t, twoInputs)
	r.push("in", 1, 0, 100)
	r.push("in2", 1, 0, 100)
	r.push("in2", 101, 0, 5000) // alone: it goes on from here
	r.push("in", 1, 100, 5000)
	r.push("in", 5101, 0, 5000) // alone again, much later
	r.push("in2", 101, 5000, 5000)
	r.wantPairs(0, 10100, true)

	r.push("in2", 101, 10000, 30)
	r.push("in", 1, 0, 200) // and now together
	r.push("in2", 1, 0, 200)
	r.wantPairs(10130, 10300, true)
}

func TestLeadBoundsAnInput(t *testing.T) {
	r := newRig(t, twoInputs)
	r.push("in2", 0, 9000, 1000)
	if r.Wants("in2") || !r.Wants("in") {
		t.Error("only the input that lags should be read")
	}
	r.push("in", 0, 0, 10)
	r.wantLog("in2 is at offset 9000 and in at 0")
}

func TestControlAppliesAtItsOffset(t *testing.T) {
	r := newRig(t, nil)
	r.must(r.Receive("control", blocks.Frame{"gain": 3.0, "at": int64(70)}))
	r.must(r.Receive("control", blocks.Frame{"gain": int64(2), "at": int64(30)}))
	for _, bad := range []blocks.Frame{{"gain": 1e9}, {"inputs": int64(2)}, {"volume": 1.0}, {"gain": 1.0, "at": "soon"}} {
		if err := r.Receive("control", bad); !errors.Is(err, blocks.ErrBadFrame) {
			t.Errorf("%v: got %v", bad, err)
		}
	}
	r.push("in", 0, 0, 100)
	r.must(r.Receive("control", blocks.Frame{"gain": 4.0, "at": int64(5)})) // late: at once
	r.push("in", 0, 100, 1)
	for offset, gain := range map[int]int{29: 1, 30: 2, 69: 2, 70: 3, 99: 3, 100: 4} {
		if got := real(r.Streams["out"][offset]); got != float32(offset*gain) {
			t.Errorf("item %d is %v, want a gain of %d", offset, got, gain)
		}
	}
	if control := r.Engine.Counts().Inputs["control"]; control.Items != 3 || control.Malformed != 4 {
		t.Errorf("counted %+v", control)
	}
}

func TestTagsFollowTheirItemsThroughLatency(t *testing.T) {
	r := newRig(t, map[string]string{"latency": "150"})
	r.push("in", 0, 0, 100, blocks.Tag{Offset: 99, Key: "a"}, blocks.Tag{Offset: 7, Key: "b"})
	r.push("in", 0, 120, 100, blocks.Tag{Offset: 219, Key: "c"})
	r.must(r.Finish())
	want := []blocks.Tag{{Offset: 7, Key: "b"}, {Offset: 99, Key: "a"}, {Offset: 120, Key: blocks.GapTag, Value: int64(20)}, {Offset: 219, Key: "c"}}
	if !reflect.DeepEqual(r.Tags["out"], want) || r.OutputOffset("out") != 220 {
		t.Errorf("got %v, ending at %d", r.Tags["out"], r.OutputOffset("out"))
	}
}

// levelSource emits 100 items of its live level.
type levelSource struct{ level, sent int }

func (s *levelSource) Tune(values blocks.Values) error { s.level = values.Int("level"); return nil }

func (s *levelSource) Generate(_ context.Context, limit int, out blocks.Output) error {
	items := min(limit, 100-s.sent)
	if s.sent += items; items == 0 {
		return io.EOF
	}
	return out.Write("out", blocks.Bytes(slices.Repeat([]complex64{complex(float32(s.level), 0)}, items)))
}

func TestControlAppliesAtASourcesOffset(t *testing.T) {
	spec := blocks.Spec{
		Outputs: []blocks.Port{{Name: "out", Type: blocks.Complex}}, Params: []blocks.Param{{Name: "level", Kind: blocks.Int, Live: true}},
		New: func(blocks.Values) (blocks.Block, error) { return &levelSource{}, nil },
	}
	instance, _ := spec.Build(nil)
	result := blocktest.NewResult()
	r := rig{engine.New(instance, result), result, t}
	r.must(r.Receive("control", blocks.Frame{"level": int64(1), "at": int64(41)}))
	for !r.Done() {
		r.must(r.Generate(t.Context()))
	}
	if out := r.Streams["out"]; len(out) != 100 || slices.Index(out, 1) != 41 {
		t.Errorf("got %v", out)
	}
}

// tailReader wants 50 items past the main input's end.
type tailReader struct{ tail []complex64 }

func (*tailReader) Process([]blocks.Chunk, blocks.Output) error { return nil }
func (*tailReader) TailItems() int                              { return 50 }
func (r *tailReader) Tail(_ string, chunk blocks.Chunk)         { r.tail = append(r.tail, chunk.Complex()...) }

func TestTail(t *testing.T) {
	for name, c := range map[string]struct {
		then  func(rig)
		items int
	}{
		"enough":       {func(r rig) { r.push("in2", 0, 120, 100) }, 50},
		"an end":       {func(r rig) { r.must(r.End("in2")) }, 20},
		"a gap":        {func(r rig) { r.push("in2", 0, 121, 100) }, 20},
		"a restart":    {func(r rig) { r.push("in2", 0, 0, 500) }, 20},
		"an interrupt": {func(r rig) { r.must(r.Finish()) }, 20},
	} {
		instance, _ := blocktest.Probe(0).Build(twoInputs)
		reader, result := &tailReader{}, blocktest.NewResult()
		instance.Block = reader
		r := rig{engine.New(instance, result), result, t}
		r.push("in2", 0, 0, 120)
		r.push("in", 0, 0, 100)
		r.must(r.End("in"))
		if port, _ := r.Starved(); r.Done() || port != "in2" {
			t.Fatal("the tail is not awaited")
		}
		if c.then(r); !r.Done() || !slices.Equal(reader.tail, blocktest.Ramp(100, c.items)) {
			t.Errorf("%s: done %v, with a tail of %d items", name, r.Done(), len(reader.tail))
		}
	}
}
