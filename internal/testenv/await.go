package testenv

import (
	"net"
	"os"
	"strings"
	"sync"
	"testing"
	"time"
)

// Patience bounds every wait in a test. It is long, since only a failure uses it up.
const Patience = time.Minute

// Await polls until the condition holds, or fails the test.
func Await(t testing.TB, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(Patience); !condition(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// Log collects text from several goroutines.
type Log struct {
	mutex sync.Mutex
	text  strings.Builder
}

func (l *Log) Write(data []byte) (int, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.text.Write(data)
}

func (l *Log) String() string {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.text.String()
}

// Await waits until the log holds the text.
func (l *Log) Await(t testing.TB, text string) {
	t.Helper()
	defer func() {
		if t.Failed() {
			t.Logf("the log:\n%s", l)
		}
	}()
	Await(t, text, func() bool { return strings.Contains(l.String(), text) })
}

// SocketDir returns a temporary folder whose path is short enough for ipc endpoints.
func SocketDir(t testing.TB) string {
	t.Helper()
	dir, err := os.MkdirTemp("", "ut")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { os.RemoveAll(dir) })
	return dir
}

// FreeTCP returns a loopback endpoint that nothing listens on.
func FreeTCP(t testing.TB) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return "tcp://" + listener.Addr().String()
}
