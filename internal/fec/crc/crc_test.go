package crc

import "testing"

// The check values are those of Greg Cook's catalogue of parametrised CRC algorithms.
func TestCheckValues(t *testing.T) {
	for want, c := range map[uint32]CRC{
		0xf4:       Standard["crc-8"],
		0x29b1:     Standard["crc-16"],
		0xcde703:   Standard["crc-24"],
		0xcbf43926: Standard["crc-32"],
		0x19:       {Width: 5, Polynomial: 0x05, Initial: 0x1f, FinalXOR: 0x1f, Reflected: true}, // CRC-5/USB
		0xf5b:      {Width: 12, Polynomial: 0x80f},                                               // CRC-12/DECT
		0:          {},
	} {
		if got := c.Sum([]byte("123456789")); got != want {
			t.Errorf("%+v gives %#x, want %#x", c, got, want)
		}
	}
}
