package transport

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
)

// MaxMessage bounds one message, with all its parts.
const MaxMessage = 64 << 20

const (
	identity = "undertone"
	maxParts = 16
	// maxControl bounds all that is not data: a handshake, a command or a subscription.
	maxControl       = 8 << 10
	handshakeTimeout = 5 * time.Second
	greetingSize     = 64
	flagMore         = 1
	flagCommand      = 4
	flagLong         = 2
)

var (
	errOversized        = fmt.Errorf("a message is over the limit of %d MiB or %d parts", MaxMessage>>20, maxParts)
	errOversizedControl = fmt.Errorf("a handshake, command or subscription is over the limit of %d KiB", maxControl>>10)
)

// pong is the command that answers a heartbeat.
var pong = []byte("\x04\x05\x04PONG")

// handshake opens ZMTP on conn. Later heartbeats go to onPing, not to zmq4, which
// would answer in the middle of another message, and stop reading if that failed.
func handshake(conn net.Conn, role zmq4.SocketType, isServer bool, onPing func()) (peer *zmq4.Conn, err error) {
	defer func() { // zmq4 panics on some malformed metadata
		if recover() != nil {
			err = errors.New("malformed ZeroMQ handshake")
		}
	}()
	conn.SetDeadline(time.Now().Add(handshakeTimeout))
	defer conn.SetDeadline(time.Time{})
	guarded := &guardedConn{Conn: conn, reader: bufio.NewReader(conn), remaining: greetingSize}
	peer, err = zmq4.Open(guarded, null.Security(), role, zmq4.SocketIdentity(identity), isServer, nil)
	guarded.onPing, guarded.takesData = onPing, role == zmq4.Sub
	return peer, explainHandshake(err, role)
}

// explainHandshake names the peer's wrong setting, where zmq4's error shows one.
func explainHandshake(err error, role zmq4.SocketType) error {
	if err == nil || isHangUp(err) {
		return err
	}
	if _, rest, found := strings.Cut(err.Error(), `peer="`); found {
		found, _, _ := strings.Cut(rest, `"`)
		needed := map[zmq4.SocketType]zmq4.SocketType{zmq4.Pub: zmq4.Sub, zmq4.Sub: zmq4.Pub}[role]
		return fmt.Errorf("the peer is a %.10s socket, and this port needs a %s", found, needed)
	}
	return fmt.Errorf("the peer does not speak ZeroMQ 3 without security (%.200v)", err)
}

func isHangUp(err error) bool {
	return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, syscall.ECONNRESET) || errors.Is(err, syscall.EPIPE)
}

func isOversized(err error) bool {
	return errors.Is(err, errOversized) || errors.Is(err, errOversizedControl)
}

// isOurs tells this project's sockets, which adapt to what they are sent, from others.
func isOurs(link *zmq4.Conn) bool {
	return link.Peer.Meta["Identity"] == identity
}

// complaints logs a cause once, however often a redial meets it again, and ever fewer of many causes.
type complaints struct {
	mutex sync.Mutex
	last  string
	count int64
}

func (c *complaints) log(logf func(string, ...any), format string, args ...any) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if text := fmt.Sprintf(format, args...); text != c.last {
		if c.last, c.count = text, c.count+1; c.count <= 100 || c.count&(c.count-1) == 0 {
			logf("%s", text)
		}
	}
}

func (c *complaints) forget() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.last = ""
}

// guardedConn checks each ZMTP frame's length before zmq4 allocates that much.
type guardedConn struct {
	net.Conn
	reader       *bufio.Reader
	remaining    uint64 // of the current frame
	messageBytes uint64
	messageParts int
	takesData    bool
	onPing       func() // once it is set, commands are taken out of the stream
}

func (g *guardedConn) Read(p []byte) (int, error) {
	for g.remaining == 0 {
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
	isCommand := header[0]&flagCommand != 0
	if (isCommand || !g.takesData) && size+g.messageBytes > maxControl {
		return errOversizedControl
	}
	if isCommand && g.onPing != nil {
		command := make([]byte, uint64(len(header))+size)
		if _, err = io.ReadFull(g.reader, command); err == nil && bytes.HasPrefix(command[len(header):], []byte("\x04PING")) {
			g.onPing()
		}
		return err
	}
	g.remaining = uint64(len(header)) + size
	g.messageBytes += size
	g.messageParts++
	if header[0]&flagMore == 0 {
		g.messageBytes, g.messageParts = 0, 0
	}
	return nil
}
