package construct

import (
	"github.com/gr-undertone/undertone/internal/fec/nbldpc"
)

// properties are what a code's matrix alone says about it. Arrays are by number of symbols.
type properties struct {
	cycles, cyclesWithCodewords, thetas [longestCounted + 1]int
	// burst is the longest run of erased symbols that BP recovers anywhere in the frame.
	burst int
}

func examine(code *nbldpc.Code) (p properties) {
	edges, coefficients := make([][2]int, code.N), map[[2]int]uint8{}
	for vertex, row := range code.Rows {
		for _, edge := range row {
			edges[edge.Column] = [2]int{edges[edge.Column][1], vertex}
			coefficients[[2]int{vertex, edge.Column}] = edge.Coefficient
		}
	}
	g := newGraph(len(code.Rows), edges)
	for _, cycle := range g.cycles(longestCounted) {
		in, out := uint8(1), uint8(1)
		for _, t := range cycle {
			in = code.Field.Mul(in, coefficients[[2]int{t.vertex, g.arcs[t.vertex][t.in].edge}])
			out = code.Field.Mul(out, coefficients[[2]int{t.vertex, g.arcs[t.vertex][t.out].edge}])
		}
		p.cycles[len(cycle)]++
		if in == out {
			p.cyclesWithCodewords[len(cycle)]++
		}
	}
	var c census
	paths := make([][]path, len(g.arcs))
	for vertex := range paths {
		g.pathsFrom(paths, vertex, maxPath)
		c.add(paths)
	}
	for size := range p.thetas {
		p.thetas[size] = c.thetas[size] / 2
	}
	p.burst = code.N
	var tail []int
	for start := code.N - 1; start >= 0; start-- {
		tail = append([]int{start}, tail...)
		if run := g.forest(tail); run < len(tail) {
			p.burst = min(p.burst, run)
		}
	}
	return p
}
