package transport

import (
	"bytes"
	"context"
	"net"
	"slices"
	"time"

	"github.com/go-zeromq/zmq4"
)

// servePeer runs one subscriber's connection, until it hangs up or its queue is closed and sent.
func (p *Publisher) servePeer(conn net.Conn) {
	defer conn.Close()
	defer context.AfterFunc(p.ctx, func() { conn.Close() })()
	pinged := make(chan struct{}, 1)
	link, err := handshake(conn, zmq4.Pub, p.endpoint.Bind, func() { nudge(pinged) })
	if err != nil {
		if p.ctx.Err() == nil && !isHangUp(err) {
			p.complaints.log(p.options.Logf, "%s: %v", p.endpoint, err)
		}
		return
	}
	if p.options.Advice != "" && !isOurs(link) {
		p.advised.Do(func() { p.options.Logf("%s", p.options.Advice) })
	}
	if local, ok := conn.(*net.UnixConn); ok {
		local.SetWriteBuffer(1 << 20) // the default is smaller than one message; TCP sizes its own
	}
	room := blockingQueue
	if p.options.Drop {
		room = droppingQueue
	}
	reader := &peer{queue: make(chan outgoing, room), gone: make(chan struct{})}
	hungUp := make(chan struct{})
	go func() {
		defer close(hungUp)
		p.readSubscriptions(link, reader)
	}()
	if p.write(link, reader, hungUp, pinged) {
		p.awaitHangUp(conn, hungUp)
	}
	conn.Close()
	<-hungUp
	p.mutex.Lock()
	p.peers = slices.DeleteFunc(p.peers, func(other *peer) bool { return other == reader })
	p.mutex.Unlock()
	close(reader.gone)
	p.discard(reader)
}

// awaitHangUp lets the subscriber close first: libzmq discards what it has not
// yet read when the connection closes under it.
func (p *Publisher) awaitHangUp(conn net.Conn, hungUp <-chan struct{}) {
	if half, ok := conn.(interface{ CloseWrite() error }); !ok || half.CloseWrite() != nil {
		return
	}
	select {
	case <-hungUp:
	case <-time.After(linger):
		if !p.options.Drop {
			p.options.Logf("waiting for a subscriber on %s to read the rest", p.endpoint)
			<-hungUp
		}
	}
}

// write sends the peer's queue, and reports whether it reached the queue's end.
func (p *Publisher) write(link *zmq4.Conn, reader *peer, hungUp, pinged <-chan struct{}) bool {
	for {
		select {
		case <-pinged:
			link.Write(pong)
		case <-hungUp:
			return false
		case message, open := <-reader.queue:
			if !open {
				return true
			}
			reader.bytes.Add(-int64(len(message.body)))
			if message.items > 0 && p.hurried.Load() {
				p.dropped.Add(int64(message.items))
				continue
			}
			parts := [][]byte{message.body}
			if p.options.Key != "" {
				parts = [][]byte{[]byte(p.options.Key), message.body}
			}
			if link.SendMsg(zmq4.NewMsgFrom(parts...)) != nil {
				p.dropped.Add(int64(message.items))
				return false
			}
		}
	}
}

const maxTopics = 1024

func (p *Publisher) readSubscriptions(link *zmq4.Conn, reader *peer) {
	for {
		message, err := link.RecvMsg()
		if err != nil {
			if isOversized(err) {
				p.complaints.log(p.options.Logf, "%s: hung up on a subscriber: %v", p.endpoint, errOversizedControl)
			}
			return
		}
		if len(message.Frames[0]) == 0 {
			continue
		}
		subscribes, topic := message.Frames[0][0] == 1, message.Frames[0][1:]
		p.mutex.Lock()
		reader.topics = slices.DeleteFunc(reader.topics, func(known []byte) bool { return bytes.Equal(known, topic) })
		if subscribes && len(reader.topics) < maxTopics {
			reader.topics = append(reader.topics, topic)
			if !slices.Contains(p.peers, reader) {
				p.peers = append(p.peers, reader)
			}
		}
		p.mutex.Unlock()
		nudge(p.changed)
	}
}

// nudge wakes whoever waits on the channel, without waiting itself.
func nudge(channel chan<- struct{}) {
	select {
	case channel <- struct{}{}:
	default:
	}
}
