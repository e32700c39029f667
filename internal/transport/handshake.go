package transport

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
)

// MaxMessage bounds one message, with all its parts.
const MaxMessage = 64 << 20

const (
	maxParts         = 16
	handshakeTimeout = 5 * time.Second
	greetingSize     = 64
	flagMore         = 1
	flagLong         = 2
)

var errOversized = fmt.Errorf("a message is over the limit of %d MiB or %d parts", MaxMessage>>20, maxParts)

// handshake opens ZMTP on conn. zmq4 panics on some malformed metadata.
func handshake(conn net.Conn, role zmq4.SocketType, isServer bool) (peer *zmq4.Conn, err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("malformed ZeroMQ handshake")
		}
	}()
	conn.SetDeadline(time.Now().Add(handshakeTimeout))
	defer conn.SetDeadline(time.Time{})
	guarded := &guardedConn{Conn: conn, reader: bufio.NewReader(conn), remaining: greetingSize}
	return zmq4.Open(guarded, null.Security(), role, nil, isServer, nil)
}

// guardedConn checks each ZMTP frame's length before zmq4 allocates that much.
type guardedConn struct {
	net.Conn
	reader       *bufio.Reader
	remaining    uint64 // of the current frame
	messageBytes uint64
	messageParts int
}

func (g *guardedConn) Read(p []byte) (int, error) {
	if g.remaining == 0 {
		if err := g.checkNextFrame(); err != nil {
			return 0, err
		}
	}
	n, err := g.reader.Read(p[:min(uint64(len(p)), g.remaining)])
	g.remaining -= uint64(n)
	return n, err
}

func (g *guardedConn) checkNextFrame() error {
	header, err := g.reader.Peek(2)
	if err != nil {
		return err
	}
	size := uint64(header[1])
	if header[0]&flagLong != 0 {
		if header, err = g.reader.Peek(9); err != nil {
			return err
		}
		size = binary.BigEndian.Uint64(header[1:])
	}
	if size > MaxMessage-g.messageBytes || g.messageParts >= maxParts {
		return errOversized
	}
	g.remaining = uint64(len(header)) + size
	g.messageBytes += size
	g.messageParts++
	if header[0]&flagMore == 0 {
		g.messageBytes, g.messageParts = 0, 0
	}
	return nil
}
