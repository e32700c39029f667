package nbldpc

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gr-undertone/undertone/internal/fec/gf"
)

// ParseMatrix reads a matrix in the KN, the full Kaiserslautern alist or the
// UBS form, which docs/coding.md describes. No file says which it is, but in all except
// tiny matrices only one reading agrees with the degrees that it lists.
func ParseMatrix(text []byte) (*Code, error) {
	header := &matrixReader{numbers: newNumbers(text)}
	var sizes [3]number
	for i := range sizes {
		if header.numbers.ended() {
			return nil, errors.New("it does not start with the numbers of columns and rows and the field size")
		}
		if header.take("", math.MinInt, math.MaxInt); header.err != nil {
			return nil, header.err
		}
		sizes[i] = header.last
	}
	n, m := sizes[0].value, sizes[1].value
	if err := checkSize(n, m); err != nil {
		return nil, sizes[0].errorf("%w", err)
	}
	field, err := gf.New(sizes[2].value)
	if err != nil {
		return nil, sizes[2].errorf("%w", err)
	}
	var furthest, found *matrixReader
	for _, form := range forms {
		for _, maxima := range []bool{false, true} {
			r := &matrixReader{form: form, field: field, numbers: header.numbers, last: header.last, next: 3}
			switch r.read(n, m, maxima); {
			case r.err != nil:
				if furthest == nil || r.next > furthest.next {
					furthest = r
				}
			case found == nil:
				found = r
			case found.wrapped && !slices.EqualFunc(r.rows, found.rows, slices.Equal):
				return nil, fmt.Errorf("it reads in two ways, as %s and as %s; write it as KN, with each row on one line", found.name, r.name)
			}
		}
	}
	if found == nil {
		return nil, furthest.err
	}
	return NewCode(field, n, found.rows, nil)
}

// form is a way to write what follows the degrees.
type form struct {
	name     string
	readRows func(*matrixReader)
}

var forms = []form{{"KN", (*matrixReader).kn}, {"UBS", (*matrixReader).ubs}, {"alist", (*matrixReader).alist}}

// FormatMatrix writes the matrix in the KN form.
func FormatMatrix(code *Code) []byte {
	text := fmt.Appendf(nil, "%d %d %d\n", code.N, len(code.Rows), code.Field.Size())
	line := func(numbers []int) { text = fmt.Appendln(text, strings.Trim(fmt.Sprint(numbers), "[]")) }
	columnDegrees, rowDegrees := code.Degrees()
	line(columnDegrees)
	line(rowDegrees)
	for _, row := range code.Rows {
		var pairs []int
		for _, edge := range row {
			pairs = append(pairs, edge.Column+1, code.Field.Log(edge.Coefficient))
		}
		line(pairs)
	}
	return text
}

// matrixReader tries one form. After its first error it reads no further.
type matrixReader struct {
	form
	field   *gf.Field
	numbers numbers
	// last is the number taken last, and next counts those taken.
	last number
	next int
	err  error

	columnDegrees, rowDegrees []int
	rows                      [][]Edge
	// wrapped says that a list of pairs went on past its line.
	wrapped bool
}

func (r *matrixReader) fail(format string, args ...any) {
	if r.err == nil {
		r.err = r.last.errorf(format, args...)
	}
}

func (r *matrixReader) skip() {
	r.last, r.next = r.numbers.ahead, r.next+1
	r.numbers.advance()
}

// take returns the next number, or least after an error.
func (r *matrixReader) take(what string, least, most int) int {
	if r.numbers.ended() {
		r.fail("the file ends where %s should follow", what)
	}
	if r.err != nil {
		return least
	}
	r.skip()
	value := r.last.value
	if r.last.misspelt != nil {
		r.fail("%.20q is not a whole number", r.last.misspelt)
		return least
	}
	if value < least || value > most {
		r.fail("%s is %d, outside %d to %d", what, value, least, most)
		return least
	}
	return value
}

func (r *matrixReader) degrees(what string, count, least, most int) (degrees []int, total int) {
	for i := 0; i < count && r.err == nil; i++ {
		degree := r.take(what, least, most)
		degrees, total = append(degrees, degree), total+degree
	}
	return degrees, total
}

func (r *matrixReader) read(n, m int, maxima bool) {
	mostInColumn, mostInRow := m, n
	if maxima {
		mostInColumn, mostInRow = r.take("the largest column degree", 1, m), r.take("the largest row degree", 2, n)
	}
	var inColumns, inRows int
	r.columnDegrees, inColumns = r.degrees("a column degree", n, 0, mostInColumn)
	r.rowDegrees, inRows = r.degrees("a row degree", m, 2, mostInRow)
	if inColumns != inRows {
		r.fail("the column degrees add up to %d, but the row degrees to %d", inColumns, inRows)
		r.next = min(r.next, 3+n+m) // on a tie, blame the commoner header
	}
	if inRows > MaxEdges {
		r.fail("the matrix has %d entries; the limit is %d", inRows, MaxEdges)
	}
	if r.err != nil {
		return
	}
	r.readRows(r)
	if r.err == nil && !r.numbers.ended() {
		r.take("", math.MinInt, math.MaxInt)
		r.fail("more numbers follow the last row")
	}
}

// index reads a row or column number and uses up one of its entries in left.
func (r *matrixReader) index(what string, first int, left []int) int {
	index := r.take("a "+what+" number", first, first+len(left)-1) - first
	if left[index]--; left[index] < 0 {
		r.fail("%s %d has more entries than its degree says", what, index+first)
	}
	return index
}

// pairs reads lists of (number from 1, exponent), which pairs of zeros may pad.
func (r *matrixReader) pairs(what string, lengths, degrees []int) [][]Edge {
	lists, left, longest := make([][]Edge, len(lengths)), slices.Clone(degrees), slices.Max(lengths)
	for i, length := range lengths {
		line := r.numbers.ahead.line
		for range length {
			index := r.index(what, 1, left)
			lists[i] = append(lists[i], Edge{index, r.field.Power(r.take("an exponent", 0, r.field.Size()-1))})
		}
		r.wrapped = r.wrapped || r.last.line > line
		for ; length < longest && r.err == nil && !r.numbers.ended() && r.numbers.ahead.value == 0; length++ {
			r.take("padding", 0, 0)
			r.take("padding", -1, 0)
		}
	}
	return lists
}

func (r *matrixReader) kn() { r.rows = r.pairs("column", r.rowDegrees, r.columnDegrees) }

func (r *matrixReader) alist() {
	columns := r.pairs("row", r.columnDegrees, r.rowDegrees)
	r.kn()
	for i, row := range r.rows {
		for _, edge := range row {
			if r.err == nil && !slices.Contains(columns[edge.Column], Edge{i, edge.Coefficient}) {
				r.err = fmt.Errorf("the lists of row %d and column %d disagree", i+1, edge.Column+1)
			}
		}
	}
}

func (r *matrixReader) ubs() {
	left := slices.Clone(r.columnDegrees)
	r.rows = make([][]Edge, len(r.rowDegrees))
	for i, degree := range r.rowDegrees {
		// Without this, a small KN file with a mistake could pass for UBS.
		if !r.numbers.ended() && r.numbers.ahead.line == r.last.line {
			r.fail("row %d does not start a line", i+1)
		}
		for range degree {
			r.rows[i] = append(r.rows[i], Edge{Column: r.index("column", 0, left)})
		}
	}
	for _, row := range r.rows {
		for i := range row {
			row[i].Coefficient = r.field.Power(r.take("an exponent plus 1", 1, r.field.Size()-1) - 1)
		}
	}
}
