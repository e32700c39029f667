package transport

import (
	"bytes"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// What may wait for one subscriber. A dropping queue needs room to ride out a
	// stall, whatever the size of its messages.
	blockingQueue = 16
	droppingQueue = 4096
	droppingBytes = 16 << 20
	// maxSubscribers bounds the connections of a publisher that binds.
	maxSubscribers = 4096
	// linger is how long a dropping publisher waits for a slow subscriber at the end.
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
	// LeaversStayAway drops what nobody is left to read, instead of waiting for a subscriber to return.
	LeaversStayAway bool
	// Key, if set, goes in front of each message as a part of its own.
	Key  string
	Logf func(format string, args ...any)
	// Advice is logged when another program first subscribes: it cannot say what it expects.
	Advice string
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
	hurried     atomic.Bool
	complaints  complaints
	advised     sync.Once
	saidFull    bool

	mutex   sync.Mutex
	peers   []*peer
	changed chan struct{}
}

type outgoing struct {
	body  []byte
	items int
}

type peer struct {
	queue chan outgoing
	bytes atomic.Int64 // in the queue
	gone  chan struct{}
	// Guarded by the publisher's mutex.
	topics       [][]byte
	saidWrongKey bool
}

// Publish opens the endpoint. Cancelling ctx abandons whatever is queued.
func Publish(ctx context.Context, endpoint Endpoint, options PublisherOptions) (*Publisher, error) {
	p := &Publisher{endpoint: endpoint, options: options, changed: make(chan struct{}, 1)}
	p.ctx, p.cancel = context.WithCancel(ctx)
	var err error
	if p.stopServing, err = endpoint.serve(p.ctx, maxSubscribers, options.Logf, p.servePeer); err != nil {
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

// Queued returns how many messages wait for the slowest subscriber.
func (p *Publisher) Queued() (messages int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for _, reader := range p.peers {
		messages = max(messages, len(reader.queue))
	}
	return messages
}

// Send queues a message that holds that many items, and takes ownership of it.
func (p *Publisher) Send(body []byte, items int) {
	wanted := 0
	if !p.started {
		wanted, p.started = p.options.Subscribers, true
	} else if !p.options.Drop && !p.options.LeaversStayAway && items > 0 {
		// Losing nothing means waiting for the last subscriber to come back.
		wanted = min(p.options.Subscribers, 1)
	}
	p.await(wanted)
	p.mutex.Lock()
	if len(p.peers) == 0 && p.options.Subscribers > 0 {
		p.dropped.Add(int64(items))
	}
	readers := slices.DeleteFunc(slices.Clone(p.peers), func(reader *peer) bool {
		// A message without items is an end marker, which no reader should miss.
		return items > 0 && !p.matches(reader, body)
	})
	p.mutex.Unlock()
	for _, reader := range readers {
		if !p.enqueue(reader, outgoing{body, items}) {
			p.dropped.Add(int64(items))
		}
	}
}

// matches reports whether a reader has subscribed to the message, and says so if its key is wrong.
func (p *Publisher) matches(reader *peer, body []byte) bool {
	first := body
	if p.options.Key != "" {
		first = []byte(p.options.Key)
	}
	if slices.ContainsFunc(reader.topics, func(topic []byte) bool { return bytes.HasPrefix(first, topic) }) {
		return true
	}
	if len(reader.topics) > 0 && !reader.saidWrongKey {
		reader.saidWrongKey = true
		p.options.Logf("a subscriber gets nothing: its Filter Key is %.40q, and this port's key is %q", reader.topics[0], p.options.Key)
	}
	return false
}

func (p *Publisher) enqueue(reader *peer, message outgoing) bool {
	if p.options.Drop && message.items > 0 && (len(reader.queue) == cap(reader.queue) || reader.bytes.Load() > droppingBytes) {
		if !p.saidFull {
			p.saidFull = true
			p.options.Logf("a subscriber cannot keep up, so its messages are being dropped")
		}
		return false
	}
	reader.bytes.Add(int64(len(message.body)))
	select {
	case reader.queue <- message:
	case <-reader.gone:
		return false
	case <-p.patience():
		return false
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
		// A slow subscriber loses the rest but gets the end marker; a stalled one is left.
		defer time.AfterFunc(linger, func() { p.hurried.Store(true) }).Stop()
		defer time.AfterFunc(2*linger, p.cancel).Stop()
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
