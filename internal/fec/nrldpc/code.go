// Package nrldpc is the LDPC code of 5G NR: one code block of 3GPP TS 38.212,
// with its encoding (5.3.2), rate matching (5.4.2.1) and interleaving (5.4.2.2).
package nrldpc

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/fec/crc"
	"github.com/gr-undertone/undertone/internal/simd"
)

const (
	maxLifting = 384
	// coreRows is the number of rows that every rate uses. Each later row adds one parity column of its own.
	coreRows = 4
	// puncturedColumns is the number of leading columns that are never sent.
	puncturedColumns = 2
)

type baseGraph struct {
	rows           [][]entry
	messageColumns int
	// starts is the column of the circular buffer at which each redundancy version begins.
	starts [4]int
}

var baseGraphs = [...]baseGraph{
	1: {rows1, 22, [4]int{0, 17, 33, 56}},
	2: {rows2, 10, [4]int{0, 13, 25, 43}},
}

// Config chooses a code. Only MessageBits is required.
type Config struct {
	MessageBits int
	// CodedBits is E. With 0, the circular buffer is sent once.
	CodedBits int
	// CRC, unless nil, follows the message.
	CRC *crc.Bitwise
	// BaseGraph is 1 or 2, and Lifting is Z. With 0 they follow the standard's rules.
	BaseGraph, Lifting int
	// RedundancyVersion is 0 to 3.
	RedundancyVersion int
	// BitsPerSymbol is the interleaver's Qm: 2 for QPSK. With 0 or 1 the bits keep their order.
	BitsPerSymbol int
	// BufferBits is Ncb, for limited-buffer rate matching. With 0 the buffer is whole.
	BufferBits int
}

// Code is a code of fixed lengths. It never changes, so goroutines may share it.
type Code struct {
	config Config
	graph  baseGraph
	// blockBits counts the message and its CRC. Fillers make up the rest of the message columns.
	blockBits int
	// sent gives each coded bit's place in the full codeword.
	sent []int32
	// layers holds the rows that the sent bits need.
	layers [][]simd.Circulant
}

// New checks a configuration and returns its code.
func New(config Config) (*Code, error) {
	c := &Code{config: config, blockBits: config.MessageBits + config.CRC.Width()}
	for _, step := range []func() error{c.chooseGraph, c.chooseLifting, c.matchRate} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	c.liftRows()
	return c, nil
}

// Config returns the configuration with every choice filled in.
func (c *Code) Config() Config { return c.config }

// MessageBits returns the length of a message, without its CRC.
func (c *Code) MessageBits() int { return c.config.MessageBits }

// CodedBits returns the length of a frame.
func (c *Code) CodedBits() int { return c.config.CodedBits }

func (c *Code) columns() int { return c.graph.messageColumns + len(c.graph.rows) }

// chooseGraph follows section 7.2.2, as far as one code block can.
func (c *Code) chooseGraph() error {
	config := &c.config
	if config.BaseGraph == 0 {
		config.BaseGraph = 1
		lowRate := config.CodedBits == 0 || 100*config.MessageBits <= 67*config.CodedBits
		if config.MessageBits <= 292 || c.blockBits <= baseGraphs[2].messageColumns*maxLifting && lowRate {
			config.BaseGraph = 2
		}
	}
	if config.BaseGraph != 1 && config.BaseGraph != 2 {
		return bitcode.Setting("base-graph").Refuse("there is no base graph %d: it must be 1 or 2", config.BaseGraph)
	}
	c.graph = baseGraphs[config.BaseGraph]
	return nil
}

// LiftingSizes returns the 51 sizes of table 5.3.2-1, in ascending order.
func LiftingSizes() (sizes []int) {
	for size := 2; size <= maxLifting; size++ {
		if liftingSet(size) < 8 {
			sizes = append(sizes, size)
		}
	}
	return sizes
}

// liftingSet numbers the sizes by their odd factor: 1, 3, ... 15.
func liftingSet(size int) int { return size >> bits.TrailingZeros(uint(size)) / 2 }

// chooseLifting follows section 5.2.2.
func (c *Code) chooseLifting() error {
	config, sizes := &c.config, LiftingSizes()
	if config.Lifting != 0 && !slices.Contains(sizes, config.Lifting) {
		return bitcode.Setting("lifting-size").Refuse("5G LDPC has no lifting size %d: the sizes are %v", config.Lifting, sizes)
	}
	largest := cmp.Or(config.Lifting, maxLifting)
	most := c.graph.messageColumns*largest - config.CRC.Width()
	if most < 1 {
		return bitcode.Setting("lifting-size").Refuse("lifting size %d leaves no room beside a CRC of %d bits: use at least %d",
			largest, config.CRC.Width(), config.CRC.Width()/c.graph.messageColumns+1)
	}
	if config.MessageBits < 1 || config.MessageBits > most {
		return bitcode.MessageBits.Refuse("5G LDPC cannot carry %d message bits: base graph %d, at lifting size %d with %d CRC bits, takes 1 to %d",
			config.MessageBits, config.BaseGraph, largest, config.CRC.Width(), most)
	}
	if config.Lifting == 0 {
		columns := c.filledColumns()
		config.Lifting = sizes[slices.IndexFunc(sizes, func(size int) bool { return columns*size >= c.blockBits })]
	}
	return nil
}

// filledColumns is the standard's Kb.
func (c *Code) filledColumns() int {
	switch {
	case c.config.BaseGraph == 1 || c.blockBits > 640:
		return c.graph.messageColumns
	case c.blockBits > 560:
		return 9
	case c.blockBits > 192:
		return 8
	}
	return 6
}

func (c *Code) isFiller(place int) bool {
	return place >= c.blockBits && place < c.graph.messageColumns*c.config.Lifting
}

// matchRate selects the bits to send from the circular buffer, and interleaves them.
func (c *Code) matchRate() error {
	config, lifting := &c.config, c.config.Lifting
	whole := (c.columns() - puncturedColumns) * lifting
	config.BufferBits, config.BitsPerSymbol = cmp.Or(config.BufferBits, whole), cmp.Or(config.BitsPerSymbol, 1)
	if least := (c.graph.messageColumns + coreRows - puncturedColumns) * lifting; config.BufferBits < least || config.BufferBits > whole {
		return bitcode.Setting("buffer-bits").Refuse("this 5G LDPC code cannot have a buffer of %d bits: it takes %d to %d", config.BufferBits, least, whole)
	}
	if err := bitcode.CheckRedundancy(config.RedundancyVersion); err != nil {
		return err
	}
	depth := config.BitsPerSymbol
	if !slices.Contains([]int{1, 2, 4, 6, 8, 10}, depth) {
		return bitcode.Setting("bits-per-symbol").Refuse("5G has no symbols of %d bits: they have 1, 2, 4, 6, 8 or 10", depth)
	}
	var buffer []int32
	start := c.graph.starts[config.RedundancyVersion] * config.BufferBits / whole * lifting
	for i := range config.BufferBits {
		if place := puncturedColumns*lifting + (start+i)%config.BufferBits; !c.isFiller(place) {
			buffer = append(buffer, int32(place))
		}
	}
	config.CodedBits = cmp.Or(config.CodedBits, len(buffer)/depth*depth)
	if config.CodedBits < c.blockBits || config.CodedBits > bitcode.MaxCodedBits {
		return bitcode.CodedBits.Refuse("5G LDPC cannot send %d message bits in %d coded bits: it takes %d to %d",
			config.MessageBits, config.CodedBits, c.blockBits, bitcode.MaxCodedBits)
	}
	symbols := config.CodedBits / depth
	if symbols*depth != config.CodedBits {
		return bitcode.CodedBits.Refuse("%d coded bits do not fill symbols of %d bits: use a multiple of %[2]d, such as %d",
			config.CodedBits, depth, (symbols+1)*depth)
	}
	c.sent = make([]int32, config.CodedBits)
	for i := range c.sent {
		c.sent[i] = buffer[(i%depth*symbols+i/depth)%len(buffer)]
	}
	return nil
}

func (c *Code) liftRows() {
	lifting := c.config.Lifting
	isSent := make([]bool, c.columns())
	for _, place := range c.sent {
		isSent[int(place)/lifting] = true
	}
	for row, entries := range c.graph.rows {
		if row >= coreRows && !isSent[c.graph.messageColumns+row] {
			continue
		}
		var layer []simd.Circulant
		for _, entry := range entries {
			layer = append(layer, simd.Circulant{Column: int(entry[0]), Shift: int(entry[1+liftingSet(lifting)]) % lifting})
		}
		// A column of fillers changes nothing, so it stays only where a check would be left with one bit.
		onlyFillers := func(circulant simd.Circulant) bool { return c.isFiller(circulant.Column * lifting) }
		if shorter := slices.DeleteFunc(slices.Clone(layer), onlyFillers); len(shorter) > 1 {
			layer = shorter
		}
		c.layers = append(c.layers, layer)
	}
}

// Matrix describes the code for other decoders: the bits of each parity check in
// use, and the bit that each coded bit sends. The message comes first, and fillers have no number.
func (c *Code) Matrix() (checks [][]int, sent []int) {
	lifting := c.config.Lifting
	number := func(place int) int {
		if place < c.blockBits {
			return place
		}
		return place - (c.graph.messageColumns*lifting - c.blockBits)
	}
	for _, layer := range c.layers {
		for i := range lifting {
			var check []int
			for _, circulant := range layer {
				if place := circulant.Column*lifting + (i+circulant.Shift)%lifting; !c.isFiller(place) {
					check = append(check, number(place))
				}
			}
			checks = append(checks, check)
		}
	}
	for _, place := range c.sent {
		sent = append(sent, number(int(place)))
	}
	return checks, sent
}
