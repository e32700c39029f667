package nbldpc

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gr-undertone/undertone/internal/fec/gf"
)

// ParseMatrix reads a matrix in the KN, the full Kaiserslautern alist or the
// UBS form, which docs/coding.md describes. No file says which it is, but only
// one reading agrees with the degrees that it lists.
func ParseMatrix(text []byte) (*Code, error) {
	numbers, err := readNumbers(text)
	if err != nil {
		return nil, err
	}
	if len(numbers) < 3 {
		return nil, errors.New("it does not start with the numbers of columns and rows and the field size")
	}
	n, m := numbers[0].value, numbers[1].value
	if err := checkSize(n, m); err != nil {
		return nil, numbers[0].errorf("%w", err)
	}
	field, err := gf.New(numbers[2].value)
	if err != nil {
		return nil, numbers[2].errorf("%w", err)
	}
	var furthest *matrixReader
	for _, form := range []func(*matrixReader){(*matrixReader).kn, (*matrixReader).ubs, (*matrixReader).alist} {
		for _, maxima := range []bool{false, true} {
			r := &matrixReader{field: field, numbers: numbers, next: 3}
			if r.read(n, m, maxima, form); r.err == nil {
				return NewCode(field, n, r.rows, nil)
			}
			if furthest == nil || r.next > furthest.next {
				furthest = r
			}
		}
	}
	return nil, furthest.err
}

type number struct{ value, line int }

func (n number) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %w", n.line, fmt.Errorf(format, args...))
}

func readNumbers(text []byte) (numbers []number, err error) {
	for i, line := range strings.Split(string(text), "\n") {
		line, _, _ = strings.Cut(line, "#")
		for _, word := range strings.Fields(line) {
			value, err := strconv.Atoi(word)
			if err != nil {
				return nil, fmt.Errorf("line %d: %.20q is not a whole number", i+1, word)
			}
			numbers = append(numbers, number{value, i + 1})
		}
	}
	return numbers, nil
}

// matrixReader tries one form. After its first error it reads no further.
type matrixReader struct {
	field   *gf.Field
	numbers []number
	next    int
	err     error

	columnDegrees, rowDegrees []int
	rows                      [][]Edge
}

func (r *matrixReader) fail(format string, args ...any) {
	if r.err == nil {
		r.err = r.numbers[r.next-1].errorf(format, args...)
	}
}

// take returns the next number, or least after an error.
func (r *matrixReader) take(what string, least, most int) int {
	if r.next == len(r.numbers) {
		r.fail("the file ends where %s should follow", what)
	}
	if r.err != nil {
		return least
	}
	value := r.numbers[r.next].value
	r.next++
	if value < least || value > most {
		r.fail("%s is %d, outside %d to %d", what, value, least, most)
		return least
	}
	return value
}

func (r *matrixReader) degrees(what string, count, least, most int) (degrees []int, total int) {
	for range count {
		degree := r.take(what, least, most)
		degrees, total = append(degrees, degree), total+degree
	}
	return degrees, total
}

func (r *matrixReader) read(n, m int, maxima bool, form func(*matrixReader)) {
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
	form(r)
	if r.err == nil && r.next < len(r.numbers) {
		r.next++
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
		for range length {
			index := r.index(what, 1, left)
			lists[i] = append(lists[i], Edge{index, r.field.Power(r.take("an exponent", 0, r.field.Size()-1))})
		}
		for ; length < longest && r.err == nil && r.next < len(r.numbers) && r.numbers[r.next].value == 0; length++ {
			r.next++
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
		if r.next < len(r.numbers) && r.numbers[r.next].line == r.numbers[r.next-1].line {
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
