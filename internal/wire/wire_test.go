package wire

import (
	"bytes"
	"encoding/hex"
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/pmt"
)

func fullFrame() blocks.Frame {
	return blocks.Frame{
		"type": "payload", "version": int64(Version), "payload": []byte{0, 1, 255},
		"small": int64(-3), "large": int64(1) << 40, "huge": uint64(1) << 63, "real": 0.25, "flag": true, "none": nil,
		"floats": []float32{1, -0.5}, "samples": []complex64{1 + 2i}, "rx_time": []any{int64(1700000000), 0.25},
		"list": []any{map[string]any{"name": "µ"}},
	}
}

func TestMsgpackRoundTrip(t *testing.T) {
	message, err := EncodeMsgpack(fullFrame())
	if err != nil {
		t.Fatal(err)
	}
	if got, err := DecodeFrame(message, blocks.Payload); err != nil || !reflect.DeepEqual(got, fullFrame()) || !IsFrame(message) {
		t.Errorf("got %#v, %v", got, err)
	}
}

func TestMsgpackBytes(t *testing.T) {
	// Written out from the MessagePack specification: a map of 3, keys in order.
	const want = "83" + "a163" + "d702" + "0000803f00000040" + "a166" + "d601" + "0000803f" + "a170" + "c401ff"
	message, err := EncodeMsgpack(blocks.Frame{"p": []byte{255}, "f": []float32{1}, "c": []complex64{1 + 2i}})
	if got := hex.EncodeToString(message); err != nil || got != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestPDURoundTrip(t *testing.T) {
	message, err := EncodePDU(fullFrame(), blocks.Payload)
	if err != nil {
		t.Fatal(err)
	}
	want := fullFrame()
	want["rx_time"] = []any{uint64(1700000000), 0.25}
	if got, err := DecodeFrame(message, blocks.Payload); err != nil || !reflect.DeepEqual(got, want) || !IsFrame(message) {
		t.Errorf("got %#v, %v", got, err)
	}
	value, _, _ := pmt.Decode(message)
	if vector := value.(pmt.Pair).Cdr; !reflect.DeepEqual(vector, []byte{0, 1, 255}) {
		t.Errorf("the PDU's vector is %v, not the payload", vector)
	}
}

func TestRecordedPMTsAsFrames(t *testing.T) {
	for name, want := range map[string]blocks.Frame{
		"pdu_u8.bin":       {"payload": []byte("hello"), "snr": 12.5, "crc_ok": true, "rx_time": []any{uint64(1700000000), 0.25}},
		"pdu_nil_meta.bin": {"payload": []byte{1, 2, 3}},
		"pmt_pair.bin":     {"freq": 433.92e6},
		"pmt_dict.bin":     {"a": int64(1), "b": 2.5},
	} {
		if got, err := DecodeFrame(recorded(t, name), blocks.Payload); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %#v, %v", name, got, err)
		}
	}
}

func TestLines(t *testing.T) {
	line, err := EncodeLine(blocks.Frame{"payload": []byte{0xab}, "nan": math.NaN(), "samples": []complex64{1 + 2i}})
	if want := `{"nan":null,"payload":"ab","samples":[[1,2]]}` + "\n"; err != nil || string(line) != want {
		t.Errorf("got %s, %v", line, err)
	}
	for _, text := range []string{"ab01", " 0xAB 0x01 # two bytes", `{"payload":"AB:01"}`} {
		if got, err := DecodeLine([]byte(text), blocks.Payload); err != nil || !reflect.DeepEqual(got, blocks.Frame{"payload": []byte{0xab, 1}}) {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{"abc": "odd", "xyz1": "not hex", "{": "bad JSON", `{"version":2}`: "version 2", `{"type":"stats"}`: "stats frame"} {
		if _, err := DecodeLine([]byte(text), blocks.Payload); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestMalformedFrames(t *testing.T) {
	pack := func(frame blocks.Frame) []byte { message, _ := EncodeMsgpack(frame); return message }
	for want, message := range map[string][]byte{
		"empty":           {},
		"version 2":       pack(blocks.Frame{"version": 2}),
		"a stats frame":   pack(blocks.Frame{"type": "stats"}),
		"a sample stream": recorded(t, "stream_tagged.bin"),
		"not a PDU":       recorded(t, "pmt_double.bin"),
		"must be a dict":  recorded(t, "pmt_list.bin"),
		"follow the PMT":  append(recorded(t, "pdu_u8.bin"), 0),
		"cut short":       {0x81, 0xa1, 'a', 0xc6, 0x7f, 0xff, 0xff, 0xff},
		"nested deeper":   bytes.Repeat([]byte{0x91}, 1000),
		"not a vector":    {0x81, 0xa1, 'a', 0xd4, 1, 0},
		"one MessagePack": {0x80, 0x80},
	} {
		if _, err := DecodeFrame(message, blocks.Payload); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCutHeadersAreRefused(t *testing.T) {
	const headerLength = 186
	message := recorded(t, "stream_tagged.bin")
	for size := range headerLength {
		if _, err := DecodeSegment(message[:size]); err == nil {
			t.Errorf("a header cut to %d bytes was accepted", size)
		}
	}
}

func TestEndMarkers(t *testing.T) {
	message, _ := EncodeSegment(EndSegment(7))
	if segment, err := DecodeSegment(message); err != nil || !segment.IsEnd() || segment.Offset != 7 {
		t.Errorf("got %+v, %v", segment, err)
	}
	if segment, _ := DecodeSegment(append(message, make([]byte, 8)...)); segment.IsEnd() {
		t.Error("a message with items was taken for the end")
	}
	message, _ = EncodeMsgpack(EndFrame())
	if frame, err := DecodeFrame(message, blocks.Candidate); err != nil || !IsEndFrame(frame) {
		t.Errorf("got %v, %v", frame, err)
	}
}

func addRecordedSeeds(f *testing.F) {
	files, _ := filepath.Glob(recordings + "/*.bin")
	for _, file := range files {
		f.Add(recorded(f, filepath.Base(file)))
	}
}

func FuzzDecodeSegment(f *testing.F) {
	addRecordedSeeds(f)
	f.Fuzz(func(t *testing.T, message []byte) {
		segment, err := DecodeSegment(message)
		if err != nil {
			return
		}
		if encoded, err := EncodeSegment(segment); err == nil {
			again, err := DecodeSegment(encoded)
			if err != nil || again.Offset != segment.Offset || len(again.Tags) != len(segment.Tags) || !bytes.Equal(again.Data, segment.Data) {
				t.Errorf("%+v came back as %+v, %v", segment, again, err)
			}
		}
	})
}

// Whatever a frame input accepts, a block may pass on to any kind of output.
func FuzzDecodeFrame(f *testing.F) {
	addRecordedSeeds(f)
	packed, _ := EncodeMsgpack(fullFrame())
	line, _ := EncodeLine(fullFrame())
	f.Add(packed)
	f.Add(line)
	f.Fuzz(func(t *testing.T, message []byte) {
		IsFrame(message)
		for _, decode := range []func([]byte, blocks.Type) (blocks.Frame, error){DecodeFrame, DecodeLine} {
			frame, err := decode(message, blocks.AnyFrame)
			if err != nil {
				continue
			}
			if _, err := EncodeMsgpack(frame); err != nil {
				t.Errorf("%#v: %v", frame, err)
			}
			if _, err := EncodeLine(frame); err != nil {
				t.Errorf("%#v: %v", frame, err)
			}
			EncodePDU(frame, blocks.Payload) // may refuse a long symbol, but not panic
		}
	})
}

func TestAPDUsVectorOutranksItsStaleType(t *testing.T) {
	for _, c := range []struct {
		vector any
		want   blocks.Type
		fits   bool
	}{{[]float32{1}, blocks.Likelihoods, true}, {[]byte{1}, blocks.Likelihoods, false}, {[]byte{1}, blocks.Payload, false}} {
		message, _ := EncodePDU(blocks.Frame{TypeField: blocks.Codeword.Name, blocks.Codeword.Data: c.vector}, blocks.Codeword)
		if _, err := DecodeFrame(message, c.want); (err == nil) != c.fits {
			t.Errorf("a codeword of %T on a %s port: %v", c.vector, c.want.Name, err)
		}
	}
}
