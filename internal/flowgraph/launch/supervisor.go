package launch

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/gr-undertone/undertone/internal/flowgraph"
	"github.com/gr-undertone/undertone/internal/runner"
	"github.com/gr-undertone/undertone/internal/transport"
)

const (
	// drainPatience is how long a stopping graph waits for peers outside it.
	drainPatience = 3 * time.Second
	// abortPatience is how long a block has to clean up before it is killed.
	abortPatience = 2 * time.Second
)

// supervisor runs one stage.
type supervisor struct {
	options   Options
	folder    string // of the sockets
	scratch   string
	endpoints map[*flowgraph.Port]string
	all       []*process
	of        map[*flowgraph.Node]*process
	events    chan event
	failure   error
	// overdue and kill fire once stopping or aborting has taken too long.
	overdue, kill <-chan time.Time
}

func supervise(ctx context.Context, stage *flowgraph.Stage, scratch string, options Options) ([]Report, error) {
	folder, err := makeSocketFolder()
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	s := &supervisor{options: options, folder: folder, scratch: scratch, endpoints: assignEndpoints(stage, folder), of: map[*flowgraph.Node]*process{}, events: make(chan event)}
	for _, node := range stage.Nodes {
		p, err := s.start(node)
		if err != nil {
			s.abort(fmt.Errorf("block %s could not start: %w", node.Name, err))
			break
		}
		s.all, s.of[node] = append(s.all, p), p
	}
	s.wait(ctx)
	var reports []Report
	for _, p := range s.all {
		if !p.node.Added {
			reports = append(reports, p.report)
		}
	}
	return reports, s.failure
}

func (s *supervisor) running() []*process {
	return slices.DeleteFunc(slices.Clone(s.all), func(p *process) bool { return p.ended })
}

func (s *supervisor) runningNames() string {
	var names []string
	for _, p := range s.running() {
		names = append(names, p.node.Name)
	}
	return strings.Join(names, ", ")
}

func (s *supervisor) wait(ctx context.Context) {
	standIns, dismiss := context.WithCancel(context.Background())
	defer dismiss()
	for stop, cancelled := s.options.Stop, ctx.Done(); len(s.running()) > 0; {
		select {
		case next := <-s.events:
			if s.note(next); next.exited && next.err == nil && s.failure == nil {
				s.release(standIns, next.from)
			}
		case <-stop:
			if stop = nil; s.failure == nil {
				s.drain()
			}
		case <-s.overdue:
			s.hurry()
		case <-cancelled:
			cancelled = nil
			s.abort(fmt.Errorf("%w; still running: %s", context.Cause(ctx), s.runningNames()))
		case <-s.kill:
			for _, p := range s.running() {
				p.command.Process.Kill()
			}
		}
	}
}

func (s *supervisor) note(next event) {
	p := next.from
	lastWords, isLast := strings.CutPrefix(next.line, "blockrunner "+p.node.Spec.Name+": ")
	switch {
	case next.exited && s.failure == nil && p.caughtCallersSignal():
		s.restart(p)
	case next.exited:
		if p.ended = true; next.err != nil {
			s.abort(p.failure(next.err))
		}
	case next.line == "":
		p.opened, p.ready = true, p.ready || next.status.Event == runner.EventReady
		if next.status.Counts != nil {
			p.report.Counts = *next.status.Counts
		}
		if s.options.Observe != nil {
			s.options.Observe(p.node.Name, next.status)
		}
	case isLast:
		p.cause = lastWords
	case s.failure != nil || strings.Contains(next.line, s.folder+string(os.PathSeparator)):
		// What the blocks make of each other's coming and going is for the supervisor to say.
	default:
		if p.cause == "" && (strings.HasPrefix(next.line, "panic: ") || strings.HasPrefix(next.line, "fatal error: ")) {
			p.cause = next.line
		}
		s.options.Log.Note(p.node.Name, strings.TrimPrefix(next.line, p.node.Name+": "))
	}
}

func (s *supervisor) restart(dead *process) {
	dead.ended = true
	p, err := s.start(dead.node)
	if err != nil {
		s.abort(dead.failure(err))
		return
	}
	s.all[slices.Index(s.all, dead)], s.of[p.node], p.restarted = p, p, true
	if dead.stopped {
		p.stop()
	}
}

func (s *supervisor) abort(cause error) {
	if s.failure != nil {
		return
	}
	s.failure, s.overdue, s.kill = cause, nil, time.After(abortPatience)
	for _, p := range s.running() {
		p.order(abortOrder)
	}
}

// release keeps the rest of the graph from waiting for a block that has finished.
func (s *supervisor) release(ctx context.Context, finished *process) {
	for _, input := range finished.node.Inputs {
		if input.Writer != nil && !s.of[input.Writer.Node].ended {
			s.standIn(ctx, input)
		}
	}
	for _, output := range finished.node.Outputs {
		for _, reader := range output.Readers {
			if finished.stoppedEarly && !finished.report.Unread {
				s.of[reader.Node].stop() // it may have connected too late for the end marker
			}
		}
	}
	for _, p := range s.running() {
		if !p.stopped && !s.isRead(p.node, map[*flowgraph.Node]bool{}) {
			p.report.Unread = true
			p.stop()
		}
	}
}

// standIn subscribes in place of a finished reader, whose writer may have others to serve.
func (s *supervisor) standIn(ctx context.Context, input *flowgraph.Port) {
	endpoint, err := transport.ParseEndpoint(s.endpoints[input.Writer], false)
	if err == nil {
		_, err = transport.Subscribe(ctx, endpoint, transport.SubscriberOptions{
			Deliver: func(transport.Message) {}, Connected: func() {}, Logf: func(string, ...any) {},
		})
	}
	if err != nil {
		s.abort(err)
	}
}

// isRead reports whether a block's work can still reach anything outside the graph.
func (s *supervisor) isRead(node *flowgraph.Node, seen map[*flowgraph.Node]bool) bool {
	if seen[node] || s.of[node].ended {
		return false
	}
	seen[node] = true
	return isTerminal(node) || slices.ContainsFunc(node.Outputs, func(output *flowgraph.Port) bool {
		return slices.ContainsFunc(output.Readers, func(reader *flowgraph.Port) bool { return s.isRead(reader.Node, seen) })
	})
}

// isTerminal reports a block that is of use with no other reading it.
func isTerminal(node *flowgraph.Node) bool {
	return !slices.ContainsFunc(node.Outputs, func(p *flowgraph.Port) bool { return len(p.Readers) > 0 }) ||
		slices.ContainsFunc(node.Outputs, func(p *flowgraph.Port) bool { return p.Outside != "" || p.Watched })
}

// head follows the main inputs upstream, to the block whose end ends this one.
func head(node *flowgraph.Node) *flowgraph.Node {
	for node.Main() != nil && node.Main().Writer != nil {
		node = node.Main().Writer.Node
	}
	return node
}

// drain stops the heads, so that the end travels behind the data. The sources of
// second inputs run on until they are unread, so that those inputs do not fall short.
func (s *supervisor) drain() {
	for _, p := range s.running() {
		if isTerminal(p.node) {
			s.of[head(p.node)].stop()
		}
		if !p.ready && waitsOnOutside(p.node) {
			p.stop()
		}
	}
	s.overdue = time.After(drainPatience)
}

// hurry also stops whatever may be waiting for a peer that will never come.
func (s *supervisor) hurry() {
	for _, p := range s.running() {
		if head(p.node) == p.node || waitsOnOutside(p.node) {
			p.stop()
		}
	}
	s.options.Log.Note("", "still draining: "+s.runningNames()+"; interrupt again to abandon")
}

func waitsOnOutside(node *flowgraph.Node) bool {
	return slices.ContainsFunc(slices.Concat(node.Inputs, node.Outputs), (*flowgraph.Port).WaitsOnOutside)
}
