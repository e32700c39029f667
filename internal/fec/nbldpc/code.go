// Package nbldpc encodes and decodes low-density parity-check codes over
// GF(4) to GF(256). Symbols are natural values: see package gf.
package nbldpc

import (
	"errors"
	"fmt"
	"slices"

	"github.com/gr-undertone/undertone/internal/fec/gf"
)

// Limits that keep a mistyped matrix from using up time and memory.
const (
	MaxLength       = 1 << 14
	MaxEdges        = 1 << 17
	maxCells        = 1 << 25
	maxColumnDegree = 64
)

// Edge is one entry of the parity-check matrix that is not zero.
type Edge struct {
	Column      int
	Coefficient uint8
}

// Code is a systematic code. It never changes, so goroutines may share it.
type Code struct {
	Field *gf.Field
	// N and K count the symbols of a codeword and of a message.
	N, K int
	// Rows are the parity checks: in each, the sum of coefficient times symbol is 0.
	Rows [][]Edge
	// MessagePositions says where each symbol of the message stands in the codeword.
	MessagePositions []int

	// parities are in an order in which each needs only symbols already known.
	parities []parity
}

// NewCode returns the code of n symbols that satisfies the rows, which need
// not be independent. With no messagePositions, the message takes the earliest
// positions that the matrix allows.
func NewCode(field *gf.Field, n int, rows [][]Edge, messagePositions []int) (*Code, error) {
	c := &Code{Field: field, N: n, Rows: rows}
	if err := c.checkMatrix(); err != nil {
		return nil, err
	}
	order, err := pivotOrder(n, messagePositions)
	if err != nil {
		return nil, err
	}
	free := c.eliminate(order)
	slices.Sort(free)
	c.K, c.MessagePositions = len(free), free
	switch {
	case c.K == 0:
		return nil, errors.New("the checks leave no room for a message")
	case messagePositions == nil:
	case len(messagePositions) != c.K:
		return nil, fmt.Errorf("there are %d message positions, but the matrix carries %d symbols", len(messagePositions), c.K)
	case !slices.Equal(free, slices.Sorted(slices.Values(messagePositions))):
		return nil, errors.New("the message positions do not determine the other symbols under this matrix")
	default:
		c.MessagePositions = messagePositions
	}
	return c, nil
}

func checkSize(n, rows int) error {
	if n < 2 || n > MaxLength || rows < 1 || rows > min(maxCells/n, MaxEdges/2) {
		return fmt.Errorf("a matrix of %d columns and %d rows is outside the limits (2 to %d columns, 1 to %d rows, columns times rows up to %d)",
			n, rows, MaxLength, MaxEdges/2, maxCells)
	}
	return nil
}

func (c *Code) checkMatrix() error {
	if err := checkSize(c.N, len(c.Rows)); err != nil {
		return err
	}
	lastRow, degrees, edges := make([]int, c.N), make([]int, c.N), 0
	for i, row := range c.Rows {
		number := i + 1
		if len(row) < 2 {
			return fmt.Errorf("row %d has fewer than 2 entries", number)
		}
		for _, edge := range row {
			switch {
			case edge.Column < 0 || edge.Column >= c.N:
				return fmt.Errorf("row %d names a column outside the matrix", number)
			case edge.Coefficient == 0 || int(edge.Coefficient) >= c.Field.Size():
				return fmt.Errorf("row %d has a coefficient that is 0 or outside GF(%d)", number, c.Field.Size())
			case lastRow[edge.Column] == number:
				return fmt.Errorf("row %d names a column twice", number)
			case degrees[edge.Column] == maxColumnDegree:
				return fmt.Errorf("row %d puts a column in more than %d checks", number, maxColumnDegree)
			}
			lastRow[edge.Column] = number
			degrees[edge.Column]++
		}
		edges += len(row)
	}
	if edges > MaxEdges {
		return fmt.Errorf("the matrix has %d entries; the limit is %d", edges, MaxEdges)
	}
	return nil
}

// pivotOrder lists the columns from the last to the first, but the message's after all others.
func pivotOrder(n int, messagePositions []int) ([]int, error) {
	inMessage := make([]bool, n)
	for _, position := range messagePositions {
		if position < 0 || position >= n {
			return nil, fmt.Errorf("message position %d is outside 0 to %d", position, n-1)
		}
		if inMessage[position] {
			return nil, fmt.Errorf("message position %d is given twice", position)
		}
		inMessage[position] = true
	}
	var order []int
	for column := n - 1; column >= 0; column-- {
		if !inMessage[column] {
			order = append(order, column)
		}
	}
	return append(order, messagePositions...), nil
}

func (c *Code) sum(terms []Edge, word []uint8) (sum uint8) {
	for _, term := range terms {
		sum ^= c.Field.Mul(term.Coefficient, word[term.Column])
	}
	return sum
}

// Encode writes the N symbols that carry a message of K.
func (c *Code) Encode(codeword, message []uint8) {
	for i, position := range c.MessagePositions {
		codeword[position] = message[i]
	}
	for _, parity := range c.parities {
		var sum uint8
		for _, term := range parity.terms {
			sum ^= c.Field.Mul(term.coefficient, codeword[term.column])
		}
		codeword[parity.column] = sum
	}
}

// Message writes the K symbols that a codeword carries.
func (c *Code) Message(message, codeword []uint8) {
	for i, position := range c.MessagePositions {
		message[i] = codeword[position]
	}
}

// Unsatisfied counts the checks that a word of N symbols fails.
func (c *Code) Unsatisfied(word []uint8) (count int) {
	for _, row := range c.Rows {
		if c.sum(row, word) != 0 {
			count++
		}
	}
	return count
}

// IsCodeword reports whether the word is N symbols that satisfy every check.
func (c *Code) IsCodeword(word []uint8) bool {
	return len(word) == c.N && int(slices.Max(word)) < c.Field.Size() && c.Unsatisfied(word) == 0
}
