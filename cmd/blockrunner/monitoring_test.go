//go:build linux

package main

import (
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus/testutil/promlint"

	"github.com/gr-undertone/undertone/internal/testenv"
)

// awaitMetrics scrapes the address in the log until every pattern matches a line.
func awaitMetrics(t *testing.T, log *testenv.Log, patterns ...string) {
	log.Await(t, "/metrics")
	url := regexp.MustCompile(`http://127\.0\.0\.1:\d+/metrics`).FindString(log.String())
	var page []byte
	for _, pattern := range patterns {
		testenv.Await(t, pattern, func() bool {
			answer, err := http.Get(url)
			if err != nil {
				t.Fatal(err)
			}
			defer answer.Body.Close()
			page, _ = io.ReadAll(answer.Body)
			return regexp.MustCompile(`(?m)^undertone_` + pattern).Match(page)
		})
	}
	if problems, err := promlint.New(strings.NewReader(string(page))).Lint(); err != nil || len(problems) > 0 {
		t.Errorf("%v, %v in:\n%s", problems, err, page)
	}
}

func TestRunServesMetricsAndLogsJSON(t *testing.T) {
	t.Parallel()
	r := newGraphRun(t, "blocks: {source: {type: signal-source, rate: 1e4, paced: true}, air: channel, few: {type: frame-source, count: 3}}\n"+
		"connections: [source -> air -> /dev/null, few -> ./frames]")
	r.Args = append(r.Args, "--metrics", "0", "--log-format", "json")
	awaitMetrics(t, &r.start().log,
		`samples_total\{block="air",direction="in",port="in"\} [1-9]`, `frames_total\{block="few",direction="out",port="out"\} 3$`,
		`dropped_total\{block="air",direction="out",port="out"\} 0$`, `queue_messages\{block="air",direction="in",port="in"\} \d`,
		`gaps_total\{block="air",port="in"\} 0$`, `load\{block="source"\} \d`, `resident_bytes\{block="air"\} [1-9]`)
	r.pressCtrlC()
	r.finish(0, `"level":"INFO","msg":"in 0, out 3, dropped 0","source":"few","counts":\{"inputs"`)
	for line := range strings.Lines(r.log.String()) {
		if !json.Valid([]byte(line)) {
			t.Errorf("not JSON: %s", line)
		}
	}
}

func TestBlockServesMetricsWhileItWaits(t *testing.T) {
	t.Parallel()
	log := &testenv.Log{}
	command := exec.CommandContext(t.Context(), "blockrunner", "delay", "--label", "a\"\n\xff", "--metrics", "0", "--in", "/dev/null", "--out", "ipc://"+testenv.SocketDir(t)+"/out")
	if command.Stderr = log; command.Start() != nil {
		t.Fatal("it did not start")
	}
	awaitMetrics(t, log, regexp.QuoteMeta(`samples_total{block="a\"\\n\\xff",direction="in",port="in"} 0`))
	command.Process.Signal(os.Interrupt)
	if err := command.Wait(); err != nil {
		t.Errorf("%v\n%s", err, log)
	}
}

func TestFullDiskAndClosedPipeEndClearly(t *testing.T) {
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer full.Close()
	reader, closed, _ := os.Pipe()
	defer closed.Close()
	reader.Close()
	for cause, stdout := range map[string]*os.File{"no space left on device": full, "broken pipe": closed} {
		for _, call := range []string{"run g.yaml", "run g.yaml --show", "signal-source --out -", "frame-source --out -", "list", "version"} {
			r := newGraphRun(t, "blocks: {source: signal-source, channel: }\nconnections: [source -> channel -> -]")
			r.Args, r.Stdout = strings.Fields("blockrunner "+call), stdout
			r.start().finish(exitFailure, `\Ablockrunner [^\n]*`+cause+`[^\n]*\n\z`)
		}
	}
}
