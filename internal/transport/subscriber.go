package transport

import (
	"context"
	"errors"
	"io"
	"net"
	"sync"
	"syscall"

	"github.com/go-zeromq/zmq4"
)

// Message is one received message, which the receiver owns.
type Message struct {
	// Key is the first part of a message of several, and Body the last.
	Key, Body []byte
	// First marks the first message of a connection.
	First bool
}

// SubscriberOptions configures Subscribe. The callbacks are called one at a time.
type SubscriberOptions struct {
	Key string
	// Deliver may block, which holds the publisher back.
	Deliver func(Message)
	// Connected is called once the subscription is sent.
	Connected func()
	Logf      func(format string, args ...any)
}

// Subscribe receives from the endpoint, reconnecting as needed, until stop is called.
func Subscribe(ctx context.Context, endpoint Endpoint, options SubscriberOptions) (stop func(), err error) {
	ctx, cancel := context.WithCancel(ctx)
	s := &subscriber{endpoint: endpoint, options: options}
	stopServing, err := endpoint.serve(ctx, func(conn net.Conn) {
		defer conn.Close()
		defer context.AfterFunc(ctx, func() { conn.Close() })()
		if err := s.receive(conn); ctx.Err() == nil {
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
	endpoint  Endpoint
	options   SubscriberOptions
	mutex     sync.Mutex
	lastError string
}

func (s *subscriber) receive(conn net.Conn) error {
	peer, err := handshake(conn, zmq4.Sub, s.endpoint.Bind)
	if err != nil {
		return err
	}
	if err := peer.SendMsg(zmq4.NewMsg(append([]byte{1}, s.options.Key...))); err != nil {
		return err
	}
	s.mutex.Lock()
	s.options.Connected()
	s.mutex.Unlock()
	for first := true; ; {
		received, err := peer.RecvMsg()
		if err != nil {
			return err
		}
		if received.Type == zmq4.CmdMsg {
			continue
		}
		message := Message{Body: received.Frames[len(received.Frames)-1], First: first}
		if len(received.Frames) > 1 {
			message.Key = received.Frames[0]
		}
		first = false
		s.mutex.Lock()
		s.options.Deliver(message)
		s.mutex.Unlock()
	}
}

// complain logs why a connection ended, but not the same cause at every redial.
func (s *subscriber) complain(err error) {
	cause := err.Error()
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, syscall.ECONNRESET) {
		cause = "the publisher closed the connection"
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if cause != s.lastError {
		s.lastError = cause
		s.options.Logf("%s: %s; waiting for it to return", s.endpoint, cause)
	}
}
