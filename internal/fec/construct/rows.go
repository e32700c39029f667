package construct

import (
	"cmp"
	"slices"

	"github.com/gr-undertone/undertone/internal/fec/gf"
)

// exponents are the powers of alpha in one row.
type exponents [degree]int

// binaryTriples counts the 3-bit errors that a row fails to notice. It returns
// false if the row misses an error of 2 bits.
func binaryTriples(field *gf.Field, row exponents) (count int, ok bool) {
	var seen [gf.MaxSize]bool
	var space [degree * 8]uint8
	syndromes := space[:0]
	for _, exponent := range row {
		for bit := range field.Bits() {
			syndrome := field.Power(exponent + bit)
			if seen[syndrome] {
				return 0, false
			}
			seen[syndrome], syndromes = true, append(syndromes, syndrome)
		}
	}
	for i, a := range syndromes {
		for _, b := range syndromes[:i] {
			if seen[a^b] {
				count++
			}
		}
	}
	return count / 3, true
}

// bestRows returns, in every order, the sets of coefficients whose binary image
// has a distance of 3 and the fewest words at it (Poulliat, Fossorier and Declercq,
// "Design of non binary LDPC codes using their binary image: algebraic properties").
// Sets that differ only by a common factor count as one.
func bestRows(field *gf.Field, sets int) []exponents {
	type scored struct {
		row     exponents
		triples int
	}
	var all []scored
	order := field.Size() - 1
	for a := 1; a < order; a++ {
		for b := 1; b < order; b++ {
			for c := 1; c < order; c++ {
				if triples, ok := binaryTriples(field, exponents{0, a, b, c}); ok {
					all = append(all, scored{exponents{0, a, b, c}, triples})
				}
			}
		}
	}
	slices.SortStableFunc(all, func(x, y scored) int { return cmp.Compare(x.triples, y.triples) })
	const orders = 4 * 3 * 2
	var rows []exponents
	for _, candidate := range all {
		if candidate.triples <= all[sets*orders-1].triples {
			rows = append(rows, candidate.row)
		}
	}
	return rows
}
