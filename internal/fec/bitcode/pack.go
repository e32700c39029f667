package bitcode

// PackedBytes returns how many bytes that many bits need.
func PackedBytes(bits int) int { return (bits + 7) / 8 }

// Pack returns the bits in bytes, top bit first. Spare low bits are 0.
func Pack(bits []uint8) []byte {
	packed := make([]byte, PackedBytes(len(bits)))
	for i, bit := range bits {
		packed[i/8] |= bit << (7 - i%8)
	}
	return packed
}

// Unpack fills bits from the start of packed, top bit first.
func Unpack(bits []uint8, packed []byte) {
	for i := range bits {
		bits[i] = packed[i/8] >> (7 - i%8) & 1
	}
}
