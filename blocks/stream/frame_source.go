package stream

import (
	"context"
	"io"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/qcsp/profileparam"
)

// randomFrames is how many are sent when nothing says.
const randomFrames = 10

func init() {
	blocks.Register(blocks.Spec{
		Name: "frame-source", Family: "stream",
		Summary: "Send payloads from a list or a file, or seeded random ones",
		Doc: `With neither payloads nor a path, the payloads are random. A file has a payload in
hex on each line, or a JSON object with the field payload, whose other fields
travel with it. Blank lines and comments (#) are skipped.

A count larger than the list or the file repeats it.`,
		Example: "blockrunner frame-source --profile n60 --count 100 --interval 0.5 --out tcp://127.0.0.1:5556",
		Outputs: []blocks.Port{{Name: "out", Type: blocks.Payload, Summary: "the payloads"}},
		Params: []blocks.Param{
			{Name: "payloads", Kind: blocks.Text, Summary: "payloads in hex, between commas"},
			{Name: "path", Kind: blocks.Path, Summary: "a file of payloads, or - for standard input"},
			{Name: "bytes", Kind: blocks.Int, Min: 1, Max: 1 << 20, Summary: "length of a random payload; unset, what the profile carries"},
			profileparam.Profile,
			seedParam,
			{Name: "count", Kind: blocks.Int, Min: 0, Max: 1e15, Summary: "frames to send; 0 never ends; unset, all that are given, or 10 random ones"},
			{Name: "interval", Kind: blocks.Real, Default: "0", Min: 0, Max: 1e7, Unit: "s", Summary: "time from one frame to the next"},
		},
		New: newFrameSource,
	})
}

type frameSource struct {
	// next returns io.EOF at the end of a pass, and then starts another.
	next     func() (blocks.Frame, error)
	once     bool
	count    int
	interval float64

	sent, passStart int
	begun           time.Time
}

func newFrameSource(values blocks.Values) (_ blocks.Block, err error) {
	if err := onlyOne(values, "payloads", "path"); err != nil {
		return nil, err
	}
	s := &frameSource{count: values.Int("count"), once: !values.Has("count"), interval: values.Real("interval")}
	switch path := values.Text("path"); {
	case values.Has("payloads"):
		s.next, err = listedPayloads(values.Text("payloads"))
	case capture.IsPipe(path):
		s.next, s.once = filedPayloads(path), true
	case values.Has("path"):
		// A bad line should show before anything is on the air.
		for s.next = filedPayloads(path); err == nil; {
			_, err = s.next()
		}
		if err == io.EOF {
			err = nil
		}
	default:
		s.next, err = randomPayloads(values)
		if s.once {
			s.count = randomFrames
		}
	}
	return s, err
}

func listedPayloads(list string) (func() (blocks.Frame, error), error) {
	var payloads [][]byte
	for text := range strings.SplitSeq(strings.Trim(list, "[] \t\n,"), ",") {
		payload, err := blocks.ParseHex(text)
		if err != nil {
			return nil, &blocks.ParamError{Param: "payloads", Err: err}
		} else if len(payload) == 0 {
			return nil, blocks.BadParam("payloads", "payload %d is empty", len(payloads)+1)
		}
		payloads = append(payloads, payload)
	}
	index := -1
	return func() (blocks.Frame, error) {
		if index++; index == len(payloads) {
			index = -1
			return nil, io.EOF
		}
		return blocks.Frame{blocks.Payload.Data: payloads[index]}, nil
	}, nil
}

func randomPayloads(values blocks.Values) (func() (blocks.Frame, error), error) {
	random := channel.NewRandom(uint64(values.Int("seed")), "payloads")
	draw := func() []byte {
		payload := make([]byte, values.Int("bytes"))
		for i := range payload {
			payload[i] = byte(random.Uint64())
		}
		return payload
	}
	if !values.Has("bytes") {
		waveform, err := profileparam.Load(values)
		if err != nil {
			return nil, err
		}
		draw = func() []byte { return waveform.RandomPayload(rand.New(random)) }
	}
	return func() (blocks.Frame, error) { return blocks.Frame{blocks.Payload.Data: draw()}, nil }, nil
}

func filedPayloads(path string) func() (blocks.Frame, error) {
	var reader *capture.FrameReader
	return func() (frame blocks.Frame, err error) {
		if reader == nil {
			if reader, err = capture.OpenFrames(path, blocks.Payload); err != nil {
				return nil, err
			}
		}
		if frame, err = reader.Read(); err == nil {
			_, err = frame.Bytes(blocks.Payload.Data)
			err = reader.Locate(err)
		}
		if err != nil {
			reader.Close()
			reader = nil
		}
		return frame, err
	}
}

func (s *frameSource) Generate(ctx context.Context, _ int, out blocks.Output) error {
	if s.count > 0 && s.sent == s.count {
		return io.EOF
	}
	frame, err := interruptible(ctx, s.next)
	if err == io.EOF && !s.once && s.sent > s.passStart {
		s.passStart = s.sent
		return nil
	}
	if err == nil && s.sent > 0 && s.interval > 0 {
		err = sleepUntil(ctx, s.begun, s.interval)
	}
	if err != nil {
		return err
	}
	s.sent++
	err = out.Send("out", frame)
	// Keep to the schedule, but never catch up on a stall by sending in a burst.
	if s.begun = s.begun.Add(time.Duration(s.interval * float64(time.Second))); time.Since(s.begun).Seconds() > s.interval/2 {
		s.begun = time.Now()
	}
	return err
}
