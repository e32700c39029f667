package runner

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/engine"
	"github.com/gr-undertone/undertone/internal/transport"
	"github.com/gr-undertone/undertone/internal/wire"
)

// output is a connected output port.
type output interface {
	stream(wire.Segment) error
	frame(blocks.Frame) error
	// finish ends the stream at that offset; abandon releases it in any case.
	finish(offset uint64) error
	abandon()
	ready() bool
	dropped() int64
}

func (r *runner) openOutput(ctx context.Context, port blocks.BoundPort, config PortConfig) (output, error) {
	logf := func(format string, args ...any) { r.Logf("output "+port.Name+": "+format, args...) }
	if !transport.IsEndpoint(config.Target) {
		return createFileOutput(port, config, logf)
	}
	endpoint, err := transport.ParseEndpoint(config.Target, true)
	if err != nil {
		return nil, err
	}
	publisher, err := transport.Publish(ctx, endpoint, transport.PublisherOptions{
		Subscribers: config.Subscribers, Drop: config.Drop, Key: config.Key, Logf: logf, GiveUp: r.config.Stop,
		Advice: advice(port, config), LeaversStayAway: config.Private,
	})
	return &socketOutput{port: port, config: config, publisher: publisher, logf: logf}, err
}

// advice names the settings that a stock GNU Radio source needs to read a port.
// With others it hangs or reads nonsense, and nothing of that reaches the sender.
func advice(port blocks.BoundPort, config PortConfig) string {
	const prefix = "another program has subscribed; "
	switch {
	case config.Private || (config.PMT && !port.Type.IsStream()):
		return ""
	case !port.Type.IsStream():
		return prefix + "this port sends MessagePack, and a ZMQ SUB Message Source needs --encoding pmt"
	}
	passTags := "Yes (or --tags=false here)"
	if config.Untagged {
		passTags = "No"
	}
	return fmt.Sprintf("%sa ZMQ SUB Source needs IO Type %s, Vector Length %d, Filter Key %q and Pass Tags %s",
		prefix, port.Type.Name, port.Length, config.Key, passTags)
}

type socketOutput struct {
	port      blocks.BoundPort
	config    PortConfig
	publisher *transport.Publisher
	logf      func(string, ...any)
	closed    bool
	badTags   int64
	badFrames atomic.Int64
}

func (o *socketOutput) send(body []byte, items int, err error) error {
	if err == nil {
		o.publisher.Send(body, items)
	}
	return err
}

func (o *socketOutput) stream(segment wire.Segment) error {
	items := len(segment.Data) / o.port.ItemBytes()
	if o.config.Untagged {
		return o.send(slices.Clone(segment.Data), items, nil)
	}
	body, err := wire.EncodeSegment(segment)
	if err != nil {
		segment.Tags = slices.DeleteFunc(slices.Clone(segment.Tags), o.isUnsendable)
		body, err = wire.EncodeSegment(segment)
	}
	return o.send(body, items, err)
}

// isUnsendable reports a tag that GNU Radio could not read, which is no reason to stop the samples.
func (o *socketOutput) isUnsendable(tag blocks.Tag) bool {
	_, err := wire.EncodeSegment(wire.Segment{Tags: []blocks.Tag{tag}})
	if err != nil {
		if o.badTags++; engine.WorthLogging(o.badTags) {
			o.logf("dropped a tag (%d so far): %.200v", o.badTags, err)
		}
	}
	return err != nil
}

func (o *socketOutput) frame(frame blocks.Frame) error {
	var body []byte
	var err error
	if o.config.PMT {
		body, err = wire.EncodePDU(frame, o.port.Type)
	} else {
		body, err = wire.EncodeMsgpack(frame)
	}
	if len(body) > transport.MaxMessage {
		err = fmt.Errorf("it is over the limit of %d MiB", transport.MaxMessage>>20)
	}
	// Fields pass through blocks, so a sender far upstream may be the cause.
	if o.send(body, 1, err) != nil {
		if count := o.badFrames.Add(1); engine.WorthLogging(count) {
			o.logf("dropped a frame that cannot be sent (%d so far): %.200v", count, err)
		}
	}
	return nil
}

func (o *socketOutput) finish(offset uint64) error {
	defer o.abandon()
	switch isStream := o.port.Type.IsStream(); {
	case isStream && !o.config.Untagged:
		return o.stream(wire.EndSegment(offset))
	case !isStream && !o.config.PMT:
		body, err := wire.EncodeMsgpack(wire.EndFrame())
		return o.send(body, 0, err)
	}
	return nil
}

func (o *socketOutput) abandon() {
	if !o.closed {
		o.closed = true
		o.publisher.Close()
	}
}

func (o *socketOutput) ready() bool    { return o.publisher.Subscribers() >= o.config.Subscribers }
func (o *socketOutput) dropped() int64 { return o.publisher.Dropped() + o.badFrames.Load() }
