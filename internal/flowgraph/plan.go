package flowgraph

import (
	"errors"
	"maps"
	"os"
	"slices"

	"github.com/gr-undertone/undertone/internal/transport"
)

// Access is one way in which a block reaches outside its graph.
type Access struct {
	// User is a block or its port. Action is reads, writes, binds or connects.
	User, Action, Target string
}

// Plan lists the files and endpoints that a run would touch. A stage that reads what
// an earlier one writes is listed too, although it cannot be fully checked yet.
func (g *Graph) Plan() (plan []Access, _ error) {
	for index := range g.stages {
		stage, err := g.outline(index)
		if err != nil {
			return nil, err
		}
		for _, node := range stage.Nodes {
			plan = append(plan, node.accesses()...)
		}
	}
	return slices.DeleteFunc(plan, func(access Access) bool { return access.Target == os.DevNull }), nil
}

// FollowsEndpoint reports whether a sender outside this run can end a part of it.
func (g *Graph) FollowsEndpoint() (bool, error) {
	stage, err := g.outline(len(g.stages) - 1)
	return err == nil && slices.ContainsFunc(stage.Nodes, func(n *Node) bool { return n.Main() != nil && n.Main().OnEndpoint() }), err
}

// outline builds a stage whether or not its files exist yet.
func (g *Graph) outline(index int) (*Stage, error) {
	stage, err := g.build(index, filesToCome)
	if errors.Is(err, errNotYet) {
		stage, err = g.build(index, filesIgnored)
	}
	return stage, g.named(err)
}

func (n *Node) accesses() (accesses []Access) {
	fileAction := map[bool]string{false: "reads", true: "writes"}
	for _, port := range slices.Concat(n.Inputs, n.Outputs) {
		if endpoint, _ := transport.ParseEndpoint(port.Outside, port.IsOutput); port.OnEndpoint() {
			accesses = append(accesses, Access{port.String(), map[bool]string{false: "connects", true: "binds"}[endpoint.Bind], endpoint.String()})
		} else if port.Outside != "" {
			accesses = append(accesses, Access{port.String(), fileAction[port.IsOutput], port.Outside})
		}
	}
	for _, name := range slices.Sorted(maps.Keys(n.Settings)) {
		if param, _ := n.Spec.Param(name); namesFile(param, n.Settings[name]) {
			accesses = append(accesses, Access{n.Name, fileAction[n.Spec.Writes(param)], n.Settings[name]})
		}
	}
	return accesses
}
