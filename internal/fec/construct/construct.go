// Package construct designs non-binary LDPC codes: the one of the n120 profile, and
// one for any field, length and rate. docs/coding.md and docs/design.md give the methods.
//
// The searches use only integers, so a seed gives the same code on every machine.
package construct

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gr-undertone/undertone/internal/fec/gf"
	"github.com/gr-undertone/undertone/internal/fec/nbldpc"
)

// Limits that keep a search to seconds.
const (
	MaxLength       = 4096
	MaxColumnDegree = 4
	MaxRowDegree    = 64
)

// Options describe the code to build.
type Options struct {
	FieldSize int
	// N and K count the symbols of a codeword and of a message.
	N, K int
	// ColumnDegree is the mean number of checks on a symbol, from 2 up; 0 chooses it.
	ColumnDegree float64
	Seed         uint64
}

// defaultColumnDegree lost about the fewest frames over CCSK. Where every column has
// two checks, a small field or a long code has more short cycles than it can cancel.
func defaultColumnDegree(fieldSize, n int) float64 {
	switch {
	case fieldSize <= 8:
		return 2.5
	case fieldSize == 16:
		return 2.3
	case fieldSize == 32 || n >= 4*fieldSize:
		return 2.15
	}
	return 2
}

// entries checks the options, and returns how many entries the matrix gets.
func (o Options) entries() (int, error) {
	checks := o.N - o.K
	switch {
	case o.N > MaxLength:
		return 0, fmt.Errorf("a code of %d symbols is longer than the limit of %d", o.N, MaxLength)
	case o.K < 1 || checks < 2:
		return 0, fmt.Errorf("a code of %d symbols cannot carry %d: it needs at least 1 for the message and 2 for checks", o.N, o.K)
	case o.ColumnDegree != 0 && !(o.ColumnDegree >= 2 && o.ColumnDegree <= float64(min(MaxColumnDegree, checks))):
		return 0, fmt.Errorf("with %d checks, the column degree must be from 2 to %d", checks, min(MaxColumnDegree, checks))
	}
	entries := int(math.Round(float64(o.N) * cmp.Or(o.ColumnDegree, min(defaultColumnDegree(o.FieldSize, o.N), float64(checks)))))
	if entries > MaxRowDegree*checks {
		return 0, fmt.Errorf("a rate of %d/%d needs more than the limit of %d symbols in a check", o.K, o.N, MaxRowDegree)
	}
	return entries, nil
}

// attempts bounds the search for full rank, which only the smallest codes and fields often lack.
const attempts = 20

// Build returns a code of full rank with few short cycles, whose message comes first.
func Build(options Options) (*nbldpc.Code, error) {
	field, err := gf.New(options.FieldSize)
	if err != nil {
		return nil, err
	}
	entries, err := options.entries()
	if err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(options.Seed, 2))
	for range attempts {
		t := newTanner(random, options.N, options.N-options.K, entries)
		t.untangle(random)
		code, err := nbldpc.NewCode(field, options.N, t.fill(random, field), nil)
		if err != nil {
			return nil, err
		}
		if code.K == options.K {
			return messageFirst(code)
		}
	}
	return nil, fmt.Errorf("found no matrix of full rank in %d attempts; try another seed or column degree", attempts)
}

// The work that the searches for coefficients and for the order of the columns may do, in steps of their inner loops.
const coefficientWork, orderWork = 1 << 26, 1 << 24

// fill chooses the coefficients and the order of the columns.
func (t *tanner) fill(random *rand.Rand, field *gf.Field) [][]nbldpc.Edge {
	// Only a cycle of columns with two checks can be a codeword by itself.
	var edges [][2]int
	for _, rows := range t.columns {
		if len(rows) == 2 {
			edges = append(edges, [2]int(rows))
		}
	}
	g, n := newGraph(len(t.rows), edges), len(t.columns)
	choices, byWidth, widest := make([][]exponents, len(t.rows)), map[int][]exponents{}, 0
	for vertex, row := range t.rows {
		if byWidth[len(row)] == nil {
			byWidth[len(row)] = goodRows(random, field, len(row))
		}
		choices[vertex], widest = byWidth[len(row)], max(widest, len(row))
	}
	steps := max(min(coefficientWork/(widest*widest*(field.Size()+climbs*shuffles/2)), 100*len(t.rows)), 3*len(t.rows))
	coefficients := cancelCycles(random, g, choices, field.Size()-1, g.cancellable(field.Size()), steps)

	order := random.Perm(n)
	if len(edges) == n {
		order = orderColumns(random, g, min(orderWork/(n*len(t.rows)), 100*n))
	}
	rows := make([][]nbldpc.Edge, len(t.rows))
	for position, column := range order {
		for _, vertex := range t.columns[column] {
			// The light columns come first, so a row's columns in order start with its arcs.
			place := slices.Index(slices.Sorted(slices.Values(t.rows[vertex])), column)
			rows[vertex] = append(rows[vertex], nbldpc.Edge{Column: position, Coefficient: field.Power(coefficients[vertex][place])})
		}
	}
	return rows
}

// cancellable returns the length up to which the coefficients should try to cancel cycles: the
// first with many more than there is freedom for, unless listing them would take too long.
func (g *graph) cancellable(fieldSize int) (longest int) {
	const mostWalks, longestListed = 1 << 24, 64
	// walks[v][place] counts those that reach v by that arc and never turn straight back.
	walks, next := make([][]int, len(g.arcs)), make([][]int, len(g.arcs))
	for v, arcs := range g.arcs {
		walks[v], next[v] = slices.Repeat([]int{1}, len(arcs)), make([]int, len(arcs))
	}
	for longest = 1; longest < min(longestListed, len(g.arcs)); longest++ {
		total := 0
		for v, arcs := range g.arcs {
			arriving := 0
			for _, count := range walks[v] {
				arriving += count
			}
			for place, a := range arcs {
				next[a.to][a.back] = arriving - walks[v][place]
				total += arriving - walks[v][place]
			}
		}
		// About one walk in 2E closes, and a cycle is 2L walks.
		if cycles := total / (1 + 4*len(g.edges)*(longest+1)); total > mostWalks || cycles > len(g.edges)*fieldSize {
			break
		}
		walks, next = next, walks
	}
	return max(longest, 2)
}

// messageFirst moves the message's columns to the front, and keeps their order.
func messageFirst(code *nbldpc.Code) (*nbldpc.Code, error) {
	positions, parity := make([]int, code.N), code.K
	for column := range positions {
		var inMessage bool
		if positions[column], inMessage = slices.BinarySearch(code.MessagePositions, column); !inMessage {
			positions[column] = parity
			parity++
		}
	}
	for _, row := range code.Rows {
		for i := range row {
			row[i].Column = positions[row[i].Column]
		}
	}
	return nbldpc.NewCode(code.Field, code.N, sortRows(code.Rows), nil)
}

func sortRows(rows [][]nbldpc.Edge) [][]nbldpc.Edge {
	for _, row := range rows {
		slices.SortFunc(row, func(a, b nbldpc.Edge) int { return cmp.Compare(a.Column, b.Column) })
	}
	return rows
}
