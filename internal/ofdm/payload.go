package ofdm

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
)

// A packet's bytes are the payload's length, the payload, a CRC-32 of both, and padding.
const (
	lengthBytes = 3
	checkBytes  = crc32.Size
	// whiteningSeed starts the sequence that is added to them all.
	whiteningSeed = 0x80211a
)

// Framing turns payloads into the labels of a packet's data carriers, and back. There is no error correction.
type Framing struct {
	bits  int
	bytes []byte
}

// NewFraming prepares for packets of that many data symbols.
func NewFraming(symbols int, c Constellation) *Framing {
	return &Framing{bits: c.Bits, bytes: make([]byte, symbols*DataCarriers*c.Bits/8)}
}

// Capacity returns the longest payload. It is negative if not even an empty one fits.
func (f *Framing) Capacity() int { return len(f.bytes) - lengthBytes - checkBytes }

// whiten adds the top bytes of Marsaglia's 32-bit xorshift generator.
func whiten(data []byte, state uint32) {
	for i := range data {
		state ^= state << 13
		state ^= state >> 17
		state ^= state << 5
		data[i] ^= byte(state >> 24)
	}
}

// Pack appends a label for each data carrier to dst.
func (f *Framing) Pack(dst []uint8, payload []byte) ([]uint8, error) {
	length := len(payload)
	if length > f.Capacity() {
		return nil, fmt.Errorf("its payload has %d bytes, and a packet holds %d", length, f.Capacity())
	}
	used := append(append(f.bytes[:0], byte(length>>16), byte(length>>8), byte(length)), payload...)
	check := crc32.ChecksumIEEE(used)
	padding := f.bytes[len(binary.BigEndian.AppendUint32(used, check)):]
	// Padding that follows the payload keeps the two nodes of a link from sending the same symbols.
	clear(padding)
	whiten(padding, check|1)
	whiten(f.bytes, whiteningSeed)
	var register uint
	held := 0
	for _, octet := range f.bytes {
		for register, held = register<<8|uint(octet), held+8; held >= f.bits; held -= f.bits {
			dst = append(dst, uint8(register>>(held-f.bits)&(1<<f.bits-1)))
		}
	}
	return dst, nil
}

// Unpack returns the payload in a packet's labels, valid until the next call, and whether its check holds.
func (f *Framing) Unpack(labels []uint8) (payload []byte, intact bool) {
	var register uint
	held, data := 0, f.bytes[:0]
	for _, label := range labels {
		if register, held = register<<f.bits|uint(label), held+f.bits; held >= 8 {
			held -= 8
			data = append(data, byte(register>>held))
		}
	}
	whiten(data, whiteningSeed)
	end := lengthBytes + min(int(data[0])<<16|int(data[1])<<8|int(data[2]), f.Capacity())
	return data[lengthBytes:end], crc32.ChecksumIEEE(data[:end]) == binary.BigEndian.Uint32(data[end:])
}
