// Package polar is the polar code of 5G NR, from 3GPP TS 38.212: uplink control
// (6.3.1.2 to 6.3.1.5), downlink control (7.3.2 to 7.3.4) and broadcast (7.1.3 to 7.1.5).
package polar

import (
	"cmp"

	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/fec/crc"
)

// Link is one of the standard's ways to use the code.
type Link int

const (
	// Uplink has CRC-11, or CRC-6 and three parity-check bits below 20 message bits, and interleaves the coded bits.
	Uplink Link = iota
	// Downlink spreads CRC-24C among the message. The CRC starts from 24 ones, and is masked by an RNTI.
	Downlink
	// Broadcast is Downlink with a plain CRC-24C.
	Broadcast
)

const (
	minMessageBits, maxUplinkBits, maxDownlinkBits = 12, 1706, 140
	// maxSegmentBits bounds the coded bits of one segment.
	maxSegmentBits = 8192
	// A message is split from alwaysSplit bits up, and from sometimesSplit if it has splitCodedBits.
	alwaysSplit, sometimesSplit, splitCodedBits = 1013, 360, 1088
)

// Config chooses a code.
type Config struct {
	// MessageBits is A, and CodedBits is E. With 0, E is twice the message and its CRC.
	MessageBits, CodedBits int
	Link                   Link
	// RNTI masks the CRC of the downlink.
	RNTI uint16
}

// Code is a code of fixed lengths. It never changes, so goroutines may share it.
type Code struct {
	config Config
	// A long uplink message is cut into two segments, the first led by a zero if its length is odd.
	segments, padding int
	// segmentBits is the share of the padded message that each carries.
	segmentBits int
	crc         *crc.Bitwise
	crcMask     uint32
	*mother
}

// New checks a configuration and returns its code.
func New(config Config) (*Code, error) {
	c := &Code{segments: 1, crc: crc.CRC24C}
	name, most, parityChecks := "downlink", maxDownlinkBits, 0
	if config.Link == Uplink {
		name, most, c.crc = "uplink", maxUplinkBits, crc.CRC11
		if config.MessageBits < 20 {
			c.crc, parityChecks = crc.CRC6, 3
		}
	}
	config.CodedBits = cmp.Or(config.CodedBits, 2*(config.MessageBits+c.crc.Width()))
	c.config = config
	if config.MessageBits >= alwaysSplit || config.MessageBits >= sometimesSplit && config.CodedBits >= splitCodedBits {
		c.segments = 2
	}
	if config.MessageBits < minMessageBits || config.MessageBits > most {
		return nil, bitcode.MessageBits.Refuse("the %s polar code cannot carry %d message bits: it takes %d to %d",
			name, config.MessageBits, minMessageBits, most)
	}
	if config.RNTI != 0 && config.Link != Downlink {
		return nil, bitcode.Setting("rnti").Refuse("only the downlink has an RNTI")
	}
	c.padding = config.MessageBits % c.segments
	c.segmentBits = (config.MessageBits + c.padding) / c.segments
	blockBits := c.segmentBits + c.crc.Width()
	if sent := config.CodedBits / c.segments; sent < blockBits+parityChecks || sent > maxSegmentBits {
		return nil, c.wrongCodedBits(name, (blockBits+parityChecks)*c.segments)
	}
	if config.Link == Downlink {
		// The CRC is linear, so the leading ones add a constant.
		lead := make([]uint8, c.crc.Width()+c.segmentBits)
		for i := range c.crc.Width() {
			lead[i] = 1
		}
		c.crcMask = c.crc.Sum(lead) ^ uint32(config.RNTI)
	}
	c.mother = newMother(blockBits, parityChecks, config.CodedBits/c.segments, config.Link == Uplink)
	return c, nil
}

func (c *Code) wrongCodedBits(link string, least int) error {
	most := maxSegmentBits
	if c.config.MessageBits >= sometimesSplit {
		most = 2*maxSegmentBits + 1
	}
	if c.config.MessageBits < alwaysSplit && c.segments == 2 {
		least = c.config.MessageBits + c.crc.Width()
	}
	return bitcode.CodedBits.Refuse("the %s polar code cannot send %d message bits in %d coded bits: it takes %d to %d",
		link, c.config.MessageBits, c.config.CodedBits, least, most)
}

// MessageBits returns the length of a message, without its CRC.
func (c *Code) MessageBits() int { return c.config.MessageBits }

// CodedBits returns the length of a frame.
func (c *Code) CodedBits() int { return c.config.CodedBits }

// segment returns one segment's part of a message, and how many zeros go before it.
func (c *Code) segment(message []uint8, index int) (part []uint8, zeros int) {
	if index == 0 {
		return message[:c.segmentBits-c.padding], c.padding
	}
	return message[c.segmentBits-c.padding:], 0
}

// mask applies the CRC's mask to a block, or removes it.
func (c *Code) mask(block []uint8) {
	for i, mask := len(block)-1, c.crcMask; mask != 0; i, mask = i-1, mask>>1 {
		block[i] ^= uint8(mask & 1)
	}
}
