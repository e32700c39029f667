package flowgraph

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// policies lists each connected port with its endpoint, and who waits.
func policies(stage *Stage) string {
	var lines []string
	for _, port := range (&builder{stage: *stage}).ports() {
		if port.Connected() {
			lines = append(lines, strings.Join(strings.Fields(fmt.Sprint(port, " ", port.Outside, " ", port.Options[onFullOption], " ", port.Options[subscribersOption])), " "))
		}
	}
	slices.Sort(lines)
	return strings.Join(lines, ", ")
}

func TestEachHostGetsItsShare(t *testing.T) {
	const text = `version: 1
variables: {live: false}
live: $live
hosts:
  radio: "::1"
  server: {address: localhost, port: 7000}
blocks:
  ref: signal-source
  air: channel
  sic: {type: rls-sic, host: server}
  log: frame-sink
connections:
  - ref -> air -> sic -> ipc://clean
  - {from: ref, to: sic.ref, on-full: block}
  - sic.stats -> log`
	for _, c := range []struct{ host, live, want string }{
		{"", "false", "air.in block, air.out block 1, log.in drop, ref.out block 2, sic.in block, sic.out ipc://clean block 1, sic.ref block, sic.stats block 1"},
		{"radio", "false", "air.in block, air.out tcp://[::1]:5601 block 1, log.in tcp://localhost:7000 drop, ref.out tcp://[::1]:5600 block 2"},
		{"server", "false", "sic.in tcp://[::1]:5601 block, sic.out ipc://clean block 1, sic.ref tcp://[::1]:5600 block, sic.stats tcp://localhost:7000 drop 1"},
		{"radio", "true", "air.in drop, air.out tcp://[::1]:5601 drop 0, log.in tcp://localhost:7000 drop, ref.out tcp://[::1]:5600 block 2"},
	} {
		stage := lastStage(t, text, Options{Host: c.host, Settings: []string{"live=" + c.live}})
		if got := policies(stage); got != c.want {
			t.Errorf("host %q, live %s:\n got %s\nwant %s", c.host, c.live, got, c.want)
		}
		if sic := findNode(stage.Nodes, "sic"); c.host == "server" && (sic.InputTimeout == nil || *sic.InputTimeout != 0) {
			t.Error("a host that starts late would fail this one")
		}
	}
}

func TestFilesAreLookedForOnlyOnTheirHost(t *testing.T) {
	const text = `version: 1
hosts: {a: a.example, b: {address: 127.0.0.1, bind: localhost}}
blocks:
  air: {type: channel, channel: loop.json}
  sink: {type: file-sink, path: same.cf32, width: 4, host: b}
connections: [./same.cf32 -> air -> sink]`
	if got, want := policies(lastStage(t, text, Options{Host: "b"})), "sink.in tcp://a.example:5600 block"; got != want {
		t.Errorf("got %s", got)
	}
	if got, want := policies(lastStage(t, text, Options{Host: "a", Elsewhere: true})), "air.in sub/same.cf32, air.out tcp://0.0.0.0:5600 block 1"; got != want {
		t.Errorf("got %s", got)
	}
	if _, err := load(t, text, Options{Host: "a"}); err == nil || !strings.Contains(err.Error(), "loop.json") {
		t.Errorf("got %v", err)
	}
}

func TestFaultsInHosts(t *testing.T) {
	const (
		hosts2 = "version: 1|hosts: {a: 127.0.0.1, b: 127.0.0.2, idle: 127.0.0.3}|"
		pair   = "blocks: {s: signal-source, c: {type: channel, host: b}}"
	)
	for _, c := range [][3]string{
		{"version: 1|hosts: {a: '127.0.0.1:5'}", "", `:2: "127.0.0.1:5" is neither an IP address nor a machine's name`},
		{"version: 1|hosts: {a: '*'}", "", ":2: host a needs the address"},
		{"version: 1|hosts: {a: {port: 1}}", "", ":2: host a needs the address"},
		{"version: 1|hosts: {a: {address: a, port: 70000}}", "", ":2: port: 70000 is outside the range"},
		{"version: 1|hosts: {a b: c}", "", `:2: "a b" cannot name a host`},
		{"version: 1|" + pair, "", `:2: there is no host "b"; the flowgraph declares no hosts`},
		{"version: 1|blocks: {s: signal-source}|connections: [s -> -]", "a", "declares no hosts"},
		{hosts2 + pair + "|connections: [s -> c -> -]", "idel", `there is no host "idel"; did you mean idle?`},
		{hosts2 + pair + "|connections: [s -> c -> -]", "idle", "no block is placed on host idle"},
		{hosts2 + pair + "|connections: [s -> c -> -, s -> ipc://x]", "", ":4: s.out also feeds c.in on another host, which cannot reach ipc://x; bind tcp://127.0.0.1:PORT"},
		{hosts2 + "prepare: [{" + pair + ", connections: [s -> c -> -]}]|blocks: {z: signal-source}|connections: [z -> -]", "", ":3: s.out and c.in are on different hosts"},
	} {
		if _, err := load(t, c[0], Options{Host: c[1]}); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s\n got %v\nwant %s", c[0], err, c[2])
		}
	}
}
