package construct

import "math/rand/v2"

// forest returns how many of the edges, from the first, close no cycle. A
// decoder recovers that run of symbols even if it is wiped out.
func (g *graph) forest(edges []int) int {
	parents := g.parents // each plus 1; 0 marks a root
	clear(parents)
	root := func(v int) int {
		for parents[v] != 0 {
			v = parents[v] - 1
		}
		return v
	}
	for i, e := range edges {
		a, b := root(g.edges[e][0]), root(g.edges[e][1])
		if a == b {
			return i
		}
		parents[a] = b + 1
	}
	return len(edges)
}

// burstCost is low where long runs of symbols can be recovered, wherever they start.
func (g *graph) burstCost(order []int) (cost int) {
	checks := len(g.arcs)
	for start := range order {
		run := order[start:min(start+checks-1, len(order))]
		short := len(run) - g.forest(run)
		cost += short * short * short
		if start == len(order)-(checks-1) {
			cost += short << 16 // with a spanning tree at the end, the message can come first
		}
	}
	return cost
}

// orderColumns returns the edges in the order in which their symbols are sent.
func orderColumns(random *rand.Rand, g *graph, steps int) []int {
	order := random.Perm(len(g.edges))
	current := g.burstCost(order)
	for range steps {
		i, j := random.IntN(len(order)), random.IntN(len(order))
		order[i], order[j] = order[j], order[i]
		if cost := g.burstCost(order); cost <= current {
			current = cost
		} else {
			order[i], order[j] = order[j], order[i]
		}
	}
	return order
}
