package runner

import (
	"errors"
	"fmt"
	"sync/atomic"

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
	sizes       sizeCheck
	heardFrames bool
	// parted is set from an optional input's end record to its next message.
	parted atomic.Bool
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
		Refused:   socket.refuse,
		Connected: func() { in.connected.Store(true) },
		Logf: func(format string, args ...any) {
			if in.ctx.Err() == nil && !in.config.Private && !socket.parted.Load() {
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
	s.parted.Store(false)
	next, items, err := decode(message)
	switch {
	case err != nil:
		s.refuse(err)
	case next.end && s.port.Optional && !s.port.Type.IsStream():
		s.parted.Store(true) // the next publisher may have more to say
	case next.end:
		s.put(next)
		<-s.ctx.Done() // the pump hangs up, so that the publisher's close is not taken for a fault
	case !s.config.Drop:
		s.put(next)
	case s.fill() < 1:
		next.bytes = len(message.Body)
		s.queuedBytes.Add(int64(next.bytes))
		s.put(next)
	case items > 0:
		s.reconnected = s.reconnected || next.reconnected
		if s.dropped.Add(int64(items)) == int64(items) {
			s.logf("the block cannot keep up, and is dropping input")
		}
	}
}

func (s *socketInput) refuse(cause error) {
	if count := s.malformed.Add(1); engine.WorthLogging(count) {
		s.logf("dropped a malformed message (%d so far): %.300v", count, cause)
	}
}

func (s *socketInput) decodeFrame(message transport.Message) (arrival, int, error) {
	// Frames have no offsets. On an optional input, senders come and go as they please.
	if message.First && s.heardFrames && !s.port.Optional {
		if count := s.frameGaps.Add(1); engine.WorthLogging(count) {
			s.logf("gap %d, of unknown length (the sender reconnected)", count)
		}
	}
	s.heardFrames = true
	frame, err := wire.DecodeFrame(message.Body, s.port.Type)
	if err == nil && wire.IsEndFrame(frame) {
		return arrival{end: true}, 0, nil
	}
	return arrival{frame: frame}, 1, err
}

func (s *socketInput) decodeSegment(message transport.Message) (arrival, int, error) {
	if message.First {
		s.reconnected = s.reconnected || s.offset > 0
		s.settled, s.offset, s.sizes = false, 0, sizeCheck{}
	}
	if !s.settled {
		if wire.IsFrame(message.Body) {
			return arrival{}, 0, errors.New("it is a frame or a PDU, and this port takes a sample stream")
		}
		s.tagged = wire.HasHeader(message.Body)
	}
	itemBytes := s.port.ItemBytes()
	segment, err := wire.Segment{Offset: s.offset, Data: message.Body}, error(nil)
	if s.tagged {
		segment, err = wire.DecodeSegment(message.Body)
	}
	if s.tagged && err == nil {
		if size, found := s.sizes.observe(segment); found && size != itemBytes {
			s.logf("the sender's offsets show items of %d bytes, and this port takes %d (%s, vector length %d); check the sender's IO Type and Vector Length",
				size, itemBytes, s.port.Type.Name, s.port.Length)
		}
	}
	if err == nil && len(segment.Data)%itemBytes != 0 {
		err = fmt.Errorf("its %d bytes are not whole items of %d bytes (%s, vector length %d); check the sender's IO Type and Vector Length",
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

// sizeCheck works out a sender's item size from its offsets. One step could be
// a gap, so it waits for several that agree.
type sizeCheck struct {
	offset, bytes uint64 // of the previous segment
	size          uint64
	agreeing      int
}

// observe returns the size once, at the step that settles it.
func (c *sizeCheck) observe(segment wire.Segment) (size int, found bool) {
	const enough = 3
	if c.agreeing >= enough || len(segment.Data) == 0 {
		return 0, false
	}
	switch step := segment.Offset - c.offset; {
	case c.bytes == 0 || step == 0 || c.bytes%step != 0:
		c.agreeing = 0
	case c.bytes/step == c.size:
		c.agreeing++
	default:
		c.size, c.agreeing = c.bytes/step, 1
	}
	c.offset, c.bytes = segment.Offset, uint64(len(segment.Data))
	return int(c.size), c.agreeing == enough
}
