package transport

import (
	"encoding/binary"
	"fmt"
	"net"
	"os"
	"os/exec"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"

	"github.com/gr-undertone/undertone/internal/testenv"
)

func logTo(log *testenv.Log) func(string, ...any) {
	return func(format string, args ...any) { fmt.Fprintf(log, format+"\n", args...) }
}

func ipc(t *testing.T) string { return "ipc://" + testenv.SocketDir(t) + "/s" }

func mustParse(t *testing.T, text string, bind bool) Endpoint {
	endpoint, err := ParseEndpoint(text, bind)
	if err != nil {
		t.Fatal(err)
	}
	return endpoint
}

func publish(t *testing.T, address string, options PublisherOptions) (*Publisher, *testenv.Log) {
	log := &testenv.Log{}
	options.Logf = logTo(log)
	publisher, err := Publish(t.Context(), mustParse(t, address, true), options)
	if err != nil {
		t.Fatal(err)
	}
	return publisher, log
}

// subscribe delivers to an unbuffered channel, so the test sets the pace.
func subscribe(t *testing.T, address, key string) (<-chan Message, *testenv.Log) {
	log, messages := &testenv.Log{}, make(chan Message)
	stop, err := Subscribe(t.Context(), mustParse(t, address, false), SubscriberOptions{
		Key: key, Logf: logTo(log), Connected: func() {},
		Deliver: func(message Message) {
			select {
			case messages <- message:
			case <-t.Context().Done():
			}
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(stop)
	return messages, log
}

func next(t *testing.T, messages <-chan Message) Message {
	t.Helper()
	select {
	case message := <-messages:
		return message
	case <-time.After(testenv.Patience):
		t.Fatal("no message came")
		return Message{}
	}
}

const bodySize = 64 << 10

func numbered(number int) []byte {
	body := make([]byte, bodySize)
	binary.LittleEndian.PutUint32(body, uint32(number))
	return body
}

// sendAll sends numbered messages in the background, closes, and counts as it goes.
func sendAll(publisher *Publisher, count int) (sent *atomic.Int64, closed chan struct{}) {
	sent, closed = &atomic.Int64{}, make(chan struct{})
	go func() {
		defer close(closed)
		for number := range count {
			publisher.Send(numbered(number), 1)
			sent.Add(1)
		}
		publisher.Close()
	}()
	return sent, closed
}

func wantAll(t *testing.T, messages <-chan Message, count int) {
	t.Helper()
	for number := range count {
		if message := next(t, messages); binary.LittleEndian.Uint32(message.Body) != uint32(number) || message.First != (number == 0) {
			t.Fatalf("message %d is missing", number)
		}
	}
}

func TestParseEndpoint(t *testing.T) {
	for text, want := range map[string]Endpoint{
		"tcp://127.0.0.1:5555": {"tcp", "127.0.0.1:5555", false},
		"@tcp://*:5555":        {"tcp", "0.0.0.0:5555", true},
		">ipc:///tmp/a":        {"unix", "/tmp/a", false},
		"tcp://[::1]:1":        {"tcp", "[::1]:1", false},
	} {
		if got := mustParse(t, text, false); got != want {
			t.Errorf("%s: got %+v", text, got)
		}
	}
	for _, text := range []string{"udp://a:1", "tcp://host", "tcp://host:99999", "tcp://*:1", "ipc://", "ipc://" + strings.Repeat("x", 200)} {
		if _, err := ParseEndpoint(text, false); err == nil {
			t.Errorf("%s was accepted", text)
		}
	}
}

func TestStartInAnyOrder(t *testing.T) {
	t.Parallel()
	for _, prefixes := range [][2]string{{"", ""}, {">", "@"}} {
		for _, address := range []string{ipc(t), testenv.FreeTCP(t)} {
			publisher, log := publish(t, prefixes[0]+address, PublisherOptions{Subscribers: 1})
			_, closed := sendAll(publisher, 20)
			log.Await(t, "waiting for 1 subscriber")
			messages, _ := subscribe(t, prefixes[1]+address, "")
			wantAll(t, messages, 20)
			<-closed

			// The subscriber is now first, and must also find a publisher that comes back.
			publisher, _ = publish(t, prefixes[0]+address, PublisherOptions{Subscribers: 1})
			_, closed = sendAll(publisher, 20)
			wantAll(t, messages, 20)
			<-closed
		}
	}
}

func TestSlowSubscriberHoldsThePublisherBack(t *testing.T) {
	t.Parallel()
	const count = 300
	address := ipc(t)
	publisher, _ := publish(t, address, PublisherOptions{Subscribers: 2})
	sent, closed := sendAll(publisher, count)
	fast, _ := subscribe(t, address, "")
	slow, _ := subscribe(t, address, "")
	var fastCount atomic.Int64
	go func() {
		for range count {
			<-fast
			fastCount.Add(1)
		}
	}()
	testenv.Await(t, "the queue to fill", func() bool { return sent.Load() > blockingQueue })
	time.Sleep(100 * time.Millisecond)
	if sent.Load() > count/2 {
		t.Errorf("%d messages were sent to a subscriber that reads none", sent.Load())
	}
	wantAll(t, slow, count)
	<-closed
	if publisher.Dropped() != 0 || fastCount.Load() < count-1 {
		t.Errorf("dropped %d; the fast subscriber got %d", publisher.Dropped(), fastCount.Load())
	}
}

func TestDropsAreCounted(t *testing.T) {
	t.Parallel()
	const count = 2 * droppingBytes / bodySize
	address := ipc(t)
	publisher, log := publish(t, address, PublisherOptions{Subscribers: 1, Drop: true})
	messages, _ := subscribe(t, address, "")
	for number := range count {
		publisher.Send(numbered(number), 1)
	}
	publisher.Send([]byte("end"), 0)
	received := 0
	for len(next(t, messages).Body) == bodySize {
		received++
	}
	publisher.Close()
	if dropped := int(publisher.Dropped()); dropped == 0 || received+dropped != count {
		t.Errorf("of %d, received %d and dropped %d", count, received, dropped)
	}
	log.Await(t, "cannot keep up")
}

func TestStalledSubscriberDoesNotHoldUpADroppingEnd(t *testing.T) {
	t.Parallel()
	address := ipc(t)
	publisher, _ := publish(t, address, PublisherOptions{Subscribers: 1, Drop: true})
	subscribe(t, address, "")
	_, closed := sendAll(publisher, 100)
	if <-closed; publisher.Dropped() == 0 {
		t.Error("what was left over is not counted")
	}
}

func TestKeys(t *testing.T) {
	t.Parallel()
	address := ipc(t)
	publisher, log := publish(t, address, PublisherOptions{Subscribers: 3, Key: "iq"})
	keyed, _ := subscribe(t, address, "iq")
	open, _ := subscribe(t, address, "")
	_, wrongLog := subscribe(t, address, "rx")
	publisher.Send([]byte("body"), 1)
	for _, messages := range []<-chan Message{keyed, open} {
		if message := next(t, messages); string(message.Key) != "iq" || string(message.Body) != "body" {
			t.Errorf("got %q", message.Body)
		}
	}
	log.Await(t, `its Filter Key is "rx", and this port's key is "iq"`)
	wrongLog.Await(t, `nothing has come with the key "rx"`)
}

func TestAddressInUse(t *testing.T) {
	for _, address := range []string{ipc(t), testenv.FreeTCP(t)} {
		publish(t, address, PublisherOptions{})
		if _, err := Publish(t.Context(), mustParse(t, address, true), PublisherOptions{}); err == nil || !strings.Contains(err.Error(), "cannot bind "+address+": address already in use") {
			t.Errorf("got %v", err)
		}
	}
}

func TestOnlyAStaleSocketFileIsReplaced(t *testing.T) {
	address := ipc(t)
	path := strings.TrimPrefix(address, "ipc://")
	stale, err := net.ListenUnix("unix", &net.UnixAddr{Name: path})
	if err != nil {
		t.Fatal(err)
	}
	stale.SetUnlinkOnClose(false)
	stale.Close()
	publisher, _ := publish(t, address, PublisherOptions{})
	publisher.Close()
	if _, err := os.Lstat(path); err == nil {
		t.Fatal("the socket file is left behind")
	}

	os.WriteFile(path, []byte("precious"), 0o600)
	_, err = Publish(t.Context(), mustParse(t, address, true), PublisherOptions{})
	if text, _ := os.ReadFile(path); err == nil || string(text) != "precious" {
		t.Errorf("binding over a file gave %v, and left %q", err, text)
	}
}

func TestBadPeersAreRefused(t *testing.T) {
	t.Parallel()
	address := ipc(t)
	messages, log := subscribe(t, "@"+address, "")
	dial := func() net.Conn {
		conn := dial(t, address)
		t.Cleanup(func() { conn.Close() })
		return conn
	}
	dial() // a silent peer must not hold up the next
	dial().Write([]byte(strings.Repeat("GET / HTTP/1.1\r\n", 8)))
	log.Await(t, "does not speak ZeroMQ")
	handshake(dial(), zmq4.Push, false, nil)
	log.Await(t, "the peer is a PUSH socket, and this port needs a PUB")
	oversized := dial()
	handshake(oversized, zmq4.Pub, false, nil)
	oversized.Write([]byte{flagLong, 0x10, 0, 0, 0, 0, 0, 0, 0})
	log.Await(t, "over the limit")

	publisher, _ := publish(t, ">"+address, PublisherOptions{Subscribers: 1})
	sendAll(publisher, 3)
	wantAll(t, messages, 3)
}

func libzmq(t *testing.T, script, address string) *exec.Cmd {
	command := exec.CommandContext(t.Context(), testenv.Python(t, "zmq"), "-c", "import sys, time, zmq\n"+script, address)
	command.Stderr = os.Stderr
	return command
}

// libzmq stops reading at its high-water mark, and loses the rest if the publisher then leaves.
func TestLibzmqSubscriberGetsTheTailAfterAStall(t *testing.T) {
	t.Parallel()
	address := ipc(t)
	publisher, log := publish(t, address, PublisherOptions{Subscribers: 1, Advice: "some advice"})
	go func() {
		for number := range 50 {
			publisher.Send(fmt.Append(nil, number), 1)
		}
		publisher.Close()
	}()
	output, err := libzmq(t, `
socket = zmq.Context().socket(zmq.SUB)
socket.rcvhwm, socket.rcvtimeo = 2, 20000
socket.subscribe("")
socket.connect(sys.argv[1])
socket.poll()
time.sleep(2.5)
print([int(socket.recv()) for _ in range(50)] == list(range(50)))`, address).Output()
	if err != nil || string(output) != "True\n" {
		t.Errorf("got %q, %v", output, err)
	}
	log.Await(t, "some advice")
}

func TestLibzmqPublisherWithHeartbeats(t *testing.T) {
	t.Parallel()
	address := testenv.FreeTCP(t)
	messages, _ := subscribe(t, address, "iq")
	command := libzmq(t, `
context = zmq.Context()
socket = context.socket(zmq.XPUB)
socket.heartbeat_ivl, socket.heartbeat_timeout = 10, 20000
socket.bind(sys.argv[1])
assert socket.recv() == b"\x01iq"
for number in range(20):
    socket.send_multipart([b"iq", number.to_bytes(4, "little") + bytes(number * 100)])
    time.sleep(0.005)
context.destroy(20000)`, address)
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	wantAll(t, messages, 20)
	if err := command.Wait(); err != nil {
		t.Error(err)
	}
}

func TestHeartbeatsDoNotCorruptMessages(t *testing.T) {
	t.Parallel()
	address := ipc(t)
	publisher, _ := publish(t, address, PublisherOptions{Subscribers: 1})
	sendAll(publisher, 2000)
	output, err := libzmq(t, `
socket = zmq.Context().socket(zmq.SUB)
socket.heartbeat_ivl, socket.heartbeat_timeout, socket.rcvtimeo, socket.rcvhwm = 1, 20000, 20000, 0
socket.subscribe("")
socket.connect(sys.argv[1])
print(all(socket.recv() == number.to_bytes(4, "little") + bytes(65532) for number in range(2000)))`, address).Output()
	if err != nil || string(output) != "True\n" {
		t.Errorf("got %q, %v", output, err)
	}
}
