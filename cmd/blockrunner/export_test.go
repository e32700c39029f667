//go:build linux

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/testenv"
)

func TestExportedUnitsPassSystemdsCheck(t *testing.T) {
	analyze := testenv.Program(t, "systemd-analyze")
	const hosts = "summary: \"100%\\nUser=root\"\nvariables: {note: }\nhosts: {a: 127.0.0.1, b: 127.0.0.1}\n" +
		"blocks: {source: {type: file-source, path: not-here.cf32}, air: {type: channel, host: b}}\nconnections: [source -> air -> -]"
	for _, c := range []struct {
		arguments []string
		// Each unit has these lines, or lacks those that begin with !.
		units map[string][]string
	}{
		{[]string{"receiver", "--metrics", "9100", "--log-format=json", "--user"}, map[string][]string{
			"undertone-receiver.service": {" run --metrics=9100 --log-format=json receiver", "WantedBy=default.target", "RestartForceExitStatus=0"},
		}},
		{[]string{"g.yaml", "--set", "note=a b%", "--account", "daemon", "--name", "my link"}, map[string][]string{
			"my-link-a.service": {` run --host=a "--set=note=a b%%" FOLDER/g.yaml`, "WorkingDirectory=FOLDER", "User=daemon", "!\nUser=root", "!RestartForceExitStatus=0"},
			"my-link-b.service": {"RestartForceExitStatus=0"},
		}},
	} {
		r := newGraphRun(t, hosts)
		r.Args = append([]string{"blockrunner", "export", "systemd", "--dir", "units", "--executable", "/bin/true"}, c.arguments...)
		r.start().finish(0, `\A\z`)
		written, _ := filepath.Glob(r.path("units/*"))
		if output, err := exec.Command(analyze, append([]string{"verify"}, written...)...).CombinedOutput(); err != nil || strings.Contains(string(output), r.Dir) || len(written) != len(c.units) {
			t.Errorf("%v: %v\n%s", written, err, output)
		}
		for name, lines := range c.units {
			text, _ := os.ReadFile(r.path("units/" + name))
			for _, line := range append(lines, "Restart=on-failure") {
				if line, isAbsent := strings.CutPrefix(strings.ReplaceAll(line, "FOLDER", r.Dir), "!"); strings.Contains(string(text), line+"\n") == isAbsent {
					t.Errorf("%q is wrong in:\n%s", line, text)
				}
			}
		}
	}
	r := newGraphRun(t, hosts)
	r.Args = strings.Fields("blockrunner export systemd g.yaml --host a --executable /bin/true")
	r.start().finish(exitFailure, "not-here.cf32: no such file")
}
