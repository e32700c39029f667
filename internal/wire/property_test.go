package wire

import (
	"bytes"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/logline"
	"github.com/gr-undertone/undertone/internal/pmt"
	"github.com/gr-undertone/undertone/internal/testenv"
)

var (
	anyText = rapid.StringN(0, 20, -1)
	// What every encoding keeps as it is.
	plainValues = []*rapid.Generator[any]{rapid.Just[any](nil), rapid.Bool().AsAny(), anyText.AsAny(), rapid.Float64().AsAny()}
	// What JSON does not.
	binaryValues = append([]*rapid.Generator[any]{
		rapid.Int64().AsAny(), rapid.Uint64Min(1 << 63).AsAny(), rapid.SliceOf(rapid.Byte()).AsAny(), rapid.SliceOfN(rapid.Float32(), 1, 9).AsAny(),
		rapid.SliceOfN(rapid.Map(rapid.Float32(), func(x float32) complex64 { return complex(x, -x/2) }), 1, 9).AsAny(),
	}, plainValues...)
)

// anyFields has no empty map, which PMT cannot tell from nil, and no key with a meaning.
func anyFields(leaves []*rapid.Generator[any], depth int) *rapid.Generator[map[string]any] {
	value := rapid.OneOf(leaves...)
	if depth > 0 {
		value = rapid.OneOf(value, rapid.SliceOfN(value, 0, 4).AsAny(), anyFields(leaves, depth-1).AsAny())
	}
	return rapid.MapOfN(rapid.Map(anyText, func(key string) string { return "_" + key }), value, 1, 5)
}

func TestAnyFrameRoundTrips(t *testing.T) {
	for name, c := range map[string]struct {
		leaves []*rapid.Generator[any]
		encode func(blocks.Frame) ([]byte, error)
		decode func([]byte, blocks.Type) (blocks.Frame, error)
	}{
		"MessagePack": {binaryValues, EncodeMsgpack, DecodeFrame},
		"PDU":         {binaryValues, func(frame blocks.Frame) ([]byte, error) { return EncodePDU(frame, blocks.Payload) }, DecodeFrame},
		"JSON":        {plainValues, EncodeLine, DecodeLine},
	} {
		t.Run(name, func(t *testing.T) {
			testenv.Property(t, func(t *rapid.T) {
				want := blocks.Frame(anyFields(c.leaves, 3).Draw(t, "fields"))
				want["payload"] = rapid.SliceOf(rapid.Byte()).Draw(t, "payload")
				message, err := c.encode(want)
				if err != nil {
					t.Fatal(err)
				}
				if got, err := c.decode(message, blocks.Payload); err != nil || !reflect.DeepEqual(got, want) {
					t.Fatalf("got %#v, %v", got, err)
				}
			})
		})
	}
}

func TestAnySegmentRoundTrips(t *testing.T) {
	offset := rapid.Uint64Max(1<<62 - 1)
	tag := rapid.Custom(func(t *rapid.T) blocks.Tag {
		return blocks.Tag{Offset: offset.Draw(t, "at"), Key: anyText.Draw(t, "key"), Value: rapid.OneOf(binaryValues...).Draw(t, "value"), Source: anyText.Draw(t, "source")}
	})
	testenv.Property(t, func(t *rapid.T) {
		want := Segment{offset.Draw(t, "offset"), append([]blocks.Tag(nil), rapid.SliceOf(tag).Draw(t, "tags")...), rapid.SliceOf(rapid.Byte()).Draw(t, "data")}
		message, err := EncodeSegment(want)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := DecodeSegment(message); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("got %#v, %v", got, err)
		}
	})
}

func FuzzDecodeLine(f *testing.F) {
	full, _ := EncodeLine(fullFrame())
	for _, seed := range []string{string(full), "0xAB cd:ef # hex", `{"payload": [1, 2], "a": {"b": "\"[\\"}}`, `{"version": 2}`, "{\"a\": \"\u009b\\u001b\"}", "#"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, line []byte) {
		frame, err := DecodeLine(line, blocks.Payload)
		if err != nil || frame == nil {
			return
		}
		written, _ := EncodeLine(frame)
		if again, err := DecodeLine(written, blocks.Payload); err != nil || !reflect.DeepEqual(again, frame) {
			t.Errorf("%q came back as %v, %v", written, again, err)
		}
		if bytes.ContainsFunc(written[:len(written)-1], logline.IsCommand) {
			t.Errorf("a terminal would obey %q", written)
		}
		message, _ := EncodeMsgpack(frame)
		if _, err := DecodeFrame(message, blocks.Payload); err != nil {
			t.Errorf("the next block would refuse it: %v", err)
		}
	})
}

// FuzzMsgpack starts inside a map, where FuzzDecodeFrame spends most of its time on PMT.
func FuzzMsgpack(f *testing.F) {
	for _, value := range fullFrame() {
		message, _ := EncodeMsgpack(blocks.Frame{"a": value})
		f.Add(message[len(oneField):])
	}
	f.Fuzz(func(t *testing.T, value []byte) {
		frame, err := decodeMsgpack(append([]byte(oneField), value...))
		if err != nil {
			return
		}
		first, firstErr := EncodeMsgpack(frame)
		again, err := decodeMsgpack(first)
		if second, _ := EncodeMsgpack(again); firstErr != nil || err != nil || !bytes.Equal(first, second) {
			t.Errorf("%x came back as %x: %v, %v", first, second, firstErr, err)
		}
	})
}

// oneField opens a MessagePack map with the key "a".
const oneField = "\x81\xa1a"

func TestLimitsRefuseAtOnce(t *testing.T) {
	asFrame := func(message []byte) error { _, err := DecodeFrame(message, blocks.Payload); return err }
	asLine := func(line []byte) error { _, err := DecodeLine(line, blocks.Payload); return err }
	asSegment := func(message []byte) error { _, err := DecodeSegment(message); return err }
	const many = 4 << 20 // 00 40 00 00
	half := blocks.Tag{Value: make([]int8, MaxValues/2)}
	twoHalves, _ := EncodeSegment(Segment{Tags: []blocks.Tag{half, half}})
	for _, c := range []struct {
		decode        func([]byte) error
		message, want string
	}{
		{asFrame, oneField + "\xdd\x00\x40\x00\x00" + strings.Repeat("\x80", many), "more than 2097152 values"},
		{asFrame, oneField + strings.Repeat("\x91", many), "deeper than 32"},
		{asFrame, "\x07\x06\x08\x00\x40\x00\x00" + strings.Repeat("\x06", many), "more than 2097152 values"},
		{asFrame, "\x07\x06\x0a\x01\x00\x40\x00\x00\x00" + strings.Repeat("\x00", many), "more than 2097152 values"},
		{asFrame, strings.Repeat("\x07", many), "deeper than 256"},
		{asLine, `{"a":[` + strings.Repeat("0,", many) + "0]}", "more than 2097152 values"},
		{asLine, `{"a":` + strings.Repeat("[", many), "deeper than 32"},
		{asSegment, string(twoHalves), "more than 2097152 values"},
		{asSegment, string(headerMagic) + "\x00\x00\x00\x00\x00\x00\x00\x00\x01\x00\x01\x00\x00\x00\x00\x00", "the limit is 65536"},
	} {
		var err error
		message := []byte(c.message)
		if allocated := testenv.Allocated(func() { err = c.decode(message) }); err == nil || !strings.Contains(err.Error(), c.want) || allocated > many {
			t.Errorf("%.20q: got %v after allocating %d bytes, want %q", message, err, allocated, c.want)
		}
	}
	samples, _ := pmt.Append(nil, pmt.Pair{Cdr: make([]byte, many)})
	if err := asFrame(samples); err != nil {
		t.Errorf("a long payload is one value, and got %v", err)
	}
}
