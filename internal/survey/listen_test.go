package survey

import (
	"strings"
	"testing"
	"time"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/radiotime"
	"github.com/gr-undertone/undertone/internal/transport"
	"github.com/gr-undertone/undertone/internal/wire"
)

// hear gives a listener a message every tenth of a second.
func hear(key []byte, bodies ...[]byte) *Report {
	l := newListener(&Survey{})
	for i, body := range bodies {
		l.take(arrival{transport.Message{Key: key, Body: body, First: i == 0}, time.Unix(1, int64(i)*1e8)})
	}
	return l.report("there")
}

func segment(offset uint64, data []byte, tags ...blocks.Tag) []byte {
	for i := range tags {
		tags[i].Offset = offset
	}
	body, _ := wire.EncodeSegment(wire.Segment{Offset: offset, Tags: tags, Data: data})
	return body
}

func TestTrafficOfATaggedStream(t *testing.T) {
	data := blocks.Bytes(noise(200, -20)) // 100 items of two antennas
	at := func(seconds int64) blocks.Tag {
		return blocks.Tag{Key: radiotime.TimeTag, Value: radiotime.Time{Seconds: seconds}.Tuple()}
	}
	r := hear([]byte("left"),
		segment(0, data, blocks.Tag{Key: radiotime.RateTag, Value: 1000.0}, at(5), blocks.Tag{Key: "\x1b[2J", Value: "x"}),
		segment(100, data), segment(200, data), segment(500, data), segment(600, data), segment(700, data),
		segment(800, data, at(6)), segment(900, data[:5]), segment(900, nil, blocks.Tag{Key: wire.EndTag, Value: true}))
	traffic := r.Traffic
	if r.Channels != 2 || r.Samples != 700 || r.Rate != 1000 || traffic.Gaps != 2 || traffic.Lost != 200+200 || traffic.Malformed != 1 ||
		traffic.ItemRate != 750 || !traffic.Ended || traffic.Keys["left"].Count != 9 || traffic.Tags[radiotime.TimeTag].Count != 2 {
		t.Errorf("got %+v", traffic)
	}
	if text := r.Text(); strings.Contains(text, "\x1b") || !strings.Contains(text, `"left"`) {
		t.Errorf("the report is %q", text)
	}
}

func TestOtherSenders(t *testing.T) {
	data := blocks.Bytes(noise(100, -20))
	frame, _ := wire.EncodeMsgpack(blocks.Frame{wire.TypeField: "payload", wire.VersionField: wire.Version, "payload": []byte{1}})
	for want, r := range map[string]*Report{
		"Pass Tags is off":         hear(nil, data, data),
		"the items have 4 byte(s)": hear(nil, segment(0, data), segment(200, data)),
		"payload, 2 time(s)":       hear(nil, frame, frame),
	} {
		if text := r.Text(); !strings.Contains(text, want) {
			t.Errorf("the report lacks %q:\n%s", want, text)
		}
	}
}

func FuzzListener(f *testing.F) {
	f.Add(segment(0, make([]byte, 16), blocks.Tag{Key: blocks.GapTag, Value: int64(3)}), segment(2, []byte("12345678")))
	f.Fuzz(func(t *testing.T, first, second []byte) {
		if r := hear(first, first, second, first); strings.ContainsAny(r.Text(), "\x1b\r") || r.Traffic.Messages != 3 {
			t.Errorf("the report is %q", r.Text())
		}
	})
}
