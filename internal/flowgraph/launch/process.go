package launch

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"syscall"

	"github.com/gr-undertone/undertone/internal/flowgraph"
	"github.com/gr-undertone/undertone/internal/runner"
)

// The lines that a block obeys on its standard input.
const (
	stopOrder  = "stop"
	abortOrder = "abort"
)

// process is a running block. Its fields belong to the supervisor's goroutine.
type process struct {
	node     *flowgraph.Node
	command  *exec.Cmd
	lifeline io.WriteCloser
	report   Report

	opened, ready, ended, restarted bool
	// stopped says that it was told to stop, and stoppedEarly that it was not ready then.
	stopped, stoppedEarly bool
	// cause is the best account so far of why it failed.
	cause string
}

// event is a line of a process's log, a change of its status, or its end.
type event struct {
	from   *process
	line   string
	status runner.Event
	exited bool
	err    error
}

func (s *supervisor) start(node *flowgraph.Node) (*process, error) {
	p := &process{node: node, report: Report{Name: node.Name}, command: exec.Command(s.options.Executable)}
	command := p.command
	isolate(command)
	status, statusEnd, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer statusEnd.Close()
	statusFlag := fmt.Sprintf("--status-fd=%d", inherit(command, statusEnd))
	var stdinEnd *os.File
	var stdinErr, logErr, lifelineErr error
	command.Args = append(command.Args, append(s.arguments(node, func() (path string) {
		if stdinEnd, stdinErr = relay(s.options.Stdin); stdinErr == nil {
			path, stdinErr = inheritAsPath(command, stdinEnd)
		}
		return path
	}), statusFlag)...)
	defer stdinEnd.Close()
	var log io.Reader
	command.Stdout = s.options.Stdout
	log, logErr = command.StderrPipe()
	p.lifeline, lifelineErr = command.StdinPipe()
	if err = cmp.Or(stdinErr, logErr, lifelineErr); err == nil {
		err = command.Start()
	}
	if err != nil {
		status.Close()
		return nil, err
	}
	go p.watch(status, log, s.events)
	return p, nil
}

// relay copies the caller's input into a pipe: a block is not in the foreground, so it cannot read a terminal.
func relay(input io.Reader) (*os.File, error) {
	reader, writer, err := os.Pipe()
	if err == nil {
		go func() {
			defer writer.Close()
			if input != nil {
				io.Copy(writer, input)
			}
		}()
	}
	return reader, err
}

func (p *process) watch(status io.ReadCloser, log io.Reader, events chan<- event) {
	var reading sync.WaitGroup
	reading.Go(func() {
		defer status.Close()
		for decoder := json.NewDecoder(status); ; {
			next := event{from: p}
			if decoder.Decode(&next.status) != nil {
				return
			}
			events <- next
		}
	})
	for lines := bufio.NewReader(log); ; {
		line, err := lines.ReadString('\n')
		if line = strings.TrimRight(line, "\r\n"); line != "" {
			events <- event{from: p, line: line}
		}
		if err != nil {
			break
		}
	}
	reading.Wait()
	events <- event{from: p, exited: true, err: p.command.Wait()}
}

func (p *process) order(line string) { fmt.Fprintln(p.lifeline, line) }

func (p *process) stop() {
	if !p.stopped && !p.ended {
		p.stopped, p.stoppedEarly = true, !p.ready
		p.order(stopOrder)
	}
}

// caughtCallersSignal reports a block that a signal to the caller's process group
// killed in the instant before the block had left that group.
func (p *process) caughtCallersSignal() bool {
	if p.opened || p.restarted || p.command.ProcessState == nil {
		return false
	}
	status, _ := p.command.ProcessState.Sys().(syscall.WaitStatus)
	return status.Signaled() && slices.Contains([]syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP}, status.Signal())
}

func (p *process) failure(exit error) error {
	name := p.node.Name
	if name != p.node.Spec.Name {
		name += " (" + p.node.Spec.Name + ")"
	}
	if p.cause == "" {
		return fmt.Errorf("block %s died: %v", name, exit)
	}
	return fmt.Errorf("block %s failed: %s", name, p.cause)
}
