package runner

import (
	"context"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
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
	})
	return &socketOutput{port: port, config: config, publisher: publisher}, err
}

type socketOutput struct {
	port      blocks.BoundPort
	config    PortConfig
	publisher *transport.Publisher
	closed    bool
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
	return o.send(body, items, err)
}

func (o *socketOutput) frame(frame blocks.Frame) error {
	if o.config.PMT {
		body, err := wire.EncodePDU(frame, o.port.Type)
		return o.send(body, 1, err)
	}
	body, err := wire.EncodeMsgpack(frame)
	return o.send(body, 1, err)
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
func (o *socketOutput) dropped() int64 { return o.publisher.Dropped() }
