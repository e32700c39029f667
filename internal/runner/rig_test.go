package runner

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/blocktest"
	"github.com/gr-undertone/undertone/internal/engine"
	"github.com/gr-undertone/undertone/internal/testenv"
	"github.com/gr-undertone/undertone/internal/transport"
	"github.com/gr-undertone/undertone/internal/wire"
)

type (
	ports    = map[string]PortConfig
	settings = map[string]string
)

// rig is a folder of files and sockets, with blocks running in goroutines.
type rig struct {
	*testing.T
	dir string
}

func newRig(t *testing.T) rig {
	t.Parallel()
	return rig{t, testenv.SocketDir(t)}
}

func (r rig) file(name string) PortConfig { return PortConfig{Target: filepath.Join(r.dir, name)} }

func (r rig) socket(name string) PortConfig {
	return PortConfig{Target: "ipc://" + filepath.Join(r.dir, name), Subscribers: 1}
}

func (r rig) write(name string, data []byte) PortConfig {
	if err := os.WriteFile(r.file(name).Target, data, 0o600); err != nil {
		r.Fatal(err)
	}
	return r.file(name)
}

func (r rig) ramp(name string, items int) PortConfig {
	return r.write(name, blocks.Bytes(blocktest.Ramp(0, items)))
}

func (r rig) read(name string) []byte {
	data, _ := os.ReadFile(r.file(name).Target)
	return data
}

func (r rig) samples(name string) []complex64 { return blocks.View[complex64](r.read(name)) }

func (r rig) wantSamples(name string, want ...[]complex64) {
	r.Helper()
	if got := r.samples(name); !slices.Equal(got, slices.Concat(want...)) {
		r.Errorf("%s has %d samples, want %d others", name, len(got), len(slices.Concat(want...)))
	}
}

// process is one running block.
type process struct {
	rig
	log, status testenv.Log
	stop, done  chan struct{}
	abandon     func()
	counts      engine.Counts
	err         error
}

func (r rig) start(spec *blocks.Spec, values settings, config Config) *process {
	instance, err := spec.Build(values)
	if err != nil {
		r.Fatal(err)
	}
	p := &process{rig: r, stop: make(chan struct{}), done: make(chan struct{})}
	config.Name, config.Log.Writer, config.Status, config.Stop = spec.Name, &p.log, &p.status, p.stop
	ctx, abandon := context.WithCancel(r.Context())
	p.abandon = abandon
	go func() {
		defer close(p.done)
		p.counts, p.err = Run(ctx, instance, config)
	}()
	r.Cleanup(func() { <-p.done })
	return p
}

func (r rig) probe(values settings, connected ports) *process {
	return r.start(blocktest.Probe(0), values, Config{Ports: connected})
}

func (p *process) result() error {
	p.Helper()
	select {
	case <-p.done:
	case <-time.After(testenv.Patience):
		p.Fatalf("the block did not end:\n%s", &p.log)
	}
	return p.err
}

// wait returns the main input's counts after a successful run.
func (p *process) wait() engine.PortCounts {
	p.Helper()
	if err := p.result(); err != nil {
		p.Fatalf("%v\n%s", err, &p.log)
	}
	return *p.counts.Inputs["in"]
}

// sender is a publisher of hand-made messages.
type sender struct{ *transport.Publisher }

func (r rig) sender(name string) sender {
	endpoint, _ := transport.ParseEndpoint(r.socket(name).Target, true)
	publisher, err := transport.Publish(r.Context(), endpoint, transport.PublisherOptions{Subscribers: 1, Logf: func(string, ...any) {}})
	if err != nil {
		r.Fatal(err)
	}
	return sender{publisher}
}

func (s sender) segment(segment wire.Segment) {
	body, _ := wire.EncodeSegment(segment)
	s.Send(body, 1)
}

func (s sender) ramp(offset, items int) {
	s.segment(wire.Segment{Offset: uint64(offset), Data: blocks.Bytes(blocktest.Ramp(offset, items))})
}

func (s sender) frame(frame blocks.Frame) {
	body, _ := wire.EncodeMsgpack(frame)
	s.Send(body, 1)
}

// gate passes samples on only once it is open, and notes the highest backlog.
type gate struct {
	open    chan struct{}
	backlog float64
}

func (g *gate) Process(in []blocks.Chunk, out blocks.Output) error {
	<-g.open
	g.backlog = max(g.backlog, out.Backlog())
	return out.Write("out", in[0].Data)
}

// relay passes payloads on.
type relay struct{}

func (relay) Receive(_ string, frame blocks.Frame, out blocks.Output) error {
	if _, err := frame.Bytes("payload"); err != nil {
		return err
	}
	return out.Send("out", frame)
}

func specOf(block blocks.Block, kind blocks.Type) *blocks.Spec {
	return &blocks.Spec{
		Name: "test", Inputs: []blocks.Port{{Name: "in", Type: kind}}, Outputs: []blocks.Port{{Name: "out", Type: kind}},
		New: func(blocks.Values) (blocks.Block, error) { return block, nil },
	}
}
