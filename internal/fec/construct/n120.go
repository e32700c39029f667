package construct

import (
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/gr-undertone/undertone/internal/fec/gf"
	"github.com/gr-undertone/undertone/internal/fec/nbldpc"
)

// The n120 profile has 120 symbols of GF(64), each in 2 of 60 checks on 4.
const (
	fieldSize = 64
	checks    = 60
	symbols   = checks * degree / 2

	// symmetry gave the fewest short cycles of the divisors of 60 from 4 to 30.
	symmetry = 15
	// rowSets is how many sets of coefficients the rows choose from.
	rowSets = 8
	// longestCancelled is the longest cycle that the coefficients try to keep free of codewords.
	longestCancelled = 10

	graphSteps, coefficientSteps, orderSteps = 10000, 20000, 20000
)

// Code returns one candidate for n120, from a search that is made for that size.
// Its message is in the first 60 positions.
func Code(seed uint64) (*nbldpc.Code, error) {
	field, err := gf.New(fieldSize)
	if err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(seed, 1))
	g := searchGraph(random, checks, symmetry, graphSteps)
	choices := slices.Repeat([][]exponents{bestRows(field, rowSets)}, checks)
	coefficients := cancelCycles(random, g, choices, fieldSize-1, longestCancelled, coefficientSteps)
	order := orderColumns(random, g, orderSteps)

	rows := make([][]nbldpc.Edge, checks)
	for vertex, arcs := range g.arcs {
		for place, a := range arcs {
			rows[vertex] = append(rows[vertex], nbldpc.Edge{Column: slices.Index(order, a.edge), Coefficient: field.Power(coefficients[vertex][place])})
		}
	}
	code, err := nbldpc.NewCode(field, symbols, sortRows(rows), nil)
	if err == nil && (code.K != symbols-checks || code.MessagePositions[code.K-1] != code.K-1) {
		return nil, errors.New("the last 60 columns do not have full rank")
	}
	return code, err
}
