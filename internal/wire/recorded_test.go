package wire

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/pmt"
)

// recordings holds messages recorded from GNU Radio 3.10.5.1, and index.json what it was given.
const recordings = "testdata/gr-wire"

type expectedPMT struct {
	Type     string
	Value    json.RawMessage
	Car, Cdr *expectedPMT
}

type expectedStream struct {
	PassTags bool `json:"pass_tags"`
	Key      string
	Offset   uint64
	Samples  [][2]float32
	Tags     []struct {
		Offset            uint64
		Key, Value, Srcid expectedPMT
	}
}

func parse[T any](t testing.TB, text []byte) (value T) {
	t.Helper()
	if err := json.Unmarshal(text, &value); err != nil {
		t.Fatal(err)
	}
	return value
}

func recorded(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(recordings, name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func mapList[From, To any](list []From, convert func(From) To) []To {
	converted := []To{}
	for _, item := range list {
		converted = append(converted, convert(item))
	}
	return converted
}

func (e expectedPMT) build(t *testing.T) any {
	signed := func(text string) int64 { number, _ := strconv.ParseInt(text, 10, 64); return number }
	unsigned := func(text string) uint64 { number, _ := strconv.ParseUint(text, 10, 64); return number }
	wide := func(parts [2]float64) complex128 { return complex(parts[0], parts[1]) }
	build := func(item expectedPMT) any { return item.build(t) }
	type entry struct{ Key, Value expectedPMT }
	switch e.Type {
	case "nil":
		return nil
	case "bool", "symbol", "double":
		return parse[any](t, e.Value)
	case "int":
		return signed(parse[string](t, e.Value))
	case "uint64":
		return unsigned(parse[string](t, e.Value))
	case "complex":
		return wide(parse[[2]float64](t, e.Value))
	case "pair":
		return pmt.Pair{Car: e.Car.build(t), Cdr: e.Cdr.build(t)}
	case "tuple":
		return pmt.Tuple(mapList(parse[[]expectedPMT](t, e.Value), build))
	case "vector":
		return mapList(parse[[]expectedPMT](t, e.Value), build)
	case "dict":
		return pmt.Dict(mapList(parse[[]entry](t, e.Value), func(e entry) pmt.Pair { return pmt.Pair{Car: build(e.Key), Cdr: build(e.Value)} }))
	case "s64vector":
		return mapList(parse[[]string](t, e.Value), signed)
	case "u64vector":
		return mapList(parse[[]string](t, e.Value), unsigned)
	case "c32vector":
		return mapList(parse[[][2]float64](t, e.Value), func(parts [2]float64) complex64 { return complex64(wide(parts)) })
	case "c64vector":
		return mapList(parse[[][2]float64](t, e.Value), wide)
	}
	vector := map[string]any{
		"u8vector": new([]uint8), "s8vector": new([]int8), "u16vector": new([]uint16), "s16vector": new([]int16),
		"u32vector": new([]uint32), "s32vector": new([]int32), "f32vector": new([]float32), "f64vector": new([]float64),
	}[e.Type]
	if err := json.Unmarshal(e.Value, vector); err != nil {
		t.Fatalf("%s: %v", e.Type, err)
	}
	return reflect.ValueOf(vector).Elem().Interface()
}

func TestRecordedMessages(t *testing.T) {
	index := parse[struct {
		Samples []struct {
			Name, Kind string
			Frames     []string
			Expect     json.RawMessage
		}
	}](t, recorded(t, "index.json"))
	checked := 0
	for _, sample := range index.Samples {
		checked += len(sample.Frames)
		t.Run(sample.Name, func(t *testing.T) {
			message := recorded(t, sample.Frames[len(sample.Frames)-1])
			switch sample.Kind {
			case "pmt":
				checkRecordedPMT(t, message, parse[expectedPMT](t, sample.Expect).build(t))
			case "stream":
				want := parse[expectedStream](t, sample.Expect)
				if len(sample.Frames) > 1 && string(recorded(t, sample.Frames[0])) != want.Key {
					t.Error("the first part is not the key")
				}
				checkRecordedStream(t, message, want)
			default: // REQ/REP is not spoken here, so a request must not pass for anything else
				if binary.LittleEndian.Uint32(message) != parse[map[string]uint32](t, sample.Expect)["max_items"] || HasHeader(message) || IsFrame(message) {
					t.Error("the request is misread")
				}
			}
		})
	}
	if files, _ := filepath.Glob(recordings + "/*.bin"); checked != len(files) {
		t.Errorf("checked %d of %d files", checked, len(files))
	}
}

func checkRecordedPMT(t *testing.T, message []byte, want any) {
	got, rest, err := pmt.Decode(message)
	if err != nil || len(rest) > 0 || !reflect.DeepEqual(got, want) {
		t.Errorf("got %#v, %d more bytes, %v; want %#v", got, len(rest), err, want)
	}
	if encoded, err := pmt.Append(nil, want); err != nil || !bytes.Equal(encoded, message) {
		t.Errorf("encoded as %x, %v; want %x", encoded, err, message)
	}
}

func checkRecordedStream(t *testing.T, message []byte, expected expectedStream) {
	samples := mapList(expected.Samples, func(parts [2]float32) complex64 { return complex(parts[0], parts[1]) })
	want := Segment{Offset: expected.Offset, Data: blocks.Bytes(samples)}
	if HasHeader(message) != expected.PassTags || IsFrame(message) {
		t.Fatal("the kind of message is misread")
	}
	if !expected.PassTags {
		if !bytes.Equal(message, want.Data) {
			t.Errorf("got %x, want %x", want.Data, message)
		}
		return
	}
	for _, tag := range expected.Tags {
		want.Tags = append(want.Tags, blocks.Tag{Offset: tag.Offset, Key: tag.Key.build(t).(string), Value: tag.Value.build(t), Source: tag.Srcid.build(t)})
	}
	if got, err := DecodeSegment(message); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
	if encoded, err := EncodeSegment(want); err != nil || !bytes.Equal(encoded, message) {
		t.Errorf("encoded as %x, %v; want %x", encoded, err, message)
	}
}
