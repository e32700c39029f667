// Package turbo is the turbo code of LTE: one code block of 3GPP TS 36.212,
// with its fillers (5.1.2), encoding (5.1.3.2) and rate matching (5.1.4.1).
package turbo

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/fec/crc"
)

const (
	// tailBits is what each encoder adds in coming back to state 0: three inputs, each followed by its parity.
	tailBits = 6
	streams  = 3
	// columns is the width of the sub-block interleaver.
	columns = 32
	// unsent marks a dummy or a filler in the circular buffer.
	unsent = -1
)

// Config chooses a code. Only MessageBits is required.
type Config struct {
	MessageBits int
	// CodedBits is E. With 0 there is no rate matching: the three streams are sent a bit of each in turn.
	CodedBits int
	// CRC, unless nil, follows the message.
	CRC *crc.Bitwise
	// BlockBits is the interleaver's size K. With 0 it is the smallest that fits. Fillers make up the difference.
	BlockBits int
	// RedundancyVersion is 0 to 3.
	RedundancyVersion int
}

// Code is a code of fixed lengths. It never changes, so goroutines may share it.
//
// A codeword holds the block, the first parities, the second parities and the two tails, in that order.
type Code struct {
	config      Config
	fillers     int
	permutation []int32
	// sent gives each coded bit's place in the codeword.
	sent []int32
}

// New checks a configuration and returns its code.
func New(config Config) (*Code, error) {
	sizes, used := BlockSizes(), config.MessageBits+config.CRC.Width()
	if config.BlockBits != 0 && !slices.Contains(sizes, config.BlockBits) {
		return nil, bitcode.Setting("block-bits").Refuse("LTE has no turbo block of %d bits: the sizes are %s", config.BlockBits, allowedSizes)
	}
	if most := cmp.Or(config.BlockBits, MaxBlockBits); config.MessageBits < 1 || config.MessageBits > most-config.CRC.Width() {
		return nil, bitcode.MessageBits.Refuse("a turbo block of %d bits cannot carry %d message bits: with a CRC of %d bits it takes 1 to %d",
			most, config.MessageBits, config.CRC.Width(), most-config.CRC.Width())
	}
	if err := bitcode.CheckRedundancy(config.RedundancyVersion); err != nil {
		return nil, err
	}
	if config.CodedBits == 0 && config.RedundancyVersion != 0 {
		return nil, bitcode.RedundancyVersion.Refuse("redundancy version %d needs rate matching: give the number of coded bits", config.RedundancyVersion)
	}
	if config.CodedBits != 0 && (config.CodedBits < used || config.CodedBits > bitcode.MaxCodedBits) {
		return nil, bitcode.CodedBits.Refuse("the turbo code cannot send %d message bits in %d coded bits: it takes %d to %d",
			config.MessageBits, config.CodedBits, used, bitcode.MaxCodedBits)
	}
	index, _ := slices.BinarySearch(sizes, max(used, config.BlockBits))
	config.BlockBits = sizes[index]
	c := &Code{config: config, fillers: config.BlockBits - used, permutation: interleaver(index, config.BlockBits)}
	c.matchRate()
	return c, nil
}

// Config returns the configuration with every choice filled in.
func (c *Code) Config() Config { return c.config }

// MessageBits returns the length of a message, without its CRC.
func (c *Code) MessageBits() int { return c.config.MessageBits }

// CodedBits returns the length of a frame.
func (c *Code) CodedBits() int { return len(c.sent) }

func (c *Code) codewordBits() int { return streams*c.config.BlockBits + 2*tailBits }

// place returns where bit k of one of the standard's three streams lies in the codeword.
func (c *Code) place(stream, k int) int32 {
	switch size := c.config.BlockBits; {
	case k < 0, k < c.fillers && stream < 2:
		return unsent
	case k < size:
		return int32(stream*size + k)
	}
	return int32(streams*k + stream)
}

func (c *Code) matchRate() {
	isUnsent := func(place int32) bool { return place == unsent }
	if c.config.CodedBits == 0 {
		for i := range c.codewordBits() {
			c.sent = append(c.sent, c.place(i%streams, i/streams))
		}
		c.sent = slices.DeleteFunc(c.sent, isUnsent)
		return
	}
	streamBits := c.codewordBits() / streams
	rows := (streamBits + columns - 1) / columns
	length := rows * columns
	dummies := length - streamBits
	buffer := make([]int32, streams*length)
	for k := range length {
		from := int(bits.Reverse8(uint8(k/rows))>>3) + columns*(k%rows)
		buffer[k] = c.place(0, from-dummies)
		buffer[length+2*k] = c.place(1, from-dummies)
		buffer[length+2*k+1] = c.place(2, (from+1)%length-dummies)
	}
	start := rows * (2*len(buffer)/(8*rows)*c.config.RedundancyVersion + 2)
	buffer = slices.DeleteFunc(slices.Concat(buffer[start:], buffer[:start]), isUnsent)
	for i := range c.config.CodedBits {
		c.sent = append(c.sent, buffer[i%len(buffer)])
	}
}

// parities and tail return the parts of a codeword that one of the two encoders makes.
func parities[T any](codeword []T, encoder int) []T {
	size := (len(codeword) - 2*tailBits) / streams
	return codeword[(1+encoder)*size:][:size]
}

func tail[T any](codeword []T, encoder int) []T {
	return codeword[len(codeword)-(2-encoder)*tailBits:][:tailBits]
}
