package runner

import (
	"fmt"

	"github.com/gr-undertone/undertone/internal/engine"
	"github.com/gr-undertone/undertone/internal/transport"
	"github.com/gr-undertone/undertone/internal/wire"
)

// socketInput turns messages into arrivals.
type socketInput struct {
	*input
	// A connection's first good message settles whether it has tag headers.
	settled, tagged bool
	// For a stream without offsets.
	offset      uint64
	reconnected bool
}

func (in *input) subscribe() error {
	endpoint, err := transport.ParseEndpoint(in.config.Target, false)
	if err != nil {
		return err
	}
	socket := &socketInput{input: in}
	stop, err := transport.Subscribe(in.ctx, endpoint, transport.SubscriberOptions{
		Key:       in.config.Key,
		Deliver:   socket.deliver,
		Connected: func() { in.connected.Store(true) },
		Logf: func(format string, args ...any) {
			if in.ctx.Err() == nil {
				in.logf(format, args...)
			}
		},
	})
	if err != nil {
		return err
	}
	cancel := in.close
	in.close = func() { cancel(); stop() }
	return nil
}

func (s *socketInput) deliver(message transport.Message) {
	decode := s.decodeFrame
	if s.port.Type.IsStream() {
		decode = s.decodeSegment
	}
	next, items, err := decode(message)
	switch {
	case err != nil:
		if count := s.malformed.Add(1); engine.WorthLogging(count) {
			s.logf("dropped a malformed message (%d so far): %v", count, err)
		}
	case next.end:
		s.put(next)
		<-s.ctx.Done() // the pump hangs up, so that the publisher's close is not taken for a fault
	case !s.config.Drop:
		s.put(next)
	default:
		select {
		case s.queue <- next:
		default:
			s.reconnected = next.reconnected
			if s.dropped.Add(int64(items)) == int64(items) {
				s.logf("the block cannot keep up, and is dropping input")
			}
		}
	}
}

func (s *socketInput) decodeFrame(message transport.Message) (arrival, int, error) {
	frame, err := wire.DecodeFrame(message.Body, s.port.Type)
	if err == nil && wire.IsEndFrame(frame) {
		return arrival{end: true}, 0, nil
	}
	return arrival{frame: frame}, 1, err
}

func (s *socketInput) decodeSegment(message transport.Message) (arrival, int, error) {
	if message.First {
		s.settled, s.reconnected = false, s.offset > 0
	}
	itemBytes := s.port.ItemBytes()
	segment, err := wire.DecodeSegment(message.Body)
	if !s.settled {
		s.tagged = err == nil && (len(segment.Data)%itemBytes == 0 || len(message.Body)%itemBytes != 0)
	}
	if !s.tagged {
		segment, err = wire.Segment{Offset: s.offset, Data: message.Body}, nil
	}
	if err == nil && len(segment.Data)%itemBytes != 0 {
		err = fmt.Errorf("its %d bytes are not whole items of %d bytes (%s, vector length %d); check the sender's item type and vector length",
			len(segment.Data), itemBytes, s.port.Type.Name, s.port.Length)
	}
	if err != nil {
		s.reconnected = s.reconnected || (!s.tagged && s.offset > 0)
		return arrival{}, 0, err
	}
	s.settled = true
	next := arrival{segment: segment, end: segment.IsEnd()}
	items := len(segment.Data) / itemBytes
	if s.tagged {
		// The items follow the header unaligned; the start of the buffer is aligned.
		next.segment.Data = message.Body[:copy(message.Body, segment.Data)]
	} else if items > 0 {
		next.reconnected, s.reconnected = s.reconnected, false
		s.offset += uint64(items)
	}
	return next, items, nil
}
