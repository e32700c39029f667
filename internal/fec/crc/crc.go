// Package crc computes cyclic redundancy checks of any width up to 32 bits.
package crc

import "math/bits"

// CRC is a check in the parameters of Williams, "A Painless Guide to CRC Error
// Detection Algorithms". The zero value has no bits, and its sum is always 0.
type CRC struct {
	Width int
	// Polynomial leaves out the top term.
	Polynomial, Initial, FinalXOR uint32
	// Reflected reverses each input byte and the result.
	Reflected bool
}

// Standard holds the checks that have a name.
var Standard = map[string]CRC{
	"crc-8":  {Width: 8, Polynomial: 0x07},
	"crc-16": {Width: 16, Polynomial: 0x1021, Initial: 0xffff},
	"crc-24": {Width: 24, Polynomial: 0x864cfb},
	"crc-32": {Width: 32, Polynomial: 0x04c11db7, Initial: 0xffffffff, FinalXOR: 0xffffffff, Reflected: true},
}

// Sum returns the check of the data.
func (c CRC) Sum(data []byte) uint32 {
	unused := 32 - c.Width
	register, polynomial := c.Initial<<unused, c.Polynomial<<unused
	for _, octet := range data {
		if c.Reflected {
			octet = bits.Reverse8(octet)
		}
		register ^= uint32(octet) << 24
		for range 8 {
			register = register<<1 ^ polynomial*(register>>31)
		}
	}
	if c.Reflected {
		return bits.Reverse32(register) ^ c.FinalXOR
	}
	return register>>unused ^ c.FinalXOR
}
