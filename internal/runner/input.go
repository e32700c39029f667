package runner

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/logline"
	"github.com/gr-undertone/undertone/internal/progress"
	"github.com/gr-undertone/undertone/internal/transport"
	"github.com/gr-undertone/undertone/internal/wire"
)

// What may wait at an input. A live one needs room to ride out a stall, whatever
// the size of its messages.
const (
	blockingQueue = 16
	droppingQueue = 4096
	droppingBytes = 32 << 20
)

// arrival is one thing that an input delivered.
type arrival struct {
	segment     wire.Segment
	reconnected bool
	frame       blocks.Frame
	locate      func(error) error // names the file and line of a frame from a file
	bytes       int               // as counted in queuedBytes
	end         bool
	err         error
}

// input is a port with a goroutine of its own that fills a bounded queue.
type input struct {
	port          blocks.BoundPort
	config        PortConfig
	queue         chan arrival
	ctx           context.Context
	close         func()
	logf          func(string, ...any)
	isRegularFile bool

	connected          atomic.Bool
	dropped, malformed atomic.Int64
	frameGaps          atomic.Int64 // the engine counts a stream's
	queuedBytes        atomic.Int64

	// The pump's own.
	ended        bool
	awaitedSince time.Time
}

func (r *runner) openInput(ctx context.Context, port blocks.BoundPort, config PortConfig) (*input, error) {
	in := &input{port: port, config: config, queue: make(chan arrival, blockingQueue)}
	in.ctx, in.close = context.WithCancel(ctx)
	in.logf = func(format string, args ...any) { r.Logf("input "+port.Name+": "+format, args...) }
	if transport.IsEndpoint(config.Target) {
		if config.Drop {
			in.queue = make(chan arrival, droppingQueue)
		}
		return in, in.subscribe()
	}
	in.connected.Store(true)
	items, err := in.readFile()
	if err == nil && r.config.Progress && len(r.inputs) == 0 {
		r.bar = progress.New(logline.Printable(r.config.Name), items)
	}
	return in, err
}

// put waits for room, and reports whether the input is still wanted.
func (in *input) put(next arrival) bool {
	select {
	case in.queue <- next:
		return true
	case <-in.ctx.Done():
		return false
	}
}

// fill returns how full a dropping queue is, from 0 to 1.
func (in *input) fill() float64 {
	return min(max(float64(len(in.queue))/float64(cap(in.queue)), float64(in.queuedBytes.Load())/droppingBytes), 1)
}
