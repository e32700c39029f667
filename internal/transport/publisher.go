package transport

import (
	"bytes"
	"context"
	"net"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-zeromq/zmq4"
)

const (
	// peerQueue is how many messages may wait for one subscriber.
	peerQueue = 64
	// linger is how long a closing publisher waits for a subscriber to hang up.
	linger = 2 * time.Second
	// waitNotice is how long a publisher waits before it says so.
	waitNotice = 300 * time.Millisecond
)

// PublisherOptions configures Publish.
type PublisherOptions struct {
	// Subscribers is how many to wait for before the first message.
	Subscribers int
	// Drop discards what a subscriber has no room for, instead of waiting.
	Drop bool
	// Key, if set, goes in front of each message as a part of its own.
	Key  string
	Logf func(format string, args ...any)
	// GiveUp, once closed, ends every wait for absent subscribers.
	GiveUp <-chan struct{}
}

// Publisher is a PUB socket with a bounded queue per subscriber. One goroutine sends.
type Publisher struct {
	endpoint    Endpoint
	options     PublisherOptions
	ctx         context.Context
	cancel      context.CancelFunc
	stopServing func()
	started     bool
	dropped     atomic.Int64

	mutex   sync.Mutex
	peers   []*peer
	changed chan struct{}
}

type outgoing struct {
	body  []byte
	items int
}

type peer struct {
	queue  chan outgoing
	gone   chan struct{}
	topics [][]byte // guarded by the publisher's mutex
}

// Publish opens the endpoint. Cancelling ctx abandons whatever is queued.
func Publish(ctx context.Context, endpoint Endpoint, options PublisherOptions) (*Publisher, error) {
	p := &Publisher{endpoint: endpoint, options: options, changed: make(chan struct{}, 1)}
	p.ctx, p.cancel = context.WithCancel(ctx)
	var err error
	if p.stopServing, err = endpoint.serve(p.ctx, p.servePeer); err != nil {
		p.cancel()
		return nil, err
	}
	return p, nil
}

// Dropped returns the items that some subscriber should have had and did not get.
func (p *Publisher) Dropped() int64 { return p.dropped.Load() }

// Subscribers returns how many peers have subscribed.
func (p *Publisher) Subscribers() int {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return len(p.peers)
}

// Send queues a message that holds that many items, and takes ownership of it.
func (p *Publisher) Send(body []byte, items int) {
	wanted := 0
	if !p.started {
		wanted, p.started = p.options.Subscribers, true
	} else if !p.options.Drop && items > 0 {
		// Losing nothing means waiting for the last subscriber to come back.
		wanted = min(p.options.Subscribers, 1)
	}
	p.await(wanted)
	p.mutex.Lock()
	if len(p.peers) == 0 && p.options.Subscribers > 0 {
		p.dropped.Add(int64(items))
	}
	first := body
	if p.options.Key != "" {
		first = []byte(p.options.Key)
	}
	readers := slices.DeleteFunc(slices.Clone(p.peers), func(reader *peer) bool {
		// A message without items is an end marker, which no reader should miss.
		return items > 0 && !slices.ContainsFunc(reader.topics, func(topic []byte) bool { return bytes.HasPrefix(first, topic) })
	})
	p.mutex.Unlock()
	for _, reader := range readers {
		if !p.enqueue(reader, outgoing{body, items}) {
			p.dropped.Add(int64(items))
		}
	}
}

func (p *Publisher) enqueue(reader *peer, message outgoing) bool {
	select {
	case reader.queue <- message:
	default:
		if p.options.Drop && message.items > 0 {
			return false
		}
		select {
		case reader.queue <- message:
		case <-reader.gone:
			return false
		case <-p.patience():
			return false
		}
	}
	select {
	case <-reader.gone:
		p.discard(reader)
	default:
	}
	return true
}

// patience bounds a wait for a slow subscriber only where dropping is allowed.
func (p *Publisher) patience() <-chan time.Time {
	if p.options.Drop {
		return time.After(linger)
	}
	return nil
}

func (p *Publisher) await(wanted int) {
	if p.Subscribers() >= wanted {
		return
	}
	for notice := time.After(waitNotice); p.Subscribers() < wanted; {
		select {
		case <-p.changed:
		case <-notice:
			p.options.Logf("waiting for %d subscriber(s) on %s", wanted, p.endpoint)
		case <-p.options.GiveUp:
			return
		case <-p.ctx.Done():
			return
		}
	}
}

// Close delivers what is queued and releases the endpoint.
func (p *Publisher) Close() {
	p.stopServing()
	p.mutex.Lock()
	readers := slices.Clone(p.peers)
	p.mutex.Unlock()
	for _, reader := range readers {
		close(reader.queue)
	}
	if p.options.Drop {
		defer time.AfterFunc(linger, p.cancel).Stop()
	}
	for _, reader := range readers {
		<-reader.gone
		p.discard(reader)
	}
	p.cancel()
}

func (p *Publisher) discard(reader *peer) {
	for {
		select {
		case message, open := <-reader.queue:
			if !open {
				return
			}
			p.dropped.Add(int64(message.items))
		default:
			return
		}
	}
}

func (p *Publisher) servePeer(conn net.Conn) {
	defer conn.Close()
	defer context.AfterFunc(p.ctx, func() { conn.Close() })()
	link, err := handshake(conn, zmq4.Pub, p.endpoint.Bind)
	if err != nil {
		if p.ctx.Err() == nil {
			p.options.Logf("%s: refused a peer: %v", p.endpoint, err)
		}
		return
	}
	reader := &peer{queue: make(chan outgoing, peerQueue), gone: make(chan struct{})}
	hungUp := make(chan struct{})
	go func() {
		defer close(hungUp)
		p.readSubscriptions(link, reader)
	}()
	if p.write(link, reader, hungUp) {
		// libzmq discards unread data when the socket closes under it, so let it close first.
		if half, ok := conn.(interface{ CloseWrite() error }); ok && half.CloseWrite() == nil {
			conn.SetReadDeadline(time.Now().Add(linger))
			<-hungUp
		}
	}
	conn.Close()
	<-hungUp
	p.mutex.Lock()
	p.peers = slices.DeleteFunc(p.peers, func(other *peer) bool { return other == reader })
	p.mutex.Unlock()
	close(reader.gone)
	p.discard(reader)
}

// write sends the peer's queue, and reports whether it reached the queue's end.
func (p *Publisher) write(link *zmq4.Conn, reader *peer, hungUp <-chan struct{}) bool {
	for {
		select {
		case <-hungUp:
			return false
		case message, open := <-reader.queue:
			if !open {
				return true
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
			return
		}
		if message.Type == zmq4.CmdMsg || len(message.Frames[0]) == 0 {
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
		select {
		case p.changed <- struct{}{}:
		default:
		}
	}
}
