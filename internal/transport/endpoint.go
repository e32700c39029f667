// Package transport is ZeroMQ PUB/SUB with a start, an end and backpressure.
//
// The sockets of zmq4 share one unbounded queue, discard it on close and do not
// always redial, so this package owns the listener and the dialling and runs one
// zmq4 connection per peer.
package transport

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"strings"
	"syscall"
	"time"
)

// Endpoint is a parsed ZeroMQ address.
type Endpoint struct {
	Network, Address string
	Bind             bool
}

// IsEndpoint tells an endpoint from a file name.
func IsEndpoint(text string) bool { return strings.Contains(text, "://") }

// maxSocketPath is the shortest limit among Linux, macOS and the BSDs.
const maxSocketPath = 103

// ParseEndpoint reads tcp://HOST:PORT or ipc://PATH. A leading @ forces bind and > connect.
func ParseEndpoint(text string, bindByDefault bool) (Endpoint, error) {
	endpoint := Endpoint{Bind: bindByDefault}
	bare := text
	if strings.HasPrefix(text, "@") || strings.HasPrefix(text, ">") {
		endpoint.Bind, bare = text[0] == '@', text[1:]
	}
	scheme, address, _ := strings.Cut(bare, "://")
	switch scheme {
	case "ipc":
		if address == "" || len(address) > maxSocketPath {
			return endpoint, fmt.Errorf("endpoint %s needs a path of 1 to %d bytes", text, maxSocketPath)
		}
		endpoint.Network, endpoint.Address = "unix", address
	case "tcp":
		host, port, err := net.SplitHostPort(address)
		if err == nil {
			_, err = net.LookupPort("tcp", port)
		}
		if err != nil || host == "" || port == "" {
			return endpoint, fmt.Errorf("endpoint %s is not of the form tcp://HOST:PORT", text)
		}
		if host == "*" {
			if !endpoint.Bind {
				return endpoint, fmt.Errorf("cannot connect to %s: name a host, or put @ in front to bind", text)
			}
			host = "0.0.0.0"
		}
		endpoint.Network, endpoint.Address = "tcp", net.JoinHostPort(host, port)
	default:
		return endpoint, fmt.Errorf("endpoint %s: only tcp:// and ipc:// are supported", text)
	}
	return endpoint, nil
}

func (e Endpoint) String() string {
	if e.Network == "unix" {
		return "ipc://" + e.Address
	}
	return "tcp://" + e.Address
}

func (e Endpoint) listen() (net.Listener, error) {
	listener, err := net.Listen(e.Network, e.Address)
	if errors.Is(err, syscall.EADDRINUSE) && e.isStaleSocket() && os.Remove(e.Address) == nil {
		listener, err = net.Listen(e.Network, e.Address)
	}
	if cause := new(os.SyscallError); errors.As(err, &cause) {
		err = cause.Err
	}
	if err != nil {
		return nil, fmt.Errorf("cannot bind %s: %w", e, err)
	}
	return listener, nil
}

// isStaleSocket reports a socket file that a killed process left behind.
func (e Endpoint) isStaleSocket() bool {
	if e.Network != "unix" {
		return false
	}
	if info, err := os.Lstat(e.Address); err != nil || info.Mode()&os.ModeSocket == 0 {
		return false
	}
	conn, err := net.Dial(e.Network, e.Address)
	if err == nil {
		conn.Close()
	}
	return errors.Is(err, syscall.ECONNREFUSED)
}

const (
	firstRedial = 5 * time.Millisecond
	lastRedial  = 200 * time.Millisecond
)

// serve calls handle for every peer, accepted or dialled, until ctx is done or
// stop is called. Connections that are open stay so: handle closes them.
func (e Endpoint) serve(ctx context.Context, handle func(net.Conn)) (stop func(), err error) {
	ctx, cancel := context.WithCancel(ctx)
	if !e.Bind {
		go e.redial(ctx, handle)
		return cancel, nil
	}
	listener, err := e.listen()
	if err != nil {
		cancel()
		return nil, err
	}
	context.AfterFunc(ctx, func() { listener.Close() })
	go func() {
		for ctx.Err() == nil {
			if conn, err := listener.Accept(); err == nil {
				go handle(conn)
			} else {
				pause(ctx, lastRedial)
			}
		}
	}()
	return func() { cancel(); listener.Close() }, nil
}

func (e Endpoint) redial(ctx context.Context, handle func(net.Conn)) {
	dialer := net.Dialer{Timeout: handshakeTimeout}
	for wait := firstRedial; ctx.Err() == nil; wait = min(2*wait, lastRedial) {
		if conn, err := dialer.DialContext(ctx, e.Network, e.Address); err == nil {
			handle(conn)
		}
		pause(ctx, wait)
	}
}

func pause(ctx context.Context, wait time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(wait):
	}
}
