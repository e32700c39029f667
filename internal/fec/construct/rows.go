package construct

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/gr-undertone/undertone/internal/fec/gf"
)

// exponents are the powers of alpha in one row.
type exponents []int

// missedErrors counts the errors of 2 bits and of 3 that a row fails to notice.
func missedErrors(field *gf.Field, row exponents) (pairs, triples int) {
	var singles, doubles [gf.MaxSize]int // errors so far, by their syndrome
	for _, exponent := range row {
		for bit := range field.Bits() {
			syndrome := field.Power(exponent + bit)
			pairs, triples = pairs+singles[syndrome], triples+doubles[syndrome]
			for other, count := range singles[:field.Size()] {
				doubles[uint8(other)^syndrome] += count
			}
			singles[syndrome]++
		}
	}
	return pairs, triples
}

// scored is a row and how bad its binary image is.
type scored struct {
	row  exponents
	cost int
}

func byCost(x, y scored) int { return cmp.Compare(x.cost, y.cost) }

const (
	// climbs is how many local searches goodRows makes, and shuffles how many orders it gives of each of the better half.
	climbs, shuffles = 16, 32
	climbWork        = 1 << 19
)

// goodRows is bestRows for rows of any width, by local search.
func goodRows(random *rand.Rand, field *gf.Field, width int) (rows []exponents) {
	order := field.Size() - 1
	cost := func(row exponents) int {
		pairs, triples := missedErrors(field, row)
		return pairs<<32 + triples
	}
	var found []scored
	for range climbs {
		row := make(exponents, width)
		for i := range row {
			row[i] = i * order / width // even steps miss no error of 2 bits, if any row does
		}
		least := cost(row)
		for range min(climbWork/(width*field.Bits()*field.Size()), 8*width*field.Bits()) {
			i := random.IntN(width)
			before := row[i]
			row[i] = random.IntN(order)
			if now := cost(row); now <= least {
				least = now
			} else {
				row[i] = before
			}
		}
		found = append(found, scored{row, least})
	}
	slices.SortStableFunc(found, byCost)
	for _, good := range found[:climbs/2] {
		for range shuffles {
			random.Shuffle(width, func(i, j int) { good.row[i], good.row[j] = good.row[j], good.row[i] })
			rows = append(rows, slices.Clone(good.row))
		}
	}
	return rows
}

// bestRows returns, in every order, the sets of 4 coefficients whose binary image
// has a distance of 3 and the fewest words at it (Poulliat, Fossorier and Declercq,
// "Design of non binary LDPC codes using their binary image: algebraic properties").
// Sets that differ only by a common factor count as one.
func bestRows(field *gf.Field, sets int) []exponents {
	var all []scored
	order := field.Size() - 1
	for a := 1; a < order; a++ {
		for b := 1; b < order; b++ {
			for c := 1; c < order; c++ {
				if row := (exponents{0, a, b, c}); apart(row, field.Bits(), order) {
					_, triples := missedErrors(field, row)
					all = append(all, scored{row, triples})
				}
			}
		}
	}
	slices.SortStableFunc(all, byCost)
	const orders = 4 * 3 * 2
	var rows []exponents
	for _, candidate := range all {
		if candidate.cost <= all[sets*orders-1].cost {
			rows = append(rows, candidate.row)
		}
	}
	return rows
}

// apart reports whether the row notices every error of 2 bits: no two of its exponents are closer than a symbol has bits.
func apart(row exponents, bits, order int) bool {
	for i, a := range row {
		for _, b := range row[:i] {
			if distance := max(a-b, b-a); min(distance, order-distance) < bits {
				return false
			}
		}
	}
	return true
}
