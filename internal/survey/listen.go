package survey

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture"
	"github.com/gr-undertone/undertone/internal/transport"
	"github.com/gr-undertone/undertone/internal/wire"
)

// Stream is the container of samples that came from an endpoint.
const Stream = "ZeroMQ"

// Listening says how to survey an endpoint.
type Listening struct {
	Key string
	// Wait is how long to wait for the first message, and Duration how long to listen from then on.
	Wait, Duration time.Duration
	Logf           func(format string, args ...any)
}

type arrival struct {
	transport.Message
	at time.Time
}

// Listen surveys what an endpoint sends, until the time is up, the stream ends or stop closes.
func (s *Survey) Listen(target string, how Listening, stop <-chan struct{}) (*Report, error) {
	endpoint, err := transport.ParseEndpoint(target, false)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	arrivals, connected := make(chan arrival), make(chan struct{}, 1)
	hangUp, err := transport.Subscribe(ctx, endpoint, transport.SubscriberOptions{
		Key: how.Key, Logf: how.Logf,
		Connected: func() {
			if len(connected) == 0 {
				connected <- struct{}{}
			}
		},
		Deliver: func(message transport.Message) {
			select {
			case arrivals <- arrival{message, time.Now()}:
			case <-ctx.Done():
			}
		},
	})
	if err != nil {
		return nil, err
	}
	l := newListener(s)
	l.listen(arrivals, how, stop)
	cancel()
	hangUp()
	if l.Messages > 0 {
		return l.report(target), nil
	} else if len(connected) == 0 {
		return nil, fmt.Errorf("no publisher answered at %s within %v; check the address, and that the sender is a PUB socket and is running", target, how.Wait)
	}
	return nil, fmt.Errorf("the publisher at %s sent nothing within %v; it may be waiting for its own input or for more subscribers, or use another key", target, how.Wait)
}

// listener turns messages into traffic counts and samples.
type listener struct {
	Traffic
	survey *Survey
	// held are the first segments, which wait until their offsets have shown the size of an item.
	held      []heldSegment
	excerpt   []byte
	samples   []complex64
	frequency float64
}

type heldSegment struct {
	wire.Segment
	arrival
}

func newListener(s *Survey) *listener {
	return &listener{survey: s, Traffic: Traffic{Keys: Tally{}, Tags: Tally{}, Frames: Tally{}}}
}

func (l *listener) listen(arrivals <-chan arrival, how Listening, stop <-chan struct{}) {
	for deadline := time.After(how.Wait); !l.Ended; {
		select {
		case next := <-arrivals:
			if l.Messages == 0 {
				deadline = time.After(how.Duration)
			}
			l.take(next)
		case <-deadline:
			return
		case <-stop:
			return
		}
	}
}

func (l *listener) take(next arrival) {
	const enoughToSettle = 6
	if l.Messages++; next.Key != nil {
		l.Keys.add(string(next.Key), "")
	}
	isUnknown := l.ItemBytes == 0 && len(l.held) == 0
	if isUnknown && (len(l.Frames) > 0 || wire.IsFrame(next.Body)) {
		l.takeFrame(next)
		return
	}
	if isUnknown || next.First {
		l.TagHeader = wire.HasHeader(next.Body)
	}
	segment, err := wire.Segment{Data: next.Body}, error(nil)
	if l.TagHeader {
		if segment, err = wire.DecodeSegment(next.Body); err != nil {
			l.Malformed++
			return
		}
	}
	l.Ended, l.held = segment.IsEnd(), append(l.held, heldSegment{segment, next})
	if l.ItemBytes > 0 || len(l.held) >= enoughToSettle {
		l.release()
	}
}

func (l *listener) takeFrame(next arrival) {
	frame, err := wire.DecodeFrame(next.Body, blocks.AnyFrame)
	if err != nil {
		l.Malformed++
	} else if l.Ended = wire.IsEndFrame(frame); !l.Ended {
		kind, _ := frame[wire.TypeField].(string)
		l.Frames.add(cmp.Or(kind, "PDU"), "fields "+strings.Join(slices.Sorted(maps.Keys(frame)), ", "))
		l.count(1, next.at)
	}
}

// itemSize takes the size that most steps between offsets agree on. A gap only ever makes one seem smaller.
func (l *listener) itemSize() int {
	votes, best := map[uint64]int{}, uint64(blocks.Complex.ItemSize)
	for i := 1; i < len(l.held); i++ {
		if step, size := l.held[i].Offset-l.held[i-1].Offset, uint64(len(l.held[i-1].Data)); size > 0 && step > 0 && size%step == 0 {
			votes[size/step]++
		}
	}
	for size, count := range votes {
		if count > votes[best] || (count == votes[best] && size > best) {
			best = size
		}
	}
	return int(best)
}

func (l *listener) release() {
	if l.ItemBytes == 0 && len(l.held) > 0 {
		l.ItemBytes = l.itemSize()
	}
	for _, held := range l.held {
		if len(held.Data)%l.ItemBytes != 0 {
			l.Malformed++
			continue
		}
		l.follow(held.Segment, held.First)
		l.count(len(held.Data)/l.ItemBytes, held.at)
		for _, tag := range held.Tags {
			if tag.Key == capture.FrequencyTag {
				l.frequency, _ = blocks.Frame{"": tag.Value}.Real("")
			}
		}
		if l.ItemBytes%blocks.Complex.ItemSize == 0 {
			l.measure(held.Data)
		}
	}
	l.held = nil
}

// measure surveys the first sample of each item.
func (l *listener) measure(data []byte) {
	const excerptBytes = 1 << 16
	items := len(data) / l.ItemBytes
	l.samples = slices.Grow(l.samples[:0], items)[:items]
	raw := blocks.Bytes(l.samples)
	for item := range items {
		copy(raw[item*blocks.Complex.ItemSize:], data[item*l.ItemBytes:][:blocks.Complex.ItemSize])
	}
	l.excerpt = append(l.excerpt, raw[:min(len(raw), excerptBytes-len(l.excerpt))]...)
	l.survey.Add(l.samples)
}

func (l *listener) report(target string) *Report {
	l.release()
	if l.ItemBytes == 0 || l.ItemBytes%blocks.Complex.ItemSize != 0 {
		report := &Report{Source: target, Container: Stream, Traffic: &l.Traffic}
		if l.ItemBytes > 0 {
			report.Causes = []string{fmt.Sprintf("the items have %d byte(s), and a complex sample has 8; check the sender's IO Type", l.ItemBytes)}
		}
		return report
	}
	format, _ := capture.ParseFormat("cf32")
	report := l.survey.Report(target, capture.Description{
		Container: Stream, Format: format, Channels: l.ItemBytes / blocks.Complex.ItemSize, Rate: l.clock.Rate, Frequency: l.frequency,
	}, l.excerpt)
	report.Traffic = &l.Traffic
	return report
}
