package crc

import "testing"

// The check values are those of Cook's "Catalogue of parametrised CRC algorithms".
func TestBitwiseGivesTheCatalogueValues(t *testing.T) {
	var bits []uint8
	for _, octet := range []byte("123456789") {
		for shift := 7; shift >= 0; shift-- {
			bits = append(bits, octet>>shift&1)
		}
	}
	for check, want := range map[*Bitwise]uint32{CRC8: 0xea, CRC16: 0x31c3, CRC24A: 0xcde703, CRC24B: 0x23ef52} {
		if got := check.Sum(bits); got != want {
			t.Errorf("width %d: got %x, want %x", check.Width(), got, want)
		}
	}
}

func TestBitwisePassesTheStandardsPolynomials(t *testing.T) {
	for name, powers := range map[string][]int{
		"crc-6": {6, 5, 0}, "crc-11": {11, 10, 9, 5, 0}, "crc-24c": {24, 23, 21, 20, 17, 15, 13, 12, 8, 4, 2, 1, 0},
	} {
		for shift := range 9 {
			check, word := BitwiseByName[name], make([]uint8, powers[0]+1+shift)
			for _, power := range powers {
				word[powers[0]-power] = 1
			}
			passes := check.Passes(word)
			word[len(word)-1] ^= 1
			if !passes || check.Passes(word) {
				t.Errorf("%s, times x^%d", name, shift)
			}
			if check.Attach(word); !check.Passes(word) {
				t.Errorf("%s fails its own check", name)
			}
		}
	}
}
