package transport

import (
	"bytes"
	"fmt"
	"io"
	"net"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"
	"pgregory.net/rapid"

	"github.com/gr-undertone/undertone/internal/testenv"
)

// playback is a peer that says its piece and hangs up. It opens no socket.
type playback struct {
	net.Conn
	says  io.Reader
	heard bytes.Buffer
}

func (p *playback) Read(data []byte) (int, error)  { return p.says.Read(data) }
func (p *playback) Write(data []byte) (int, error) { return p.heard.Write(data) }
func (p *playback) SetDeadline(time.Time) error    { return nil }
func (p *playback) Close() error                   { return nil }

// opening is a peer's greeting and READY command, as ZeroMQ's RFC 23 gives them.
func opening(role zmq4.SocketType) []byte {
	greeting := make([]byte, greetingSize)
	copy(greeting, "\xff\x00\x00\x00\x00\x00\x00\x00\x00\x7f\x03\x00NULL")
	ready := fmt.Sprintf("\x05READY\x0bSocket-Type\x00\x00\x00%c%s", len(role), role)
	return fmt.Appendf(greeting, "%c%c%s", flagCommand, len(ready), ready)
}

const ping = "\x04\x07\x04PING\x00\x00"

func receiveAll(says io.Reader) (messages []Message, heard []byte) {
	s := &subscriber{options: SubscriberOptions{Connected: func() {}, Deliver: func(m Message) { messages = append(messages, m) }}}
	peer := &playback{says: says}
	s.receive(peer)
	return messages, peer.heard.Bytes()
}

func FuzzZMTP(f *testing.F) {
	for _, role := range []zmq4.SocketType{zmq4.Pub, zmq4.Sub, zmq4.Push} {
		for _, rest := range []string{"", "\x00\x01\x01", "\x01\x01k\x00\x02ab", ping, "\x04\x00", string(longFrameHeader(0, 3)) + "abc", string(longFrameHeader(flagCommand, 1<<60))} {
			f.Add(append(opening(role), rest...))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		messages, _ := receiveAll(bytes.NewReader(data))
		for _, message := range messages {
			if !bytes.Contains(data, message.Body) {
				t.Errorf("%x was never sent", message.Body)
			}
		}
		publisher := &Publisher{ctx: t.Context(), options: PublisherOptions{Logf: func(string, ...any) {}}}
		if publisher.servePeer(&playback{says: bytes.NewReader(data)}); publisher.Subscribers() != 0 {
			t.Error("a subscriber that has left is still counted")
		}
	})
}

func TestMessagesSurviveAnyCutsAndHeartbeats(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		sender := &playback{says: bytes.NewReader(opening(zmq4.Sub))}
		link, err := handshake(sender, zmq4.Pub, true, nil)
		if err != nil {
			t.Fatal(err)
		}
		part := rapid.Map(rapid.IntRange(0, 600), func(size int) []byte { return bytes.Repeat([]byte{byte(size)}, size) })
		sent, pings := rapid.SliceOf(rapid.SliceOfN(part, 1, maxParts)).Draw(t, "messages"), 0
		for _, parts := range sent {
			if link.SendMsg(zmq4.NewMsgFrom(parts...)); rapid.Bool().Draw(t, "ping") {
				sender.heard.WriteString(ping)
				pings++
			}
		}
		var pieces []io.Reader
		for piece := range slices.Chunk(sender.heard.Bytes(), rapid.IntRange(1, 5000).Draw(t, "piece")) {
			pieces = append(pieces, bytes.NewReader(piece))
		}
		got, answers := receiveAll(io.MultiReader(pieces...))
		same := func(m Message, parts [][]byte) bool {
			return bytes.Equal(m.Body, parts[len(parts)-1]) && (len(parts) == 1 || bytes.Equal(m.Key, parts[0]))
		}
		if !slices.EqualFunc(got, sent, same) || bytes.Count(answers, pong) != pings {
			t.Fatalf("got %d of %d messages, and answered with %q", len(got), len(sent), answers)
		}
	})
}

func FuzzParseEndpoint(f *testing.F) {
	for _, seed := range []string{"tcp://127.0.0.1:5555", "@tcp://*:1", ">ipc:///tmp/a", "tcp://[::1%lo]:65535", "ipc://@abstract", "udp://a:1", ""} {
		f.Add(seed, true)
	}
	f.Fuzz(func(t *testing.T, text string, bind bool) {
		if endpoint, err := ParseEndpoint(text, bind); err == nil {
			if again, err := ParseEndpoint(endpoint.String(), endpoint.Bind); again != endpoint || !IsEndpoint(text) {
				t.Errorf("%q is %+v, and then %+v, %v", text, endpoint, again, err)
			}
		}
	})
}

func TestEndpointsRoundTrip(t *testing.T) {
	address := rapid.Map(rapid.OneOf(rapid.SliceOfN(rapid.Byte(), 4, 4), rapid.SliceOfN(rapid.Byte(), 16, 16)), func(octets []byte) string {
		ip, _ := netip.AddrFromSlice(octets)
		return ip.String()
	})
	testenv.Property(t, func(t *rapid.T) {
		host := rapid.OneOf(address, rapid.StringMatching(`[a-z][a-z0-9.-]{0,20}`)).Draw(t, "host")
		want := Endpoint{"tcp", net.JoinHostPort(host, fmt.Sprint(rapid.Uint16().Draw(t, "port"))), rapid.Bool().Draw(t, "bind")}
		if rapid.Bool().Draw(t, "ipc") {
			want.Network, want.Address = "unix", rapid.StringN(1, -1, maxSocketPath).Draw(t, "path")
		}
		if got, err := ParseEndpoint(map[bool]string{true: "@", false: ">"}[want.Bind]+want.String(), !want.Bind); got != want || err != nil {
			t.Fatalf("got %+v, %v", got, err)
		}
	})
}
