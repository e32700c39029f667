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

// keepAlive finds within 15 s of silence that a peer's machine has gone.
var keepAlive = net.KeepAliveConfig{Enable: true, Idle: 5 * time.Second, Interval: 2 * time.Second, Count: 5}

// Listen binds the endpoint, and warns if other machines can reach it.
func (e Endpoint) Listen(logf func(string, ...any)) (net.Listener, error) {
	config := net.ListenConfig{KeepAliveConfig: keepAlive}
	listener, err := config.Listen(context.Background(), e.Network, e.Address)
	if errors.Is(err, syscall.EADDRINUSE) && e.isStaleSocket() && os.Remove(e.Address) == nil {
		listener, err = config.Listen(context.Background(), e.Network, e.Address)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot bind %s: %w", e, systemCause(err))
	}
	if bound, isTCP := listener.Addr().(*net.TCPAddr); isTCP && !bound.IP.IsLoopback() {
		logf("warning: %s is open to the network, with no authentication or encryption; if others can reach it, bind 127.0.0.1 and tunnel", e)
	}
	return listener, nil
}

// systemCause strips the calls and addresses from a system's error.
func systemCause(err error) error {
	if cause := new(os.SyscallError); errors.As(err, &cause) {
		return cause.Err
	}
	return err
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
// Beyond maxPeers at once, a new one is turned away.
func (e Endpoint) serve(ctx context.Context, maxPeers int, logf func(string, ...any), handle func(net.Conn)) (stop func(), err error) {
	ctx, cancel := context.WithCancel(ctx)
	if !e.Bind {
		go e.redial(ctx, logf, handle)
		return cancel, nil
	}
	listener, err := e.Listen(logf)
	if err != nil {
		cancel()
		return nil, err
	}
	context.AfterFunc(ctx, func() { listener.Close() })
	go e.accept(ctx, listener, maxPeers, logf, handle)
	return func() { cancel(); listener.Close() }, nil
}

func (e Endpoint) accept(ctx context.Context, listener net.Listener, maxPeers int, logf func(string, ...any), handle func(net.Conn)) {
	var refusals complaints
	for places := make(chan struct{}, maxPeers); ; {
		switch conn, err := listener.Accept(); {
		case err != nil && ctx.Err() != nil:
			return
		case err != nil:
			refusals.log(logf, "%s: %v", e, err)
			pause(ctx, lastRedial)
		case len(places) == maxPeers:
			refusals.log(logf, "%s: turned a peer away; the limit is %d at once", e, maxPeers)
			conn.Close()
		default:
			places <- struct{}{}
			go func() { handle(conn); <-places }()
		}
	}
}

func (e Endpoint) redial(ctx context.Context, logf func(string, ...any), handle func(net.Conn)) {
	var obstacles complaints
	dialer := net.Dialer{Timeout: handshakeTimeout, KeepAliveConfig: keepAlive}
	for wait := firstRedial; ctx.Err() == nil; wait = min(2*wait, lastRedial) {
		conn, err := dialer.DialContext(ctx, e.Network, e.Address)
		if err == nil {
			handle(conn)
		} else if unknown := new(net.DNSError); ctx.Err() == nil && (errors.As(err, &unknown) || errors.Is(err, os.ErrPermission)) {
			// Unlike a peer that has not started yet, these are mistakes.
			obstacles.log(logf, "cannot reach %s: %s; trying again", e, err.Error()[strings.LastIndex(err.Error(), ": ")+2:])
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
