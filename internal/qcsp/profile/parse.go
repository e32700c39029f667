package profile

import (
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"

	"github.com/gr-undertone/undertone/internal/fec/crc"
	"github.com/gr-undertone/undertone/internal/fec/gf"
	"github.com/gr-undertone/undertone/internal/fec/nbldpc"
)

// formatVersion is the newest version of the file format that can be read.
const formatVersion = 1

const (
	defaultRollOff = 0.35
	// Below minRollOff, the pulse outlasts the filters that shape and match it.
	minRollOff = 0.1
)

// The ways to number a field's elements.
const (
	natural    = "natural"
	powerIndex = "power-index"
)

// The ways to rotate the spreading sequence.
const (
	right = "right"
	left  = "left"
)

// numbering returns the number of each natural value.
func numbering(field *gf.Field, mapping string) []uint8 {
	numbers := make([]uint8, field.Size())
	for v := range numbers {
		numbers[v] = uint8(v)
		if mapping == powerIndex {
			numbers[v] = field.PowerIndex(uint8(v))
		}
	}
	return numbers
}

// parse builds the profile in the text of the file at path.
func parse(text []byte, path string) (*Profile, error) {
	var c checker
	keys := c.document(text)
	if c.err != nil {
		return nil, c.err
	}
	code := c.code(keys, filepath.Dir(path))
	if c.err != nil {
		return nil, c.err
	}
	q := code.Field.Size()
	p := &Profile{
		Name:    strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)),
		Code:    code,
		PN:      c.signs(keys, "spreading", q),
		Overmod: c.signs(keys, "overmodulation", code.N),
		RollOff: c.rollOff(keys["roll-off"]),
		Shift:   shiftsOf(code.Field, c.choice(keys, "shift-direction", right, left), c.choice(keys, "shift-mapping", natural, powerIndex)),
		CRC:     c.crc(keys["crc"]),
		groups:  numbering(code.Field, c.choice(keys, "payload-mapping", natural, powerIndex)),
	}
	if p.PayloadBits() < 1 {
		c.fail(keys["crc"], "the CRC leaves no room for a payload")
	}
	if size := keys["payload-bytes"]; size != nil && p.PayloadBits() < 8 {
		c.fail(size, "payload-bytes is set, but the message has room for only %d bits", p.PayloadBits())
	} else if size != nil {
		p.padding = p.PayloadBits() - 8*int(c.integer(size, "payload-bytes", 1, int64(p.PayloadBits()/8)))
	}
	// With q a power of two, any shorter period divides q/2.
	if c.err == nil && slices.Equal(p.PN[:q/2], p.PN[q/2:]) {
		c.fail(keys["spreading"], "the spreading sequence repeats itself, so different symbols would look alike")
	}
	if c.err != nil {
		return nil, c.err
	}
	return p, nil
}

// document returns a file's keys, completed by those of its base.
func (c *checker) document(text []byte) section {
	root, err := parseYAML(text)
	if err != nil {
		c.fail(nil, "%w", err)
		return nil
	}
	// The version comes first: a newer file may have keys that are unknown here.
	for pair := range slices.Chunk(c.children(root, yaml.MappingNode, "it is not a YAML map that starts with `version: 1`"), 2) {
		if pair[0].Value == "version" && c.integer(pair[1], "version", 1, math.MaxInt32) > formatVersion {
			c.fail(pair[1], "it has format version %s, and this program reads up to %d: use a newer blockrunner", pair[1].Value, formatVersion)
		}
	}
	keys := c.section(root, "a profile", "version", "base", "field", "matrix", "message-positions", "payload-mapping",
		"payload-bytes", "crc", "spreading", "shift-direction", "shift-mapping", "overmodulation", "roll-off")
	c.required(keys, "version")
	if base := keys["base"]; base != nil {
		text, err := builtinText(base.Value)
		if err != nil {
			c.fail(base, "base: %v", err)
			return nil
		}
		for key, value := range c.document(text) {
			if keys[key] == nil {
				forgetLines(value)
				keys[key] = value
			}
		}
	}
	return keys
}

func (c *checker) field(node *yaml.Node) *gf.Field {
	field, err := gf.New(int(c.integer(node, "field", 4, gf.MaxSize)))
	if err != nil {
		c.fail(node, "%w", err)
	}
	return field
}

func (c *checker) code(keys section, folder string) *nbldpc.Code {
	matrix := c.required(keys, "matrix")
	var code *nbldpc.Code
	if matrix.Kind == yaml.ScalarNode {
		code = c.matrixFile(matrix, keys["field"], folder)
	} else {
		code = c.inlineMatrix(matrix, c.field(c.required(keys, "field")))
	}
	list := keys["message-positions"]
	if c.err != nil || list == nil {
		return code
	}
	positions := []int{}
	for _, item := range c.children(list, yaml.SequenceNode, "message-positions must be a list") {
		positions = append(positions, int(c.integer(item, "a message position", 0, int64(code.N-1))))
	}
	code, err := nbldpc.NewCode(code.Field, code.N, code.Rows, positions)
	if err != nil {
		c.fail(list, "%w", err)
	}
	return code
}

func (c *checker) matrixFile(matrix, field *yaml.Node, folder string) *nbldpc.Code {
	path := matrix.Value
	if path == "" {
		c.fail(matrix, "matrix must be a path, or a map of columns and rows")
		return nil
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(folder, path)
	}
	code, err := readMatrix(path)
	if err != nil {
		c.fail(matrix, "%w", err)
	} else if field != nil {
		if stated := c.field(field); stated != nil && stated.Size() != code.Field.Size() {
			c.fail(field, "field is %d, but the matrix is over GF(%d)", stated.Size(), code.Field.Size())
		}
	}
	return code
}

func (c *checker) inlineMatrix(matrix *yaml.Node, field *gf.Field) *nbldpc.Code {
	keys := c.section(matrix, "matrix", "columns", "rows")
	n := c.integer(c.required(keys, "columns"), "columns", 2, nbldpc.MaxLength)
	var rows [][]nbldpc.Edge
	edges := 0
	for _, entries := range c.children(c.required(keys, "rows"), yaml.SequenceNode, "rows must be a list") {
		if c.err != nil {
			return nil
		}
		var row []nbldpc.Edge
		for pair := range slices.Chunk(c.children(entries, yaml.MappingNode, "a row must be a map such as {0: 15, 20: 41}"), 2) {
			row = append(row, nbldpc.Edge{
				Column:      int(c.integer(pair[0], "a column", 0, n-1)),
				Coefficient: field.Power(int(c.integer(pair[1], "an exponent", 0, int64(field.Size()-2)))),
			})
		}
		// Aliases can make a short file stand for a huge matrix.
		if rows, edges = append(rows, row), edges+len(row); edges > nbldpc.MaxEdges {
			c.fail(matrix, "the matrix has more than %d entries", nbldpc.MaxEdges)
		}
	}
	if c.err != nil {
		return nil
	}
	code, err := nbldpc.NewCode(field, int(n), rows, nil)
	if err != nil {
		c.fail(matrix, "%w", err)
	}
	return code
}

func (c *checker) signs(keys section, key string, length int) (signs []float32) {
	node := c.required(keys, key)
	complaint := fmt.Sprintf("%s must be a text of %d signs, + or -", key, length)
	for _, sign := range node.Value {
		switch {
		case sign == '+':
			signs = append(signs, 1)
		case sign == '-':
			signs = append(signs, -1)
		case !unicode.IsSpace(sign):
			c.fail(node, "%s, but it holds %q", complaint, sign)
		}
	}
	if len(signs) != length {
		c.fail(node, "%s, but it has %d", complaint, len(signs))
	}
	return signs
}

// shiftsOf returns the right rotation for each natural value.
func shiftsOf(field *gf.Field, direction, mapping string) []int {
	q := field.Size()
	shifts := make([]int, q)
	for v, number := range numbering(field, mapping) {
		shifts[v] = int(number)
		if direction == left {
			shifts[v] = (q - shifts[v]) % q
		}
	}
	return shifts
}

func (c *checker) rollOff(node *yaml.Node) float64 {
	if node == nil {
		return defaultRollOff
	}
	rollOff, err := strconv.ParseFloat(node.Value, 64)
	if err != nil || !(rollOff >= minRollOff && rollOff <= 1) {
		c.fail(node, "roll-off must be a number from %g to 1, not %.40q", minRollOff, node.Value)
	}
	return rollOff
}

func (c *checker) crc(node *yaml.Node) crc.CRC {
	if node == nil {
		return crc.CRC{}
	}
	if node.Kind == yaml.ScalarNode {
		names := append([]string{"none"}, slices.Sorted(maps.Keys(crc.Standard))...)
		return crc.Standard[c.choice(section{"crc": node}, "crc", names...)]
	}
	keys := c.section(node, "crc", "width", "polynomial", "initial", "final-xor", "reflected")
	width := int(c.integer(c.required(keys, "width"), "width", 1, 32))
	optional := func(key string) uint32 {
		if keys[key] == nil {
			return 0
		}
		return uint32(c.integer(keys[key], key, 0, 1<<width-1))
	}
	return crc.CRC{
		Width:      width,
		Polynomial: uint32(c.integer(c.required(keys, "polynomial"), "polynomial", 1, 1<<width-1)),
		Initial:    optional("initial"),
		FinalXOR:   optional("final-xor"),
		Reflected:  c.choice(keys, "reflected", "false", "true") == "true",
	}
}
