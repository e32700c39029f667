//go:build linux

package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/testenv"
)

// twoMachines makes two network namespaces that reach only each other, at 10.77.0.1 and 10.77.0.2.
func twoMachines(t *testing.T) (names [2]string) {
	ip := func(arguments string) error {
		if output, err := exec.Command(testenv.Program(t, "ip"), strings.Fields(arguments)...).CombinedOutput(); err != nil {
			return fmt.Errorf("ip %s: %s", arguments, output)
		}
		return nil
	}
	for i := range names {
		names[i] = fmt.Sprintf("undertone-%d-%d", os.Getpid(), i)
		if err := ip("netns add " + names[i]); err != nil {
			testenv.Missing(t, "the right to make network namespaces")
		}
		t.Cleanup(func() { ip("netns delete " + names[i]) })
	}
	steps := []string{fmt.Sprintf("-n %s link add cable type veth peer name cable netns %s", names[0], names[1])}
	for i, name := range names {
		steps = append(steps, fmt.Sprintf("-n %s address add 10.77.0.%d/24 dev cable", name, i+1), "-n "+name+" link set cable up", "-n "+name+" link set lo up")
	}
	for _, step := range steps {
		if err := ip(step); err != nil {
			t.Fatal(err)
		}
	}
	return names
}

func (r *graphRun) on(machine string, arguments ...string) *graphRun {
	r.Args = append(append([]string{"ip", "netns", "exec", machine}, r.Args...), arguments...)
	r.Path = testenv.Program(r.t, "ip")
	return r
}

func TestFramesCrossTwoMachinesAndComeBack(t *testing.T) {
	const graph = `
hosts: {radio: 10.77.0.1, server: 10.77.0.2}
blocks:
  tx: {type: qcsp-tx, profile: n60, sps: 2}
  air: {type: channel, snr-db: -6, sps: 2, delay: 500}
  rx: {type: qcsp-rx, profile: n60, sps: 2, host: server}
  log: {type: frame-sink, format: hex, path: heard.hex}
connections: [./sent.hex -> tx -> air -> rx -> log, air -> ./air.cf32]`
	sent := []byte(strings.Repeat("a1", 15) + "\n" + strings.Repeat("b2", 15) + "\n")
	machines := twoMachines(t)
	radio := newGraphRun(t, graph).on(machines[0], "--host", "radio")
	os.WriteFile(radio.path("sent.hex"), sent, 0o600)
	radio.start().log.Await(t, "waiting for 2 subscriber(s) on tcp://10.77.0.1:5600")
	server := newGraphRun(t, graph).on(machines[1], "--host", "server", "--metrics", ":9100").start()
	server.finish(0, `(?s)\Ametrics: warning: tcp://0.0.0.0:9100 is open to the network.*\nrx: output out: warning: tcp://10.77.0.2:5700 is open to the network, with no authentication.*\nrx: in \d+, out 2, dropped 0[^\n]*\n\z`)
	radio.finish(0, `log: +in 2, out 0, dropped 0\n`)
	left, _ := os.ReadDir(server.Dir)
	if heard, _ := os.ReadFile(radio.path("heard.hex")); !bytes.Equal(heard, sent) || len(left) != 1 {
		t.Errorf("heard %q, and the server has %v", heard, left)
	}
}
