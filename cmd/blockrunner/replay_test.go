//go:build linux

package main

import (
	"bytes"
	"flag"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/gr-undertone/undertone/internal/testenv"
)

var replays = flag.Int("replays", 1, "how often to replay a capture at full speed, and as often with slow blocks")

// pipeline runs shell commands, and returns their output.
func pipeline(t *testing.T, commands string) string {
	t.Helper()
	var log bytes.Buffer
	shell := exec.CommandContext(t.Context(), "sh", "-c", commands)
	shell.Stderr = &log
	output, err := shell.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", commands, err, &log)
	}
	return string(output)
}

// stall freezes each block behind the player in turn, so that the queues before it fill.
func (r *graphRun) stall() {
	testenv.Await(r.t, "the detector", func() bool { return r.blocks()["detector"] != 0 })
	for _, name := range []string{"detector", "sink", "decoder", "sync"} {
		if id, running := r.blocks()[name]; running {
			syscall.Kill(id, syscall.SIGSTOP)
			time.Sleep(300 * time.Millisecond)
			syscall.Kill(id, syscall.SIGCONT)
		}
	}
}

// The capture is longer than a link's queues. Its frames are back to back, from its first sample to its last.
func TestReplayGivesTheFramesOfDecode(t *testing.T) {
	capture := filepath.Join(t.TempDir(), "air.ci8")
	sent := strings.Fields(pipeline(t, "blockrunner frame-source --profile stem --count 120 --out - | blockrunner frame-sink --in - --format hex"))
	pipeline(t, "blockrunner encode --profile stem --sps 8 --gap 0 --payload "+strings.Join(sent, " --payload ")+" --out - | "+
		"blockrunner channel --snr-db -9 --sps 8 --cfo 0.004 --rx-gain-db -22 --in - --out '"+capture+"'")
	want := pipeline(t, "blockrunner decode --profile stem --sps 8 --json '"+capture+"'")
	if lines := strings.Fields(want); len(lines) != len(sent) || !strings.Contains(lines[0], sent[0]) || !strings.Contains(lines[len(lines)-1], sent[len(sent)-1]) {
		t.Fatalf("decode gave %d of %d frames, or not the first and the last", len(lines), len(sent))
	}
	for run := range 2 * *replays {
		var got bytes.Buffer
		r := newGraphRun(t, "")
		r.Args, r.Stdout = []string{"blockrunner", "run", "replay", "--set", "profile=stem", "--set", "capture=" + capture}, &got
		if r.start(); run%2 == 1 {
			r.stall()
		}
		if r.finish(0, "sink: +in 120, out 0, dropped 0"); got.String() != want {
			t.Fatalf("run %d gave\n%s\nand decode gave\n%s", run, &got, want)
		}
	}
}
