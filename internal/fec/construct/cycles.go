package construct

import "math/rand/v2"

// turn is a cycle's passage through a vertex, by the places of its two edges there.
type turn struct{ vertex, in, out int }

// cycles lists every cycle of up to longest edges, once.
func (g *graph) cycles(longest int) (all [][]turn) {
	var turns []turn
	var extend func(at, in int, visited uint64)
	extend = func(at, in int, visited uint64) {
		for out, a := range g.arcs[at] {
			turns = append(turns, turn{at, in, out})
			switch first := turns[0]; {
			case out == in:
			case a.to == first.vertex && a.back > first.out: // in one direction only
				first.in = a.back
				all = append(all, append([]turn{first}, turns[1:]...))
			case a.to > first.vertex && visited>>a.to&1 == 0 && len(turns) < longest:
				extend(a.to, a.back, visited|1<<a.to)
			}
			turns = turns[:len(turns)-1]
		}
	}
	for start := range g.arcs {
		extend(start, -1, 0)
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
	byRatio := make([]int, degree*degree*c.order)
	for _, p := range c.passages[vertex] {
		fatal := (c.ratio(c.rows[vertex], p.in, p.out) + c.order - c.gains[p.cycle]) % c.order
		byRatio[(p.in*degree+p.out)*c.order+fatal] += p.harm
	}
	harms := make([]int, len(choices))
	for i, row := range choices {
		for pair := range degree * degree {
			harms[i] += byRatio[pair*c.order+c.ratio(row, pair/degree, pair%degree)]
		}
	}
	return harms
}

// cancelCycles returns a row for each vertex, in the order of its arcs.
func cancelCycles(random *rand.Rand, g *graph, choices []exponents, order, longest, steps int) []exponents {
	cycles := g.cycles(longest)
	c := &canceller{order: order, rows: make([]exponents, len(g.arcs)), gains: make([]int, len(cycles)), passages: make([][]passage, len(g.arcs))}
	for i, cycle := range cycles {
		for _, t := range cycle {
			c.passages[t.vertex] = append(c.passages[t.vertex], passage{i, t.in, t.out, harm(len(cycle))})
		}
	}
	for vertex := range c.rows {
		c.set(vertex, choices[random.IntN(len(choices))])
	}
	for step := range steps {
		// Noise, which fades to nothing, lets the search leave local minima.
		noise := 1 + 4*harm(longest)*(steps-step)/steps
		vertex, best, least := random.IntN(len(c.rows)), 0, 0
		for i, harm := range c.harms(vertex, choices) {
			if harm += random.IntN(noise); i == 0 || harm < least {
				best, least = i, harm
			}
		}
		c.set(vertex, choices[best])
	}
	return c.rows
}
