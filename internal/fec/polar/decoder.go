package polar

import (
	"cmp"
	"slices"

	"github.com/gr-undertone/undertone/internal/fec/bitcode"
)

const (
	// DefaultListSize is the size that the standard was designed for.
	DefaultListSize = 8
	// MaxListSize is the largest list.
	MaxListSize = 32

	inputLimit = 1e5
	// certain is the LLR of a shortened bit. It outweighs all inputs together.
	certain = 1e12
)

// Options configures a decoder. The zero value is the default.
type Options struct {
	// ListSize is how many paths are kept. 1 is plain successive cancellation (SC).
	ListSize int
}

// Decoder is a CRC-aided list decoder, and a [bitcode.Decoder]. It is blind to the scale of the LLRs.
type Decoder struct {
	*Code
	list  *list
	block []uint8
}

// NewDecoder returns a decoder of the code.
func (c *Code) NewDecoder(options Options) *Decoder {
	size := min(cmp.Or(options.ListSize, DefaultListSize), MaxListSize)
	return &Decoder{Code: c, list: newList(c.mother, size), block: make([]uint8, len(c.order))}
}

// Decode gives the likeliest path that passes the CRC, or else the likeliest.
func (d *Decoder) Decode(message []uint8, llr []float32) bitcode.Result {
	bitcode.MustFit(d, len(message), len(llr))
	result := bitcode.Result{OK: true, Iterations: 1}
	for index := range d.segments {
		heard := d.load(llr[index*len(d.sent):])
		d.list.search()
		part, zeros := d.segment(message, index)
		result.OK = d.choose(zeros) && heard && result.OK
		copy(part, d.block[zeros:])
	}
	return result
}

// load undoes the rate matching. It reports whether anything was heard:
// silence would otherwise pass for the codeword of zeros.
func (d *Decoder) load(llr []float32) (heard bool) {
	codeword := d.list.input()
	clear(codeword)
	for i, place := range d.sent {
		codeword[place] += bitcode.Limit(llr[i], inputLimit)
	}
	heard = slices.ContainsFunc(codeword, func(llr float32) bool { return llr != 0 })
	for _, place := range d.shortened {
		codeword[place] = certain
	}
	return heard
}

// choose fills the block, and reports whether it passes.
func (d *Decoder) choose(zeros int) bool {
	ranked := d.list.ranked()
	for _, path := range ranked {
		d.list.trace(d.block, path)
		d.mask(d.block)
		if d.crc.Passes(d.block) && !slices.Contains(d.block[:zeros], 1) {
			return true
		}
	}
	d.list.trace(d.block, ranked[0])
	return false
}
