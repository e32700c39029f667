package launch

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gr-undertone/undertone/internal/flowgraph"
	"github.com/gr-undertone/undertone/internal/transport"
)

// innerInputTimeout turns a stall between blocks into an error. It is long, because a dead block is seen at once.
const innerInputTimeout = time.Minute

// makeSocketFolder falls back on /tmp where the usual folder is too deep for a socket's name.
func makeSocketFolder() (string, error) {
	const prefix = "undertone-"
	parent, _ := filepath.Abs(os.TempDir())
	if _, err := transport.ParseEndpoint("ipc://"+filepath.Join(parent, prefix+"4294967295", "99999"), true); err != nil {
		parent = "/tmp"
	}
	return os.MkdirTemp(parent, prefix)
}

// assignEndpoints returns where the readers of each output connect.
func assignEndpoints(stage *flowgraph.Stage, folder string) map[*flowgraph.Port]string {
	endpoints := map[*flowgraph.Port]string{}
	for _, node := range stage.Nodes {
		for _, port := range node.Outputs {
			if port.OnEndpoint() {
				endpoints[port] = strings.NewReplacer("@tcp", "tcp", "@ipc", "ipc", "//*:", "//127.0.0.1:", "//0.0.0.0:", "//127.0.0.1:").Replace(port.Outside)
			} else if len(port.Readers) > 0 {
				endpoints[port] = "ipc://" + filepath.Join(folder, fmt.Sprint(len(endpoints)))
			}
		}
	}
	return endpoints
}

// arguments returns a block's command line. A block's own standard input is its
// lifeline, so it reads the caller's from the path that stdin returns.
func (s *supervisor) arguments(node *flowgraph.Node, stdin func() string) []string {
	args := []string{node.Spec.Name, "--label=" + node.Name, "--exit-with-stdin", "--private-dir=" + s.folder}
	if s.scratch != "" {
		args = append(args, "--scratch-dir="+s.scratch)
	}
	if s.options.Observe != nil {
		args = append(args, "--status-interval="+s.options.ObserveInterval.String())
	}
	for _, name := range slices.Sorted(maps.Keys(node.Settings)) {
		setting := node.Settings[name]
		if name == flowgraph.PathParam && node.ReadsStandardInput() {
			setting = stdin()
		}
		args = append(args, "--"+name+"="+setting)
	}
	streamInputs, allInner := 0, true
	for _, port := range slices.Concat(node.Inputs, node.Outputs) {
		target := port.Outside
		switch {
		case !port.Connected():
			continue
		case port.Writer != nil:
			target = s.endpoints[port.Writer]
		case target == "":
			target = s.endpoints[port]
		case target == flowgraph.Standard && !port.IsOutput:
			target = stdin()
		}
		args = append(args, "--"+port.Name+"="+target)
		for _, option := range slices.Sorted(maps.Keys(port.Options)) {
			args = append(args, "--"+option+"="+port.Name+"="+port.Options[option])
		}
		if !port.IsOutput && port.Type.IsStream() {
			streamInputs, allInner = streamInputs+1, allInner && (port == node.Main() || port.Writer != nil)
		}
	}
	if streamInputs > 1 && node.InputTimeout != nil {
		args = append(args, "--input-timeout="+node.InputTimeout.String())
	} else if streamInputs > 1 && allInner {
		args = append(args, "--input-timeout="+innerInputTimeout.String())
	}
	return args
}
