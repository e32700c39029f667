package flowgraph

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gr-undertone/undertone/internal/capture"
	"github.com/gr-undertone/undertone/internal/outfile"
)

// checkPorts finds the ports that lack a connection, or that cannot serve all of theirs.
func (b *builder) checkPorts() error {
	for _, port := range b.ports() {
		if !port.Connected() && !port.Optional {
			return port.Node.declared.errorf("%s is not connected (%s)", port, port.Summary)
		}
		hasNoEnd := port.Options[tagsOption] == "false" || port.Options[encodingOption] == "pmt"
		if (hasNoEnd || strings.HasPrefix(port.Outside, ">")) && len(port.Readers) > 0 {
			return port.link.errorf("%s cannot also feed %s: an output that is untagged, sends PMT or connects can have no reader in the graph",
				port, port.Readers[0].Node.Name)
		}
	}
	return nil
}

// fileUse is a port or a parameter that reads or writes a file.
type fileUse struct {
	user, path string
	writes     bool
	// isState marks such files as weights, which are read at the start and written at the end.
	isState bool
	place   value
}

func (b *builder) fileUses() (uses []fileUse) {
	add := func(use fileUse) {
		files := capture.Files
		if use.writes {
			files = capture.WrittenFiles
		}
		for _, use.path = range files(use.path) {
			uses = append(uses, use)
		}
	}
	for _, port := range b.ports() {
		if port.Outside != "" && !port.OnEndpoint() && b.isHere(port.Node) {
			add(fileUse{port.String(), port.Outside, port.IsOutput, false, port.link})
		}
	}
	for _, node := range b.stage.Nodes {
		for _, param := range node.Spec.Params {
			if path := node.Settings[param.Name]; namesFile(param, path) && b.isHere(node) {
				add(fileUse{node.Name, path, node.Spec.Writes(param), param.Name != PathParam, node.declared})
			}
		}
	}
	return uses
}

// checkTargets keeps two blocks from spoiling one file.
func (b *builder) checkTargets() error {
	uses := b.fileUses()
	for i, use := range uses {
		for _, other := range uses[:i] {
			switch {
			case use.path == Standard && other.path == Standard && !use.writes && !other.writes:
				return use.place.errorf("%s and %s both read standard input", other.user, use.user)
			case !use.writes && !other.writes, use.isState && other.isState && use.writes != other.writes:
			case use.path == Standard || other.path == Standard || !sameFile(use.path, other.path):
			case use.writes && other.writes:
				return use.place.errorf("%s and %s both write %s", other.user, use.user, use.path)
			default:
				return use.place.errorf("%s is both read and written, by %s and %s", use.path, other.user, use.user)
			}
		}
	}
	return nil
}

func sameFile(a, b string) bool {
	if _, err := os.Stat(a); err == nil {
		return outfile.Same(a, b)
	}
	a, _ = filepath.Abs(a)
	b, _ = filepath.Abs(b)
	return a == b
}

// holdsUp reports whether a block can go on only as this input does.
func holdsUp(input *Port) bool { return input.Type.IsStream() || input == input.Node.Main() }

func (b *builder) checkCycles() error {
	for _, input := range b.ports() {
		if input.Writer == nil {
			continue
		}
		if cycle := cycleThrough(input, func(p *Port) bool { return holdsUp(p) && p.Node.delay == 0 }); cycle != "" {
			return input.link.errorf("the cycle %s would wait for itself; a cycle needs a block with a delay, such as delay", cycle)
		}
		if cycle := cycleThrough(input, func(p *Port) bool { return p == p.Node.Main() }); cycle != "" {
			return input.link.errorf("the cycle %s would never end; one of its blocks must take its first input from outside it", cycle)
		}
	}
	return nil
}

// closesFrameLoop reports feedback, such as control messages, that could fill every queue of its loop.
func closesFrameLoop(input *Port) bool {
	return !holdsUp(input) && cycleThrough(input, func(*Port) bool { return true }) != ""
}

// cycleThrough names a way from an input back to itself over inputs that count, if there is one.
func cycleThrough(start *Port, counts func(input *Port) bool) string {
	seen := map[*Node]bool{}
	var upstream func(input *Port) []string
	upstream = func(input *Port) []string {
		if input.Writer == nil || !counts(input) || seen[input.Writer.Node] {
			return nil
		}
		node := input.Writer.Node
		if seen[node] = true; node == start.Node {
			return []string{node.Name}
		}
		for _, next := range node.Inputs {
			if way := upstream(next); way != nil {
				return append(way, node.Name)
			}
		}
		return nil
	}
	way := upstream(start)
	if way == nil {
		return ""
	}
	return strings.Join(slices.Concat(way, way[:1]), " "+arrow+" ")
}
