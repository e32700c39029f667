package flowgraph

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/flowgraph/expect"
)

// builder makes one stage from its text.
type builder struct {
	*Graph
	stage      Stage
	index      int
	policy     filePolicy
	files      []fileLink
	recordings map[*Port]expect.Recording
}

// fileLink is an output's connection to a file. A port has one target, so all but a lone one need a sink.
type fileLink struct {
	port    *Port
	path    value
	options map[string]string
}

func (g *Graph) build(index int, policy filePolicy) (*Stage, error) {
	b := &builder{Graph: g, index: index, policy: policy, recordings: map[*Port]expect.Recording{}}
	text := g.stages[index]
	for _, declared := range text.nodes {
		node, err := declared.instantiate(b.policyFor(declared))
		if err != nil {
			return nil, err
		}
		b.stage.Nodes = append(b.stage.Nodes, node)
	}
	for _, connection := range text.connections {
		if err := b.readConnection(connection); err != nil {
			return nil, err
		}
	}
	for _, expectation := range text.expectations {
		if err := b.readExpectation(expectation); err != nil {
			return nil, err
		}
	}
	for _, step := range []func() error{b.attachFiles, b.checkPorts, b.checkTargets, b.checkCycles} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	b.choosePolicies()
	return &b.stage, b.keepShare()
}

func (b *builder) policyFor(node *Node) filePolicy {
	if b.isHere(node) {
		return b.policy
	}
	return filesIgnored
}

// ports returns every input and output.
func (b *builder) ports() (ports []*Port) {
	for _, node := range b.stage.Nodes {
		ports = append(append(ports, node.Inputs...), node.Outputs...)
	}
	return ports
}

// record has a test keep all that an output emits.
func (b *builder) record(port *Port, place value) (expect.Recording, error) {
	recording, known := b.recordings[port]
	if known {
		return recording, nil
	}
	recording = expect.Recording{Name: port.String(), Type: port.Type, Width: port.Length}
	if b.options.Testing {
		folder, err := b.private("recordings")
		if err != nil {
			return recording, err
		}
		recording.Path = filepath.Join(folder, fmt.Sprintf("%d-%d", b.index, len(b.recordings)))
		b.files = append(b.files, fileLink{port, value{text: recording.Path, line: place.line}, map[string]string{onFullOption: "block"}})
	}
	b.recordings[port], port.Watched = recording, true
	return recording, nil
}

func (b *builder) attachFiles() error {
	links := map[*Port]int{}
	for _, link := range b.files {
		links[link.port]++
	}
	for _, link := range b.files {
		_, formatIsTaken := link.port.Node.Spec.Param(formatOption)
		if links[link.port] == 1 && !link.port.Connected() && !(formatIsTaken && link.options[formatOption] != "") {
			link.port.Outside, link.port.Options, link.port.link = link.path.text, link.options, link.path
		} else if err := b.addSink(link); err != nil {
			return err
		}
	}
	for port := range b.recordings {
		if !port.Connected() && !port.Optional {
			port.Outside = os.DevNull // only a test reads it
		}
	}
	return nil
}

func (b *builder) addSink(link fileLink) (err error) {
	if len(b.stage.Nodes) >= maxBlocks {
		return tooManyBlocks(link.path)
	}
	sink := Node{Name: link.port.String() + " recorder", Added: true, host: link.port.Node.host, declared: link.path, Settings: map[string]string{PathParam: link.path.text}}
	kind := "frame-sink"
	if link.port.Type.IsStream() {
		kind, sink.Settings["width"], sink.Settings[formatOption] = "file-sink", strconv.Itoa(link.port.Length), link.options[formatOption]
	}
	if sink.Spec, err = blocks.Lookup(kind); err != nil {
		return err
	}
	if n := len(link.port.Readers); n > 0 && link.port.Readers[n-1].Node.Added {
		sink.Name += " " + strconv.Itoa(n)
	}
	node, err := sink.instantiate(filesNeeded)
	if err != nil {
		return err
	}
	b.stage.Nodes = append(b.stage.Nodes, node)
	options := map[string]string{}
	if policy := link.options[onFullOption]; policy != "" {
		options[onFullOption] = policy
	}
	return join(link.port, node.Main(), link.path, options)
}

// choosePolicies settles who waits and who drops. Inside a graph it is always
// the reader that drops, because a writer that drops can also lose its end marker.
func (b *builder) choosePolicies() {
	for _, port := range b.ports() {
		drops := b.live
		switch {
		case port.Writer != nil:
			drops = drops || (port.Writer.Optional && !b.options.Testing) || closesFrameLoop(port)
			if key := port.Writer.Options[keyOption]; key != "" {
				port.Options[keyOption] = key
			}
		case port.IsOutput && (port.OnEndpoint() || len(port.Readers) > 0):
			drops = port.OnEndpoint() && (drops || port.Optional)
			outsiders, err := strconv.Atoi(port.Options[subscribersOption])
			if err != nil && port.OnEndpoint() && !drops {
				outsiders = 1
			}
			port.Options[subscribersOption] = strconv.Itoa(outsiders + len(port.Readers))
			drops = drops && !(b.options.Testing && port.Watched)
		case !port.OnEndpoint():
			continue
		}
		if port.Options[onFullOption] == "" {
			port.Options[onFullOption] = map[bool]string{true: "drop", false: "block"}[drops]
		}
	}
}
