package runner

import (
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/blocktest"
	"github.com/gr-undertone/undertone/internal/engine"
	"github.com/gr-undertone/undertone/internal/testenv"
	"github.com/gr-undertone/undertone/internal/transport"
	"github.com/gr-undertone/undertone/internal/wire"
)

func TestRestartedSubscriberLeavesAMeasuredGap(t *testing.T) {
	r := newRig(t)
	middle := ports{"in": r.socket("a"), "out": r.socket("b")}
	last := r.probe(nil, ports{"in": r.socket("b"), "out": r.file("out")})
	first, source := r.probe(nil, middle), r.sender("a")
	source.ramp(0, 10)
	testenv.Await(t, "the samples", func() bool { return len(r.samples("out")) == 10 })
	first.abandon()
	first.result()
	testenv.Await(t, "the subscriber to go", func() bool { return source.Subscribers() == 0 })
	r.probe(nil, middle)
	source.ramp(35, 10)
	source.segment(wire.EndSegment(45))
	if in := last.wait(); in != (engine.PortCounts{Items: 20, Gaps: 1, Lost: 25}) {
		t.Errorf("counted %+v", in)
	}
	r.wantSamples("out", blocktest.Ramp(0, 10), blocktest.Ramp(35, 10))
}

func TestOversizedMessageIsCountedAndTheBlockGoesOn(t *testing.T) {
	r := newRig(t)
	p := r.probe(nil, ports{"in": r.socket("a"), "out": r.file("out")})
	source := r.sender("a")
	source.ramp(0, 10)
	source.Send(make([]byte, transport.MaxMessage+1), 1)
	p.log.Await(t, "over the limit of 64 MiB")
	source.Close()
	source = r.sender("a")
	source.ramp(50, 10)
	source.segment(wire.EndSegment(60))
	if in := p.wait(); in != (engine.PortCounts{Items: 20, Gaps: 1, Lost: 40, Malformed: 1}) {
		t.Errorf("counted %+v", in)
	}
}

func TestReconnectionBetweenFramesIsAGap(t *testing.T) {
	r := newRig(t)
	p := r.start(specOf(relay{}, blocks.Payload), nil, Config{Ports: ports{"in": r.socket("a"), "out": r.file("out")}})
	for _, frame := range []blocks.Frame{{"payload": "ab"}, {"payload": "cd"}, wire.EndFrame()} {
		source := r.sender("a")
		source.frame(frame)
		source.Close()
	}
	if in := p.wait(); in != (engine.PortCounts{Items: 2, Gaps: 2}) {
		t.Errorf("counted %+v", in)
	}
}

func TestStrangersFramesNeitherStopABlockNorCommandTheTerminal(t *testing.T) {
	r := newRig(t)
	out := r.socket("b")
	out.PMT, out.Subscribers = true, 0
	p := r.start(specOf(relay{}, blocks.Payload), nil, Config{Ports: ports{"in": r.socket("a"), "out": out}})
	source := r.sender("a")
	source.frame(blocks.Frame{"type": "\x1b[2J\nrx: forged"})
	source.frame(blocks.Frame{"payload": "ab", "note": strings.Repeat("too long for a PMT symbol", 100)})
	source.frame(wire.EndFrame())
	if in := p.wait(); in != (engine.PortCounts{Items: 1, Malformed: 1}) || p.counts.Outputs["out"].Dropped != 1 {
		t.Errorf("counted %+v and %+v", in, p.counts.Outputs["out"])
	}
	p.log.Await(t, `it is a \x1b[2J\nrx: forged frame`)
}

func TestFullDisk(t *testing.T) {
	r := newRig(t)
	if _, err := os.Stat("/dev/full"); err != nil {
		testenv.Missing(t, "/dev/full")
	}
	full := PortConfig{Target: "/dev/full"}
	for _, p := range []*process{
		r.probe(nil, ports{"in": r.ramp("in", 10), "out": full}),
		r.start(specOf(relay{}, blocks.Payload), nil, Config{Ports: ports{"in": r.write("frames", []byte("ab")), "out": full}}),
	} {
		if err := p.result(); err == nil || !strings.Contains(err.Error(), "no space left on device") {
			t.Errorf("got %v", err)
		}
	}
}

func TestProgressShowsABlockThatIsHeldUp(t *testing.T) {
	r := newRig(t)
	var mutex sync.Mutex
	var latest Event
	observe := func(event Event) { mutex.Lock(); latest = event; mutex.Unlock() }
	slow := &gate{open: make(chan struct{}, 1)}
	defer close(slow.open)
	slow.open <- struct{}{}
	r.start(specOf(slow, blocks.Complex), nil, Config{Ports: ports{"in": r.socket("a"), "out": r.file("out")}, Observe: observe, Interval: 5 * time.Millisecond})
	source := r.sender("a")
	source.Send([]byte("odd"), 1)
	for i := range 5 {
		source.ramp(10*i, 10)
	}
	testenv.Await(t, "one message done, one in hand and three waiting", func() bool {
		mutex.Lock()
		defer mutex.Unlock()
		return latest.Progress != nil && latest.Progress.Queues["in"] == 3 && *latest.Counts.Inputs["in"] == engine.PortCounts{Items: 10, Malformed: 1}
	})
}
