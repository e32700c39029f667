// Package flowgraph reads a YAML flowgraph and checks it against the blocks'
// declarations. Package launch runs the result, and package expect judges it.
package flowgraph

import (
	"strconv"
	"time"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/flowgraph/expect"
	"github.com/gr-undertone/undertone/internal/transport"
)

// Version is the newest version of the format that this build reads.
const Version = 1

// Standard names standard input or output.
const Standard = "-"

// Stage is a set of blocks that run together.
type Stage struct {
	Nodes        []*Node
	Expectations []expect.Expectation
}

// Node is one block of a graph.
type Node struct {
	Name     string
	Spec     *blocks.Spec
	Settings map[string]string
	// InputTimeout is nil where the graph leaves it open.
	InputTimeout    *time.Duration
	Inputs, Outputs []*Port
	// Added marks a sink that records a port, and that the file does not name.
	Added bool

	host *host // nil in a graph without hosts
	// lengthsUnknown marks a block whose vector lengths may depend on files that are not here.
	lengthsUnknown bool
	declared       value
	origins        map[string]value
	delay          int
}

// Port is a node's input or output, with what it leads to.
type Port struct {
	blocks.BoundPort
	Node     *Node
	IsOutput bool
	// Outside is an endpoint, a file or Standard.
	Outside string
	// Options are the port options of the block's command, such as on-full.
	Options map[string]string
	// Writer feeds an input, and Readers are fed by an output.
	Writer  *Port
	Readers []*Port
	// Watched marks an output that an expectation names, whether or not this run is a test.
	Watched bool

	link value
}

func (p *Port) String() string { return p.Node.Name + "." + p.Name }

// Connected reports whether the port leads anywhere.
func (p *Port) Connected() bool { return p.Outside != "" || p.Writer != nil || len(p.Readers) > 0 }

// OnEndpoint reports whether the port is tied to an endpoint outside the graph.
func (p *Port) OnEndpoint() bool { return transport.IsEndpoint(p.Outside) }

// WaitsOnOutside reports whether a peer outside the graph can hold up the port's block.
func (p *Port) WaitsOnOutside() bool {
	if p.IsOutput {
		return p.OnEndpoint() && (p.Options[onFullOption] != "drop" || p.Options[subscribersOption] != strconv.Itoa(len(p.Readers)))
	}
	return p.OnEndpoint() && holdsUp(p)
}

// Main returns the input whose end ends the block, or nil for a source.
func (n *Node) Main() *Port {
	if len(n.Spec.Inputs) == 0 {
		return nil
	}
	return n.Inputs[0]
}

// PathParam is the parameter that names a source's or a sink's file.
const PathParam = "path"

// ReadsStandardInput reports whether the block is a source whose file is Standard.
func (n *Node) ReadsStandardInput() bool { return n.Main() == nil && n.Settings[PathParam] == Standard }
