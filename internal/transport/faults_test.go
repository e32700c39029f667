package transport

import (
	"bytes"
	"encoding/binary"
	"io"
	"net"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"

	"github.com/gr-undertone/undertone/internal/testenv"
)

// onBothNetworks runs a test on ipc and on loopback.
func onBothNetworks(t *testing.T, test func(t *testing.T, address string)) {
	t.Run("ipc", func(t *testing.T) { test(t, ipc(t)) })
	t.Run("tcp", func(t *testing.T) { test(t, testenv.FreeTCP(t)) })
}

func dial(t *testing.T, address string) net.Conn {
	t.Helper()
	endpoint := mustParse(t, address, false)
	conn, err := net.Dial(endpoint.Network, endpoint.Address)
	if err != nil {
		t.Fatal(err)
	}
	conn.SetDeadline(time.Now().Add(testenv.Patience))
	return conn
}

// rawPeer has shaken hands, and subscribed if it is a SUB. The rest is up to the test.
func rawPeer(t *testing.T, address string, role zmq4.SocketType) (net.Conn, *zmq4.Conn) {
	t.Helper()
	conn := dial(t, address)
	link, err := handshake(conn, role, false, nil)
	if err == nil && role == zmq4.Sub {
		err = link.SendMsg(zmq4.NewMsg([]byte{1}))
	} else if err == nil {
		_, err = link.RecvMsg()
	}
	if err != nil {
		t.Fatal(err)
	}
	return conn, link
}

func longFrameHeader(flags byte, size uint64) []byte {
	return binary.BigEndian.AppendUint64([]byte{flags | flagLong}, size)
}

func awaitSubscribers(t *testing.T, publisher *Publisher, count int) {
	t.Helper()
	testenv.Await(t, "the subscribers to be counted", func() bool { return publisher.Subscribers() == count })
}

func TestPublisherDiesInMidMessage(t *testing.T) {
	t.Parallel()
	onBothNetworks(t, func(t *testing.T, address string) {
		messages, _ := subscribe(t, "@"+address, "")
		whole := slices.Concat([]byte{flagMore, 1, 'k'}, longFrameHeader(0, 300), make([]byte, 300))
		for _, cut := range []int{1, 2, 3, 4, 11, 12, len(whole) - 1} {
			conn, link := rawPeer(t, address, zmq4.Pub)
			link.SendMsg(zmq4.NewMsg([]byte{byte(cut)}))
			conn.Write(whole[:cut])
			conn.Close()
			if message := next(t, messages); !message.First || !bytes.Equal(message.Body, []byte{byte(cut)}) {
				t.Fatalf("around the cut at %d, got %+v", cut, message)
			}
		}
	})
}

func TestSubscriberDiesInMidMessage(t *testing.T) {
	t.Parallel()
	onBothNetworks(t, func(t *testing.T, address string) {
		const count = 400 // more than the queue and the socket hold
		publisher, _ := publish(t, address, PublisherOptions{Subscribers: 1})
		_, closed := sendAll(publisher, count)
		conn, link := rawPeer(t, address, zmq4.Sub)
		link.Read(make([]byte, bodySize/2))
		conn.Close()
		messages, _ := subscribe(t, address, "")
		for number := binary.LittleEndian.Uint32(next(t, messages).Body) + 1; number < count; number++ {
			if !bytes.Equal(next(t, messages).Body, numbered(int(number))) {
				t.Fatalf("message %d is wrong", number)
			}
		}
		<-closed
	})
}

func TestStalledSubscriberBesideAHealthyOne(t *testing.T) {
	t.Parallel()
	onBothNetworks(t, func(t *testing.T, address string) {
		const count = 2 * droppingBytes / bodySize
		publisher, _ := publish(t, address, PublisherOptions{Subscribers: 2, Drop: true})
		stalled, _ := rawPeer(t, address, zmq4.Sub)
		defer stalled.Close()
		silent := dial(t, address)
		defer silent.Close()
		healthy, _ := subscribe(t, address, "")
		for number := range count {
			publisher.Send(numbered(number), 1)
			if binary.LittleEndian.Uint32(next(t, healthy).Body) != uint32(number) {
				t.Fatalf("message %d is missing", number)
			}
		}
		if queued := publisher.Queued(); publisher.Dropped() == 0 || queued == 0 || queued > droppingBytes/bodySize+1 {
			t.Errorf("dropped %d, and holds %d", publisher.Dropped(), queued)
		}
	})
}

func TestSilentClientIsSentAway(t *testing.T) {
	t.Parallel()
	address := testenv.FreeTCP(t)
	publish(t, address, PublisherOptions{})
	conn := dial(t, address)
	defer conn.Close()
	if _, err := io.ReadAll(conn); err != nil {
		t.Error(err)
	}
}

// usage is what the whole process holds, so a test that reads it cannot be parallel.
func usage() (goroutines, descriptors int, heap uint64) {
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	open, _ := os.ReadDir("/dev/fd")
	return runtime.NumGoroutine(), len(open), memory.HeapAlloc
}

func TestAThousandSubscribersLeaveNothing(t *testing.T) {
	onBothNetworks(t, func(t *testing.T, address string) {
		const waves, crowd = 4, 250
		publisher, _ := publish(t, address, PublisherOptions{Drop: true})
		steady, _ := subscribe(t, address, "")
		awaitSubscribers(t, publisher, 1)
		goroutines, descriptors, heap := usage()
		for wave := range byte(waves) {
			conns, links := make([]net.Conn, crowd), make([]*zmq4.Conn, crowd)
			for i := range conns {
				conns[i], links[i] = rawPeer(t, address, zmq4.Sub)
			}
			awaitSubscribers(t, publisher, crowd+1)
			publisher.Send([]byte{wave}, 1)
			for i, conn := range conns {
				if i%2 == 0 { // the others leave it unread
					if message, err := links[i].RecvMsg(); err != nil || message.Frames[0][0] != wave {
						t.Fatalf("got %v, %v", message, err)
					}
				}
				conn.Close()
			}
			if next(t, steady).Body[0] != wave {
				t.Fatal("the steady subscriber missed a message")
			}
			awaitSubscribers(t, publisher, 1)
		}
		testenv.Await(t, "goroutines, descriptors and memory to fall back", func() bool {
			goroutinesNow, descriptorsNow, heapNow := usage()
			return goroutinesNow <= goroutines && descriptorsNow <= descriptors && heapNow <= heap+1<<20
		})
	})
}

func TestOversizedInputIsRefusedBeforeItIsAllocated(t *testing.T) {
	for name, c := range map[string]struct {
		role  zmq4.SocketType
		bytes []byte
	}{
		"message":      {zmq4.Pub, longFrameHeader(0, MaxMessage+1)},
		"parts":        {zmq4.Pub, bytes.Repeat([]byte{flagMore, 0}, maxParts+1)},
		"sum of parts": {zmq4.Pub, append([]byte{flagMore, 1, 0}, longFrameHeader(0, MaxMessage)...)},
		"command":      {zmq4.Pub, longFrameHeader(flagCommand, MaxMessage)},
		"subscription": {zmq4.Sub, longFrameHeader(0, MaxMessage)},
	} {
		address, log := ipc(t), (*testenv.Log)(nil)
		if c.role == zmq4.Pub {
			_, log = subscribe(t, "@"+address, "")
		} else {
			_, log = publish(t, address, PublisherOptions{})
		}
		conn, _ := rawPeer(t, address, c.role)
		allocated := testenv.Allocated(func() {
			conn.Write(c.bytes)
			log.Await(t, "over the limit")
		})
		if conn.Close(); allocated > MaxMessage/16 {
			t.Errorf("%s: %d bytes were allocated", name, allocated)
		}
	}
}

func TestTooManyPeersAreTurnedAway(t *testing.T) {
	t.Parallel()
	address := ipc(t)
	messages, log := subscribe(t, "@"+address, "")
	var leaving sync.WaitGroup
	leave := make(chan struct{})
	for range maxPublishers {
		conn, _ := rawPeer(t, address, zmq4.Pub)
		leaving.Go(func() { <-leave; conn.Close() })
	}
	publisher, _ := publish(t, ">"+address, PublisherOptions{Subscribers: 1})
	sendAll(publisher, 3)
	log.Await(t, "turned a peer away; the limit is 64")
	close(leave)
	leaving.Wait()
	wantAll(t, messages, 3)
}

// A peer with heartbeats hangs up on silence, so it stays only if they are answered.
func TestLibzmqHeartbeatsAreAnsweredWhileIdle(t *testing.T) {
	t.Parallel()
	const script = `
socket = zmq.Context().socket(zmq.ROLE)
socket.heartbeat_ivl, socket.heartbeat_timeout = 50, 2000
monitor = socket.get_monitor_socket(zmq.EVENT_HANDSHAKE_SUCCEEDED | zmq.EVENT_DISCONNECTED)
socket.connect(sys.argv[1])
monitor.recv_multipart()
print("hung up" if monitor.poll(3000) else "stayed")`
	published, subscribed := ipc(t), testenv.FreeTCP(t)
	publish(t, published, PublisherOptions{})
	subscribe(t, "@"+subscribed, "")
	var peers sync.WaitGroup
	for role, address := range map[string]string{"SUB": published, "PUB": subscribed} {
		command := libzmq(t, strings.Replace(script, "ROLE", role, 1), address)
		peers.Go(func() {
			if output, err := command.Output(); string(output) != "stayed\n" {
				t.Errorf("%s: %q, %v", role, output, err)
			}
		})
	}
	peers.Wait()
}
