package construct

import "math/rand/v2"

// turn is a cycle's passage through a vertex, by the places of its two edges there.
type turn struct{ vertex, in, out int }

// cycles lists every cycle of up to longest edges, once.
func (g *graph) cycles(longest int) (all [][]turn) {
	var turns []turn
	visited := make([]bool, len(g.arcs))
	var extend func(at, in int)
	extend = func(at, in int) {
		visited[at] = true
		for out, a := range g.arcs[at] {
			turns = append(turns, turn{at, in, out})
			switch first := turns[0]; {
			case out == in:
			case a.to == first.vertex && a.back > first.out: // in one direction only
				first.in = a.back
				all = append(all, append([]turn{first}, turns[1:]...))
			case a.to > first.vertex && !visited[a.to] && len(turns) < longest:
				extend(a.to, a.back)
			}
			turns = turns[:len(turns)-1]
		}
		visited[at] = false
	}
	for start := range g.arcs {
		extend(start, -1)
	}
	return all
}

// canceller chooses each row's coefficients so that short cycles carry no
// codeword. A cycle carries one where its gain, the product over its turns of
// the one coefficient divided by the other, is 1.
type canceller struct {
	order int // of alpha
	rows  []exponents
	// gains holds each cycle's gain as a power of alpha.
	gains    []int
	passages [][]passage
	// byRatio is scratch space, left at 0.
	byRatio []int
}

type passage struct{ cycle, in, out, harm int }

func (c *canceller) ratio(row exponents, in, out int) int {
	if difference := row[in] - row[out]; difference >= 0 {
		return difference
	}
	return row[in] - row[out] + c.order
}

func (c *canceller) set(vertex int, row exponents) {
	for _, p := range c.passages[vertex] {
		c.gains[p.cycle] = (c.gains[p.cycle] + c.order - c.ratio(c.rows[vertex], p.in, p.out) + c.ratio(row, p.in, p.out)) % c.order
	}
	c.rows[vertex] = row
}

// harms returns the harm that the cycles through a vertex would do with each choice of its row.
func (c *canceller) harms(vertex int, choices []exponents) []int {
	width, harms := len(choices[0]), make([]int, len(choices))
	for _, p := range c.passages[vertex] {
		fatal := (c.ratio(c.rows[vertex], p.in, p.out) + c.order - c.gains[p.cycle]) % c.order
		c.byRatio[(p.in*width+p.out)*c.order+fatal] += p.harm
	}
	for in := range width {
		for out := range width {
			byRatio := c.byRatio[(in*width+out)*c.order:][:c.order]
			for i, row := range choices {
				harms[i] += byRatio[c.ratio(row, in, out)]
			}
			clear(byRatio)
		}
	}
	return harms
}

// cancelCycles returns, for each vertex, one of its choices of a row, which starts with the places of its arcs.
func cancelCycles(random *rand.Rand, g *graph, choices [][]exponents, order, longest, steps int) []exponents {
	cycles, widest := g.cycles(longest), 0
	c := &canceller{order: order, rows: make([]exponents, len(g.arcs)), gains: make([]int, len(cycles)), passages: make([][]passage, len(g.arcs))}
	weigh := func(length int) int { return harm(max(length-longest+longestCancelled, 0)) }
	for i, cycle := range cycles {
		for _, t := range cycle {
			c.passages[t.vertex] = append(c.passages[t.vertex], passage{i, t.in, t.out, weigh(len(cycle))})
		}
	}
	for vertex, own := range choices {
		c.rows[vertex], widest = make(exponents, len(own[0])), max(widest, len(own[0]))
		c.set(vertex, own[random.IntN(len(own))])
	}
	c.byRatio = make([]int, widest*widest*order)
	for step := range steps {
		// Noise, which fades to nothing, lets the search leave local minima.
		noise := 1 + 4*weigh(longest)*(steps-step)/steps
		vertex, best, least := random.IntN(len(c.rows)), 0, 0
		for i, harm := range c.harms(vertex, choices[vertex]) {
			if harm += random.IntN(noise); i == 0 || harm < least {
				best, least = i, harm
			}
		}
		c.set(vertex, choices[vertex][best])
	}
	return c.rows
}
