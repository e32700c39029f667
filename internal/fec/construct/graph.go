package construct

import (
	"math/rand/v2"
	"slices"
)

// degree is the number of symbols in a check of n120.
const degree = 4

// graph has a vertex for each check, and an edge for each symbol between its two checks.
type graph struct {
	edges [][2]int
	arcs  [][]arc
	// parents is scratch space.
	parents []int
}

// arc is an edge as one of its ends sees it; back is its place among the arcs of the other end.
type arc struct{ to, edge, back int }

func newGraph(vertices int, edges [][2]int) *graph {
	g := &graph{arcs: make([][]arc, vertices), parents: make([]int, vertices)}
	g.connect(edges)
	return g
}

func (g *graph) connect(edges [][2]int) {
	g.edges = edges
	for v := range g.arcs {
		g.arcs[v] = g.arcs[v][:0]
	}
	for e, ends := range edges {
		a, b := ends[0], ends[1]
		placeA, placeB := len(g.arcs[a]), len(g.arcs[b])
		g.arcs[a] = append(g.arcs[a], arc{b, e, placeB})
		g.arcs[b] = append(g.arcs[b], arc{a, e, placeA})
	}
}

// path is a walk, among at most 64 vertices, that meets none twice. inner has a bit for each vertex between its ends.
type path struct {
	length int
	inner  uint64
}

// pathsFrom lists, for each vertex, the paths to it from start of up to longest edges. It reuses paths.
func (g *graph) pathsFrom(paths [][]path, start, longest int) {
	for v := range paths {
		paths[v] = paths[v][:0]
	}
	var extend func(at int, so path)
	extend = func(at int, so path) {
		so.length++
		for _, a := range g.arcs[at] {
			if a.to == start || so.inner>>a.to&1 != 0 {
				continue
			}
			paths[a.to] = append(paths[a.to], so)
			if so.length < longest {
				extend(a.to, path{so.length, so.inner | 1<<a.to})
			}
		}
	}
	extend(start, path{})
}

// census counts subgraphs by their number of edges.
type census struct {
	// cycles count once for each ordered pair of vertices that are half the way round from each other.
	cycles [3*maxPath + 1]int
	// thetas are three separate paths between two vertices. They count once for each end.
	thetas [3*maxPath + 1]int
}

// maxPath is the longest path in a theta of up to 11 edges, at a girth of 6.
const maxPath = 5

// add counts what starts at one vertex, from its paths.
func (c *census) add(paths [][]path) {
	for _, list := range paths {
		for i, a := range list {
			for j, b := range list[:i] {
				if a.inner&b.inner != 0 {
					continue
				}
				if a.length == b.length {
					c.cycles[a.length+b.length] += 2
				} else if difference := a.length - b.length; difference*difference == 1 {
					c.cycles[a.length+b.length]++
				}
				for _, third := range list[:j] {
					if third.inner&(a.inner|b.inner) == 0 {
						c.thetas[a.length+b.length+third.length]++
					}
				}
			}
		}
	}
}

// harm weighs a codeword of that many symbols: near the operating point, each
// symbol fewer makes it about 8 times as likely to be mistaken for the one sent.
func harm(symbols int) int { return 1 << (3 * (longestCounted + 1 - symbols)) }

const longestCounted = 11

// lift is a small graph whose edges each have a rotation. It stands for a large
// one with several copies of every vertex, which the rotations join.
type lift struct {
	copies    int
	ends      []int // two for each edge
	rotations []int

	graph *graph
	paths [][]path
}

// cost builds the large graph and weighs its short cycles and its thetas.
func (l *lift) cost() int {
	const unusable = 1 << 50
	edges := l.graph.edges[:0]
	for e, rotation := range l.rotations {
		a, b := l.ends[2*e], l.ends[2*e+1]
		if a == b && rotation == 0 {
			return unusable
		}
		for i := range l.copies {
			edges = append(edges, [2]int{a*l.copies + i, b*l.copies + (i+rotation)%l.copies})
		}
	}
	l.graph.connect(edges)
	var c census
	for start := 0; start < len(l.paths); start += l.copies { // all copies look alike
		l.graph.pathsFrom(l.paths, start, maxPath)
		c.add(l.paths)
	}
	cost := 0
	for length := 2; length <= longestCounted; length++ {
		cost += c.thetas[length] * harm(length)
		if length < 6 {
			cost += c.cycles[length] * harm(length+1)
		}
	}
	return cost
}

// searchGraph returns a graph with few short cycles. Among graphs with a
// rotational symmetry the search is small enough to find very good ones.
func searchGraph(random *rand.Rand, vertices, copies, steps int) *graph {
	l := &lift{copies: copies, graph: newGraph(vertices, nil), paths: make([][]path, vertices)}
	for _, end := range random.Perm(vertices / copies * degree) {
		l.ends = append(l.ends, end/degree)
	}
	l.rotations = make([]int, len(l.ends)/2)
	for e := range l.rotations {
		l.rotations[e] = 1 + random.IntN(copies-1)
	}
	current := l.cost()
	best, bestEdges := current, slices.Clone(l.graph.edges)
	for range steps {
		ends, rotations := slices.Clone(l.ends), slices.Clone(l.rotations)
		i, j := random.IntN(len(ends)), random.IntN(len(ends))
		l.rotations[i/2] = random.IntN(copies)
		if random.IntN(2) == 0 {
			l.ends[i], l.ends[j], l.rotations[j/2] = ends[j], ends[i], random.IntN(copies)
		}
		// A step uphill is sometimes taken, to leave a local minimum.
		if cost := l.cost(); cost <= current+current>>random.IntN(12) {
			current = cost
		} else {
			l.ends, l.rotations = ends, rotations
		}
		if current < best {
			best, bestEdges = current, slices.Clone(l.graph.edges)
		}
	}
	return newGraph(vertices, bestEdges)
}
