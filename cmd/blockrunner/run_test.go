//go:build linux

package main

import (
	"bytes"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/gr-undertone/undertone/internal/testenv"
)

// graphRun is `blockrunner run` in a folder, and with a temporary folder, of its own.
type graphRun struct {
	*exec.Cmd
	t         *testing.T
	temporary string
	log       testenv.Log
}

func newGraphRun(t *testing.T, graph string) *graphRun {
	r := &graphRun{Cmd: exec.CommandContext(t.Context(), "blockrunner", "run", "g.yaml"), t: t, temporary: testenv.SocketDir(t)}
	r.Dir, r.Env, r.Stderr = t.TempDir(), append(os.Environ(), "TMPDIR="+r.temporary), &r.log
	r.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	os.WriteFile(r.path("g.yaml"), []byte("version: 1\n"+graph), 0o600)
	return r
}

func (r *graphRun) path(name string) string { return filepath.Join(r.Dir, name) }

func (r *graphRun) start() *graphRun {
	if err := r.Start(); err != nil {
		r.t.Fatal(err)
	}
	return r
}

func (r *graphRun) awaitData(pattern string) {
	testenv.Await(r.t, "data in "+pattern, func() bool {
		files, _ := filepath.Glob(r.path(pattern))
		info, err := os.Stat(strings.Join(files, ""))
		return err == nil && info.Size() > 0
	})
}

// pressCtrlC signals the whole foreground group, as a terminal does.
func (r *graphRun) pressCtrlC() { syscall.Kill(-r.Process.Pid, syscall.SIGINT) }

// blocks returns the process ids of this run's blocks, by name.
func (r *graphRun) blocks() map[string]int {
	ids := map[string]int{}
	files, _ := filepath.Glob("/proc/[0-9]*/cmdline")
	for _, file := range files {
		if line, _ := os.ReadFile(file); bytes.Contains(line, []byte("--private-dir="+r.temporary+"/")) {
			name := strings.TrimPrefix(strings.Split(string(line), "\x00")[2], "--label=")
			ids[name], _ = strconv.Atoi(filepath.Base(filepath.Dir(file)))
		}
	}
	return ids
}

// finish checks the exit code and the log, and that nothing is left. It returns the pattern's numbers.
func (r *graphRun) finish(code int, pattern string) (numbers []int) {
	r.t.Helper()
	r.Wait()
	match := regexp.MustCompile(pattern).FindStringSubmatch(r.log.String())
	if r.ProcessState.ExitCode() != code || match == nil {
		r.t.Fatalf("%v; want exit %d and %q in:\n%s", r.ProcessState, code, pattern, &r.log)
	}
	testenv.Await(r.t, "every block to end", func() bool { return len(r.blocks()) == 0 })
	filepath.WalkDir(r.temporary, func(path string, _ os.DirEntry, _ error) error {
		if path != r.temporary {
			r.t.Errorf("left behind: %s", path)
		}
		return nil
	})
	for _, text := range match[1:] {
		number, _ := strconv.Atoi(text)
		numbers = append(numbers, number)
	}
	return numbers
}

const endlessGraph = `
blocks:
  source: {type: signal-source, rate: 1e6, paced: true}
  noise: {type: signal-source, seed: 1}
  channel: {delay: 0.5}
  add:
  sink: {type: file-sink, path: out.cf32}
connections: [source -> channel -> add -> sink, noise -> add.in2]`

func TestCtrlCDrainsAndFlushes(t *testing.T) {
	r := newGraphRun(t, endlessGraph)
	os.WriteFile(r.path("out.cf32"), []byte("older"), 0o600)
	r.start().awaitData("*.partial")
	r.pressCtrlC()
	counts := r.finish(0, `(?s)source: +in 0, out (\d+), dropped 0.*sink: +in (\d+),`)
	if info, _ := os.Stat(r.path("out.cf32")); counts[1] != counts[0]+1 || info.Size() != int64(8*counts[1]) {
		t.Errorf("the file has %d bytes after:\n%s", info.Size(), &r.log)
	}
}

func TestCtrlCWhileStarting(t *testing.T) {
	r := newGraphRun(t, endlessGraph).start()
	testenv.Await(t, "a block", func() bool { return len(r.blocks()) > 0 })
	r.pressCtrlC()
	r.finish(0, "sink:")
}

func TestCtrlCWithAbsentPeers(t *testing.T) {
	peers := "ipc://" + testenv.SocketDir(t)
	r := newGraphRun(t, "blocks: {source: signal-source, a: channel, b: channel, c: channel}\n"+
		"connections: ['source -> a -> "+peers+"/out', '"+peers+"/in -> b -> c -> ./out.cf32']").start()
	r.log.Await(t, "waiting for 1 subscriber")
	r.pressCtrlC()
	r.finish(0, "c: +in 0,")
}

func TestSecondCtrlCAbandons(t *testing.T) {
	r := newGraphRun(t, "blocks: {source: signal-source}\nconnections: [source -> -]")
	stalled, _ := r.StdoutPipe()
	r.start()
	stalled.Read(make([]byte, 1))
	testenv.Await(t, "the blocks to end", func() bool {
		r.pressCtrlC()
		time.Sleep(repeatedSignal)
		return len(r.blocks()) == 0
	})
	r.finish(exitFailure, "abandoned before it had drained; still running: source")
}

func TestKilledBlockIsNamed(t *testing.T) {
	r := newGraphRun(t, endlessGraph)
	os.WriteFile(r.path("out.cf32"), []byte("older"), 0o600)
	r.start().awaitData("*.partial")
	id, found := r.blocks()["channel"]
	if !found {
		t.Fatalf("the blocks are %v", r.blocks())
	}
	syscall.Kill(id, syscall.SIGKILL)
	r.finish(exitFailure, `\Ablockrunner run: block channel died: signal: killed\n\z`)
	files, _ := os.ReadDir(r.Dir)
	if data, _ := os.ReadFile(r.path("out.cf32")); string(data) != "older" || len(files) != 2 {
		t.Errorf("the old file is damaged, or has company: %v", files)
	}
}

func TestKilledParentLeavesNothing(t *testing.T) {
	r := newGraphRun(t, strings.Replace(endlessGraph, "add.in2", "add.in2, source -> $scratch/copy.cf32", 1)).start()
	r.awaitData("out.cf32")
	r.Process.Kill()
	r.finish(-1, "")
}

func TestPortInUse(t *testing.T) {
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer taken.Close()
	newGraphRun(t, "blocks: {source: signal-source, channel: }\nconnections: ['source -> channel -> tcp://"+taken.Addr().String()+"']").start().
		finish(exitFailure, `\Ablockrunner run: block channel failed: output out: cannot bind .*: address already in use\n\z`)
}

func TestTwoGraphsMeetOnAnEndpoint(t *testing.T) {
	endpoint := testenv.FreeTCP(t)
	reader := newGraphRun(t, "blocks: {channel: }\nconnections: [{from: '"+endpoint+"', to: channel, key: k}, channel -> /dev/null]").start()
	writer := newGraphRun(t, "blocks: {source: {type: signal-source, length: 1e5}, channel: }\n"+
		"connections: [{from: source, to: '"+endpoint+"', key: k}, source -> channel -> /dev/null]").start()
	writer.finish(0, "channel: in 100000, out 100000, dropped 0")
	reader.finish(0, "channel: in 100000, out 100000, dropped 0")
}

func TestLiveGraphDropsAndCounts(t *testing.T) {
	r := newGraphRun(t, "live: true\nblocks: {source: {type: frame-source, count: 10000, bytes: 50}, sink: frame-sink}\nconnections: [source -> sink]")
	stalled, _ := r.StdoutPipe()
	r.start().log.Await(t, "dropping input")
	lines, _ := io.ReadAll(stalled)
	counts := r.finish(0, `sink: +in (\d+), out 0, dropped (\d+)`)
	if counts[0]+counts[1] != 10000 || counts[1] == 0 || bytes.Count(lines, []byte("\n")) != counts[0] {
		t.Errorf("the counts do not add up:\n%s", &r.log)
	}
}
