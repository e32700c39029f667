package runner

import (
	"context"
	"maps"
	"runtime"
	"slices"
	"time"

	"github.com/prometheus/procfs"

	"github.com/gr-undertone/undertone/internal/cputime"
	"github.com/gr-undertone/undertone/internal/engine"
)

// Progress is the state of a running block, beside its counts.
type Progress struct {
	// Streams names the ports whose items are samples; the others count frames.
	Streams []string `json:"streams"`
	// Queues holds the messages that wait at each connected port.
	Queues     map[string]int `json:"queues"`
	CPUSeconds float64        `json:"cpu_seconds"`
	// Load is the cores used since the previous report.
	Load       float64 `json:"load"`
	Goroutines int     `json:"goroutines"`
	// These are known only on Linux.
	ResidentBytes int `json:"resident_bytes,omitempty"`
	Descriptors   int `json:"descriptors,omitempty"`
}

// shareCounts lets the reporter see the engine's counts, even while the engine waits for a subscriber.
func (r *runner) shareCounts() {
	if r.config.Interval > 0 {
		r.shared.Store(new(copyCounts(r.engine.Counts())))
	}
}

func copyCounts(counts engine.Counts) engine.Counts {
	copyPorts := func(ports map[string]*engine.PortCounts) map[string]*engine.PortCounts {
		copied := make(map[string]*engine.PortCounts, len(ports))
		for name, port := range ports {
			copied[name] = new(*port)
		}
		return copied
	}
	return engine.Counts{Inputs: copyPorts(counts.Inputs), Outputs: copyPorts(counts.Outputs), Block: maps.Clone(counts.Block)}
}

// withLosses returns a copy of the engine's counts, with what happened outside the engine.
func (r *runner) withLosses(counts engine.Counts) engine.Counts {
	counts = copyCounts(counts)
	for _, in := range r.inputs {
		port := counts.Inputs[in.port.Name]
		port.Dropped = in.dropped.Load()
		port.Malformed += in.malformed.Load()
		port.Gaps += in.frameGaps.Load()
	}
	for name, out := range r.outputs {
		counts.Outputs[name].Dropped = out.dropped()
	}
	return counts
}

func (r *runner) reportProgress(ctx context.Context) {
	ticker := time.NewTicker(r.config.Interval)
	defer ticker.Stop()
	for previous, then := cputime.Used(), time.Now(); ; {
		progress, used, now := r.progress(), cputime.Used(), time.Now()
		progress.CPUSeconds = used.Seconds()
		progress.Load = float64(used-previous) / float64(max(now.Sub(then), r.config.Interval))
		previous, then = used, now
		r.report(Event{Event: EventProgress, Counts: new(r.withLosses(*r.shared.Load())), Progress: &progress})
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
	}
}

func (r *runner) progress() Progress {
	progress := Progress{Streams: []string{}, Queues: map[string]int{}, Goroutines: runtime.NumGoroutine()}
	for _, port := range slices.Concat(r.instance.Inputs, r.instance.Outputs) {
		if port.Type.IsStream() {
			progress.Streams = append(progress.Streams, port.Name)
		}
	}
	for _, in := range r.inputs {
		progress.Queues[in.port.Name] = len(in.queue)
	}
	for name, out := range r.outputs {
		progress.Queues[name] = 0
		if socket, ok := out.(*socketOutput); ok {
			progress.Queues[name] = socket.publisher.Queued()
		}
	}
	if self, err := procfs.Self(); err == nil {
		status, _ := self.Stat()
		progress.ResidentBytes = status.ResidentMemory()
		progress.Descriptors, _ = self.FileDescriptorsLen()
	}
	return progress
}
