package crc

import "encoding/binary"

// Bitwise is a check on any number of bits, held one to a byte, as 3GPP defines
// its checks: the register starts at zero, and the highest power comes first.
// A nil check has no bits, and passes everything.
type Bitwise struct {
	width      int
	polynomial uint32
	table      [256]uint32
}

// The checks of 3GPP TS 38.212 and TS 36.212, section 5.1.
var (
	CRC6   = newBitwise(6, 0x21)
	CRC8   = newBitwise(8, 0x9b)
	CRC11  = newBitwise(11, 0x621)
	CRC16  = newBitwise(16, 0x1021)
	CRC24A = newBitwise(24, 0x864cfb)
	CRC24B = newBitwise(24, 0x800063)
	CRC24C = newBitwise(24, 0xb2b117)
)

// BitwiseNames lists the keys of [BitwiseByName] for users.
var BitwiseNames = []string{"none", "crc-6", "crc-8", "crc-11", "crc-16", "crc-24a", "crc-24b", "crc-24c"}

// BitwiseByName finds a check. "none" gives nil.
var BitwiseByName = map[string]*Bitwise{
	"crc-6": CRC6, "crc-8": CRC8, "crc-11": CRC11, "crc-16": CRC16, "crc-24a": CRC24A, "crc-24b": CRC24B, "crc-24c": CRC24C,
}

func newBitwise(width int, polynomial uint32) *Bitwise {
	c := &Bitwise{width: width, polynomial: polynomial << (32 - width)}
	for octet := range c.table {
		c.table[octet] = CRC{Width: width, Polynomial: polynomial}.Sum([]byte{byte(octet)}) << (32 - width)
	}
	return c
}

// Width returns the number of check bits.
func (c *Bitwise) Width() int {
	if c == nil {
		return 0
	}
	return c.width
}

// Sum returns the check of the bits.
func (c *Bitwise) Sum(bits []uint8) uint32 {
	if c == nil {
		return 0
	}
	var register uint32
	for ; len(bits) >= 8; bits = bits[8:] {
		// The product gathers the eight low bits in its top byte.
		octet := binary.LittleEndian.Uint64(bits) * 0x8040201008040201 >> 56
		register = register<<8 ^ c.table[uint8(register>>24)^uint8(octet)]
	}
	for _, bit := range bits {
		register = register<<1 ^ c.polynomial*(register>>31^uint32(bit))
	}
	return register >> (32 - c.width)
}

// Attach overwrites the last bits of a word with the check of those before them.
func (c *Bitwise) Attach(word []uint8) {
	data := len(word) - c.Width()
	sum := c.Sum(word[:data])
	for i := len(word) - 1; i >= data; i-- {
		word[i], sum = uint8(sum&1), sum>>1
	}
}

// Passes reports whether a word ends with the check of the bits before it.
func (c *Bitwise) Passes(word []uint8) bool { return c.Sum(word) == 0 }
