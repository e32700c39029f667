package construct

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// tanner says where a matrix is not zero: the rows of each column, and the columns of each row.
type tanner struct {
	columns, rows [][]int

	// A walk's weight starts at 1 << span, and loses fade bits with each column that it passes.
	span, fade int
	// reach sums the weights of the walks from one end of an entry, by the row where they end.
	reach   []int
	touched []int
	work    int
}

// newTanner spreads the entries evenly over the columns, the lighter ones first, and over the rows.
func newTanner(random *rand.Rand, n, checks, entries int) *tanner {
	t := &tanner{columns: make([][]int, n), rows: make([][]int, checks), reach: make([]int, checks)}
	row := 0
	for column := range t.columns {
		for range (entries + column) / n {
			t.columns[column], t.rows[row] = append(t.columns[column], row), append(t.rows[row], column)
			row = (row + 1) % checks
		}
	}
	for range 8 * entries {
		t.swap(t.randomEntry(random), t.randomEntry(random))
	}
	return t
}

// entry is a place in the matrix.
type entry struct{ column, row int }

func (t *tanner) randomEntry(random *rand.Rand) entry {
	column := random.IntN(len(t.columns))
	return entry{column, t.columns[column][random.IntN(len(t.columns[column]))]}
}

// swap gives each of two entries the other's row, unless its column has that row already.
func (t *tanner) swap(a, b entry) (done bool) {
	if slices.Contains(t.columns[a.column], b.row) || slices.Contains(t.columns[b.column], a.row) {
		return false
	}
	replace := func(list []int, old, new int) { list[slices.Index(list, old)] = new }
	replace(t.columns[a.column], a.row, b.row)
	replace(t.columns[b.column], b.row, a.row)
	replace(t.rows[a.row], a.column, b.column)
	replace(t.rows[b.row], b.column, a.column)
	return true
}

// untangleWork is how many rows the walks may visit, before the sweep that is the last.
const untangleWork = 1 << 25

// untangle swaps entries wherever that lightens the cycles through them. Swaps keep every degree.
func (t *tanner) untangle(random *rand.Rand) {
	entries, branches := 0, 0
	for _, rows := range t.columns {
		for _, row := range rows {
			entries, branches = entries+1, branches+(len(rows)-1)*(len(t.rows[row])-1)
		}
	}
	// Weights must fade faster than walks multiply, and walks from the two ends must be long enough to meet.
	t.fade = bits.Len(uint(branches/entries)) + 1
	// Short walks are cheap, and rid even a long code of its shortest cycles.
	t.span = t.fade
	for walks := 256 * branches / entries; walks < 256*4*int(math.Sqrt(float64(len(t.rows)))) && t.span+t.fade <= maxSpan; walks = walks * branches / entries {
		t.improve(random, 4, untangleWork/4)
		t.span += t.fade
	}
	t.improve(random, 400, untangleWork)
}

// improve tries a swap for each entry that is on a cycle, in each of some sweeps.
func (t *tanner) improve(random *rand.Rand, sweeps, work int) {
	for t.work = 0; sweeps > 0 && t.work < work; sweeps-- {
		for column, rows := range t.columns {
			for _, row := range rows {
				a, b := entry{column, row}, t.randomEntry(random)
				before := t.tangle(a)
				if before == 0 {
					continue
				}
				if before += t.tangle(b); !t.swap(a, b) {
					continue
				}
				if a.row, b.row = b.row, a.row; t.tangle(a)+t.tangle(b) > before {
					t.swap(a, b)
				}
			}
		}
	}
}

// maxSpan keeps the product of two weights, summed over all walks, within an integer.
const maxSpan = 24

// tangle weighs the cycles through an entry, by where walks from its row meet walks from its column.
func (t *tanner) tangle(e entry) (weight int) {
	t.walk(e, e.row, e.column, t.span, func(row, bits int) {
		t.reach[row] += 1 << bits
		t.touched = append(t.touched, row)
	})
	for _, row := range t.columns[e.column] {
		if row != e.row {
			t.walk(e, row, e.column, t.span, func(row, bits int) { weight += t.reach[row] << bits })
		}
	}
	for _, row := range t.touched {
		t.reach[row] = 0
	}
	t.touched = t.touched[:0]
	// A column with more checks takes part in fewer light codewords.
	return weight >> (len(t.columns[e.column]) - 2)
}

// walk visits a row, which it has reached through a column, and goes on without turning back or using the entry's column.
func (t *tanner) walk(e entry, row, through, bits int, visit func(row, bits int)) {
	t.work++
	visit(row, bits)
	if bits < t.fade {
		return
	}
	for _, column := range t.rows[row] {
		if column == through || column == e.column {
			continue
		}
		for _, next := range t.columns[column] {
			if next != row {
				t.walk(e, next, column, max(bits-t.fade-(len(t.columns[column])-2), 0), visit)
			}
		}
	}
}
