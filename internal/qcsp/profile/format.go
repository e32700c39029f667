package profile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gr-undertone/undertone/internal/fec/crc"
)

// Signs writes a sequence as a profile file holds it: + and -, in groups of 8.
func Signs(sequence []float32) string {
	var text []byte
	for i, sign := range sequence {
		if i > 0 && i%8 == 0 {
			text = append(text, ' ')
		}
		if text = append(text, '+'); sign < 0 {
			text[len(text)-1] = '-'
		}
	}
	return string(text)
}

// Format returns a file that holds the whole profile, and needs no other.
func (p *Profile) Format() []byte {
	code := p.Code
	text := fmt.Appendf(nil, "version: %d\nfield: %d\n", formatVersion, code.Field.Size())
	add := func(format string, args ...any) { text = fmt.Appendf(text, format+"\n", args...) }
	if p.padding > 0 {
		add("payload-bytes: %d", p.PayloadBytes())
	}
	add("crc: %s", formatCRC(p.CRC))
	if !slices.Equal(p.groups, numbering(code.Field, natural)) {
		add("payload-mapping: %s", powerIndex)
	}
	add("spreading: %q", Signs(p.PN))
	direction, mapping := p.shiftKeys()
	add("shift-direction: %s\nshift-mapping: %s", direction, mapping)
	add("overmodulation: %q", Signs(p.Overmod))
	add("roll-off: %g", p.RollOff)
	if !slices.IsSorted(code.MessagePositions) || code.MessagePositions[code.K-1] != code.K-1 {
		add("message-positions: %s", strings.ReplaceAll(fmt.Sprint(code.MessagePositions), " ", ", "))
	}
	add("matrix:\n  columns: %d\n  rows: # column: exponent of alpha", code.N)
	for _, row := range code.Rows {
		var entries []string
		for _, edge := range row {
			entries = append(entries, fmt.Sprintf("%d: %d", edge.Column, code.Field.Log(edge.Coefficient)))
		}
		add("    - {%s}", strings.Join(entries, ", "))
	}
	return text
}

func (p *Profile) shiftKeys() (direction, mapping string) {
	for _, mapping = range []string{natural, powerIndex} {
		for _, direction = range []string{right, left} {
			if slices.Equal(p.Shift, shiftsOf(p.Code.Field, direction, mapping)) {
				return direction, mapping
			}
		}
	}
	panic("profile: no file can hold these shifts")
}

func formatCRC(check crc.CRC) string {
	if check.Width == 0 {
		return "none"
	}
	for name, standard := range crc.Standard {
		if check == standard {
			return name
		}
	}
	return fmt.Sprintf("{width: %d, polynomial: %#x, initial: %#x, final-xor: %#x, reflected: %t}",
		check.Width, check.Polynomial, check.Initial, check.FinalXOR, check.Reflected)
}
