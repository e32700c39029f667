package transport

import (
	"context"
	"errors"
	"net"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
)

// keyNotice is how long a subscriber with a key hears nothing before it says so.
const keyNotice = 2 * time.Second

// maxPublishers bounds the connections of a subscriber that binds.
const maxPublishers = 64

// Message is one received message, which the receiver owns.
type Message struct {
	// Key is the first part of a message of several, and Body the last.
	Key, Body []byte
	// First marks the first message of a connection.
	First bool
}

// SubscriberOptions configures Subscribe. Deliver and Connected are called one at a time.
type SubscriberOptions struct {
	Key string
	// Deliver may block, which holds the publisher back.
	Deliver func(Message)
	// Connected is called once the subscription is sent.
	Connected func()
	// Refused, if set, is told of a message that is over the limits, and so ends its connection.
	Refused func(error)
	Logf    func(format string, args ...any)
}

// Subscribe receives from the endpoint, reconnecting as needed, until stop is called.
func Subscribe(ctx context.Context, endpoint Endpoint, options SubscriberOptions) (stop func(), err error) {
	ctx, cancel := context.WithCancel(ctx)
	s := &subscriber{endpoint: endpoint, options: options}
	stopServing, err := endpoint.serve(ctx, maxPublishers, options.Logf, func(conn net.Conn) {
		defer conn.Close()
		defer context.AfterFunc(ctx, func() { conn.Close() })()
		if err := s.receive(conn); err != nil && ctx.Err() == nil {
			s.complain(err)
		}
	})
	if err != nil {
		cancel()
		return nil, err
	}
	return func() { cancel(); stopServing() }, nil
}

type subscriber struct {
	endpoint   Endpoint
	options    SubscriberOptions
	mutex      sync.Mutex
	complaints complaints
}

func (s *subscriber) receive(conn net.Conn) error {
	peer, err := handshake(conn, zmq4.Sub, s.endpoint.Bind, func() { conn.Write(pong) })
	if err != nil {
		return err
	}
	if err := peer.SendMsg(zmq4.NewMsg(append([]byte{1}, s.options.Key...))); err != nil {
		return err
	}
	s.mutex.Lock()
	s.options.Connected()
	s.mutex.Unlock()
	// A publisher filters by key without a word, so only silence shows a wrong one.
	silence := time.AfterFunc(keyNotice, func() {
		if s.options.Key != "" {
			s.options.Logf("%s: nothing has come with the key %q; check the sender's Filter Key", s.endpoint, s.options.Key)
		}
	})
	defer silence.Stop()
	for first := true; ; {
		received, err := peer.RecvMsg()
		if isOversized(err) && s.options.Refused != nil {
			s.options.Refused(errors.Unwrap(err))
			return nil
		} else if err != nil {
			return err
		}
		message := Message{Body: received.Frames[len(received.Frames)-1], First: first}
		if len(received.Frames) > 1 {
			message.Key = received.Frames[0]
		}
		if first {
			first = false
			silence.Stop()
			s.complaints.forget()
		}
		s.mutex.Lock()
		s.options.Deliver(message)
		s.mutex.Unlock()
	}
}

// complain logs why a connection ended.
func (s *subscriber) complain(err error) {
	if isHangUp(err) {
		s.complaints.log(s.options.Logf, "%s: the publisher closed the connection; waiting for it to return", s.endpoint)
	} else {
		s.complaints.log(s.options.Logf, "%s: %v; trying again", s.endpoint, systemCause(err))
	}
}
