package nbldpc

import (
	"crypto/subtle"
	"slices"

	"github.com/gr-undertone/undertone/internal/fec/gf"
)

// parity gives one symbol of the codeword as a sum of others.
type parity struct {
	column int
	terms  []term
}

// term is a small [Edge]: elimination may fill most of a matrix.
type term struct {
	column      uint16
	coefficient uint8
}

// denseShare is the share of a row, as a divisor, beyond which adding all of it is faster than adding its terms.
const denseShare = 16

// eliminate fills c.parities and returns the columns that found no pivot. It
// stops at echelon form, which stays sparse where the reduced form would not.
func (c *Code) eliminate(order []int) (free []int) {
	pending := make([][]uint8, len(c.Rows))
	for i, row := range c.Rows {
		pending[i] = make([]uint8, c.N)
		for _, edge := range row {
			pending[i][edge.Column] = edge.Coefficient
		}
	}
	var terms []term
	dense := multiples{field: c.Field}
	for _, column := range order {
		at := slices.IndexFunc(pending, func(row []uint8) bool { return row[column] != 0 })
		if at < 0 {
			free = append(free, column)
			continue
		}
		pivot := pending[at]
		pending = slices.Delete(pending, at, at+1)
		scale := c.Field.Multiples(c.Field.Inv(pivot[column]))
		pivot[column], terms = 0, terms[:0]
		for other, coefficient := range pivot {
			if coefficient != 0 {
				pivot[other] = scale[coefficient]
				terms = append(terms, term{uint16(other), pivot[other]})
			}
		}
		c.parities = append(c.parities, parity{column, slices.Clone(terms)})
		dense.start(pivot)
		for _, row := range pending[at:] {
			factor := row[column]
			if factor == 0 {
				continue
			}
			if row[column] = 0; len(terms) > c.N/denseShare {
				subtle.XORBytes(row, row, dense.times(factor))
				continue
			}
			times := c.Field.Multiples(factor)
			for _, term := range terms {
				row[term.column] ^= times[term.coefficient]
			}
		}
	}
	slices.Reverse(c.parities)
	return free
}

// multiples holds those of one row, each made when it is first needed.
type multiples struct {
	field *gf.Field
	rows  [gf.MaxSize][]uint8
	known [gf.MaxSize]bool
}

func (m *multiples) start(row []uint8) {
	m.rows[1], m.known = row, [gf.MaxSize]bool{1: true}
}

func (m *multiples) times(factor uint8) []uint8 {
	if m.known[factor] {
		return m.rows[factor]
	}
	if m.rows[factor] == nil {
		m.rows[factor] = make([]uint8, len(m.rows[1]))
	}
	product := m.rows[factor]
	if lowest := factor & -factor; lowest != factor {
		subtle.XORBytes(product, m.times(lowest), m.times(factor^lowest))
	} else {
		times := m.field.Multiples(factor)
		for i, value := range m.rows[1] {
			product[i] = times[value]
		}
	}
	m.known[factor] = true
	return product
}
