package runner

import (
	"errors"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/blocktest"
	"github.com/gr-undertone/undertone/internal/engine"
	"github.com/gr-undertone/undertone/internal/pmt"
	"github.com/gr-undertone/undertone/internal/testenv"
	"github.com/gr-undertone/undertone/internal/wire"
)

func TestChainStartsInAnyOrderAndEnds(t *testing.T) {
	r := newRig(t)
	const items = 100_003
	stages := []ports{
		{"in": r.ramp("in", items), "out": r.socket("a")},
		{"in": r.socket("a"), "out": r.socket("b")},
		{"in": r.socket("b"), "out": r.file("out")},
	}
	for _, order := range [][]int{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}} {
		var running []*process
		for _, stage := range order {
			running = append(running, r.probe(settings{"latency": "77"}, stages[stage]))
			running[len(running)-1].status.Await(t, EventOpen)
		}
		for _, p := range running {
			if in := p.wait(); in != (engine.PortCounts{Items: items}) {
				t.Errorf("order %v: counted %+v", order, in)
			}
		}
		r.wantSamples("out", blocktest.Ramp(0, items))
		os.Remove(r.file("out").Target)
	}
	if left, _ := os.ReadDir(r.dir); len(left) != 1 {
		t.Errorf("left behind: %v", left)
	}
}

func TestStatusEvents(t *testing.T) {
	r := newRig(t)
	p := r.probe(nil, ports{"in": r.socket("a"), "out": r.file("out")})
	p.status.Await(t, EventOpen)
	source := r.sender("a")
	p.status.Await(t, EventReady)
	source.ramp(0, 5)
	source.segment(wire.EndSegment(5))
	p.wait()
	want := `^{"event":"open"}\n{"event":"ready"}\n{"event":"done","counts":{"inputs":.*"in":{"items":5,"dropped":0,"gaps":0,"lost":0,"malformed":0}.*}\n$`
	if !regexp.MustCompile(want).MatchString(p.status.String()) {
		t.Errorf("got %s", &p.status)
	}
}

func TestSlowConsumerLosesNothing(t *testing.T) {
	r := newRig(t)
	const items = 3 << 20
	slow := &gate{open: make(chan struct{})}
	producer := r.probe(nil, ports{"in": r.ramp("in", items), "out": r.socket("a")})
	consumer := r.start(specOf(slow, blocks.Complex), nil, Config{Ports: ports{"in": r.socket("a"), "out": r.file("out")}})
	select {
	case <-producer.done:
		t.Error("the producer ran to its end with nobody reading")
	case <-time.After(300 * time.Millisecond):
	}
	close(slow.open)
	producer.wait()
	consumer.wait()
	r.wantSamples("out", blocktest.Ramp(0, items))
	if slow.backlog != 0 {
		t.Error("a replay showed a backlog")
	}
}

func TestLiveInputDropsCountsAndMarks(t *testing.T) {
	r := newRig(t)
	const messages, size = 2 * droppingQueue, 100
	slow, in := &gate{open: make(chan struct{})}, r.socket("a")
	in.Drop = true
	p := r.start(specOf(slow, blocks.Complex), nil, Config{Ports: ports{"in": in, "out": r.file("out")}})
	source := r.sender("a")
	for i := range messages {
		source.ramp(i*size, size)
	}
	p.log.Await(t, "cannot keep up")
	close(slow.open)
	source.segment(wire.EndSegment(messages * size))
	if in := p.wait(); in.Dropped == 0 || in.Gaps == 0 || in.Lost != in.Dropped || in.Items+in.Dropped != messages*size || slow.backlog < 0.99 {
		t.Errorf("counted %+v, with a backlog of %v", in, slow.backlog)
	}
}

func TestDiamondDoesNotDeadlock(t *testing.T) {
	r := newRig(t)
	const items = 4 << 20 // more than all the queues hold
	fork := r.socket("fork")
	fork.Subscribers = 2
	r.probe(nil, ports{"in": r.ramp("in", items), "out": fork})
	r.probe(settings{"latency": "900000"}, ports{"in": fork, "out": r.socket("late")})
	r.probe(settings{"inputs": "2"}, ports{"in": r.socket("late"), "in2": fork, "out": r.file("out")}).wait()
	out := r.samples("out")
	for i, item := range out {
		if item != complex(float32(i), float32(i)) {
			t.Fatalf("item %d is %v", i, item)
		}
	}
	if len(out) != items {
		t.Errorf("got %d items", len(out))
	}
}

func TestSecondInputThatNeverComes(t *testing.T) {
	r := newRig(t)
	connected := ports{"in": r.ramp("in", 10), "in2": r.socket("absent"), "out": r.write("out", []byte("precious"))}
	err := r.start(blocktest.Probe(0), settings{"inputs": "2"}, Config{Ports: connected, InputTimeout: 50 * time.Millisecond}).result()
	if err == nil || !strings.Contains(err.Error(), "input in2") || string(r.read("out")) != "precious" {
		t.Errorf("got %v, and the output file holds %q", err, r.read("out"))
	}
}

func TestReconnection(t *testing.T) {
	r := newRig(t)
	p := r.probe(nil, ports{"in": r.socket("a"), "out": r.file("out")})
	for _, send := range []func(sender){
		func(s sender) { s.ramp(0, 10) },
		func(s sender) { s.ramp(10, 10) }, // the same stream goes on: no gap
		func(s sender) { s.ramp(25, 10) },
		func(s sender) { s.ramp(0, 10) },
		func(s sender) { s.Send(blocks.Bytes(blocktest.Ramp(0, 10)), 1) },
		func(s sender) { s.Send(blocks.Bytes(blocktest.Ramp(0, 10)), 1) },
	} {
		before, source := len(r.samples("out")), r.sender("a")
		send(source)
		source.Close()
		testenv.Await(t, "the samples", func() bool { return len(r.samples("out")) == before+10 })
	}
	close(p.stop)
	if in := p.wait(); in != (engine.PortCounts{Items: 60, Gaps: 4, Lost: 5}) {
		t.Errorf("counted %+v\n%s", in, &p.log)
	}
	p.log.Await(t, "waiting for it to return")
}

func TestMalformedStreamMessages(t *testing.T) {
	r := newRig(t)
	p := r.probe(nil, ports{"in": r.socket("a"), "out": r.file("out")})
	source := r.sender("a")
	source.frame(blocks.Frame{"version": 1, "payload": []byte("1234")})
	source.segment(wire.Segment{Tags: []blocks.Tag{{Key: "abcd"}}, Data: make([]byte, 4)}) // whole items, were the header samples
	source.ramp(0, 10)
	source.Send(nil, 1)
	source.Send(make([]byte, 64), 1)
	source.segment(wire.Segment{Offset: 10})
	source.ramp(10, 10)
	source.segment(wire.EndSegment(20))
	if in := p.wait(); in != (engine.PortCounts{Items: 20, Malformed: 4}) {
		t.Errorf("counted %+v", in)
	}
	r.wantSamples("out", blocktest.Ramp(0, 20))
	p.log.Await(t, "it is a frame or a PDU")
	p.log.Await(t, "check the sender's IO Type")
}

func TestWrongItemSizeIsNamed(t *testing.T) {
	r := newRig(t)
	p := r.probe(nil, ports{"in": r.socket("a"), "out": r.file("out")})
	source := r.sender("a")
	for i := range uint64(5) {
		source.segment(wire.Segment{Offset: 100 * i, Data: make([]byte, 400)})
	}
	p.log.Await(t, "items of 4 bytes, and this port takes 8")
}

func TestUnsendableTagDoesNotStopTheSamples(t *testing.T) {
	r := newRig(t)
	first := r.probe(nil, ports{"in": r.socket("a"), "out": r.socket("b")})
	second := r.probe(nil, ports{"in": r.socket("b"), "out": r.file("out")})
	body, _ := wire.EncodeSegment(wire.Segment{Tags: []blocks.Tag{{Key: "k", Value: "x"}}, Data: make([]byte, 8)})
	source := r.sender("a")
	source.Send([]byte(strings.Replace(string(body), "\x00\x01x", "\x08\x00"+strings.Repeat("x", 2*pmt.MaxSymbol), 1)), 1)
	source.segment(wire.EndSegment(1))
	if second.wait().Items != 1 {
		t.Error("the sample was lost")
	}
	first.log.Await(t, "dropped a tag")
}

func TestFramesCrossInBothEncodings(t *testing.T) {
	r := newRig(t)
	spec, asPMT := specOf(relay{}, blocks.Payload), r.socket("b")
	asPMT.PMT = true
	first := r.start(spec, nil, Config{Ports: ports{"in": r.socket("a"), "out": asPMT}})
	second := r.start(spec, nil, Config{Ports: ports{"in": asPMT, "out": r.file("out")}})
	source := r.sender("a")
	source.Send([]byte{0xc1}, 1)
	source.frame(blocks.Frame{"no payload": true})
	source.frame(blocks.Frame{"payload": []byte{0xab}, "snr_db": -9.5})
	source.frame(wire.EndFrame())
	if in := first.wait(); in != (engine.PortCounts{Items: 1, Malformed: 2}) {
		t.Errorf("counted %+v", in)
	}
	second.log.Await(t, "waiting for it to return") // PMT has no end marker
	close(second.stop)
	second.wait()
	if got, want := string(r.read("out")), `{"payload":"ab","snr_db":-9.5,"type":"payload","version":1}`+"\n"; got != want {
		t.Errorf("got %s", got)
	}
}

func TestBadLineInAFileIsFatal(t *testing.T) {
	r := newRig(t)
	err := r.start(specOf(relay{}, blocks.Payload), nil, Config{Ports: ports{"in": r.write("in", []byte("ab\r\n\r\n{}\r\n")), "out": r.file("out")}}).result()
	if err == nil || !strings.Contains(err.Error(), "in:3: ") {
		t.Errorf("got %v", err)
	}
}

func TestControlFileIsReadFirst(t *testing.T) {
	r := newRig(t)
	r.probe(nil, ports{"in": r.ramp("in", 10), "control": r.write("control", []byte(`{"gain": 0, "at": 6}`)), "out": r.file("out")}).wait()
	r.wantSamples("out", blocktest.Ramp(0, 6), make([]complex64, 4))
}

func TestControlOutlivesItsPublishersAndNeverHoldsUpTheEnd(t *testing.T) {
	r := newRig(t)
	p := r.probe(nil, ports{"in": r.socket("a"), "control": r.socket("control"), "out": r.file("out")})
	source, offset := r.sender("a"), 0
	for _, gain := range []float32{2, 3} {
		control := r.sender("control")
		control.frame(blocks.Frame{"gain": float64(gain)})
		control.frame(wire.EndFrame())
		control.Close()
		testenv.Await(t, "the new gain", func() bool {
			source.ramp(offset, 1)
			offset++
			out := r.samples("out")
			return len(out) > 1 && real(out[len(out)-1]) == gain*float32(len(out)-1)
		})
	}
	source.segment(wire.EndSegment(uint64(offset)))
	p.wait()
}

func TestStopFlushesAndAbandonDoesNot(t *testing.T) {
	r := newRig(t)
	for _, drains := range []bool{false, true} {
		p := r.probe(settings{"latency": "100"}, ports{"in": r.socket("a"), "out": r.write("out", make([]byte, 8))})
		source := r.sender("a")
		source.ramp(0, 10)
		source.Close()
		p.log.Await(t, "waiting for it to return")
		if drains {
			close(p.stop)
			p.wait()
			r.wantSamples("out", blocktest.Ramp(0, 10))
		} else {
			if p.abandon(); !errors.Is(p.result(), ErrAbandoned) {
				t.Errorf("got %v", p.err)
			}
			r.wantSamples("out", make([]complex64, 1))
		}
	}
}

func TestOnlyAPublicOutputAwaitsAReaderThatLeft(t *testing.T) {
	r := newRig(t)
	const items = 3 << 20
	for _, private := range []bool{true, false} {
		out := r.socket("a")
		out.Private = private
		p := r.probe(nil, ports{"in": r.ramp("long", items), "out": out})
		r.probe(settings{"inputs": "2"}, ports{"in": r.ramp("short", 10), "in2": out, "out": r.file("out")}).wait()
		if !private {
			p.log.Await(t, "waiting for 1 subscriber")
			r.probe(nil, ports{"in": out, "out": r.file("out")}).wait()
		}
		if p.wait(); private && p.counts.Outputs["out"].Dropped == 0 {
			t.Error("what nobody read is not counted")
		}
	}
}

func TestStopEndsTheWaitForASubscriber(t *testing.T) {
	r := newRig(t)
	p := r.probe(nil, ports{"in": r.ramp("in", 10), "out": r.socket("a")})
	p.log.Await(t, "waiting for 1 subscriber")
	close(p.stop)
	if p.wait(); p.counts.Outputs["out"].Dropped != 10 {
		t.Errorf("counted %+v", p.counts.Outputs["out"])
	}
}

func TestMistakesDamageNoFile(t *testing.T) {
	r := newRig(t)
	precious := r.write("precious", []byte("precious"))
	twoOutputs := blocktest.Probe(0)
	twoOutputs.Outputs = append(twoOutputs.Outputs, blocks.Port{Name: "copy", Type: blocks.Complex})
	r.sender("taken")
	for want, connected := range map[string]ports{
		"no such file":           {"in": r.file("missing"), "out": precious},
		"would overwrite input":  {"in": precious, "out": precious},
		"would both write":       {"in": r.ramp("in", 1), "out": precious, "copy": precious},
		"address already in use": {"in": r.ramp("in", 1), "out": precious, "copy": r.socket("taken")},
	} {
		err := r.start(twoOutputs, nil, Config{Ports: connected}).result()
		if err == nil || !strings.Contains(err.Error(), want) || string(r.read("precious")) != "precious" {
			t.Errorf("got %v, want %q; the file holds %q", err, want, r.read("precious"))
		}
	}
}

func TestSummaryNamesEachPort(t *testing.T) {
	got := Summary(engine.Counts{
		Inputs:  map[string]*engine.PortCounts{"in": {Items: 10, Dropped: 2, Gaps: 1, Lost: 2}, "ref": {Items: 12}, "control": {}},
		Outputs: map[string]*engine.PortCounts{"out": {Items: 10}},
		Block:   map[string]int64{"fits": 3},
	})
	if want := "in 10, ref 12, out 10, dropped 2, gaps 1 (2 items), fits 3"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
