// Package profile defines QCSP waveforms: how a payload becomes a codeword,
// and a codeword chips. docs/profiles.md describes the file format.
package profile

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/gr-undertone/undertone/internal/fec/crc"
	"github.com/gr-undertone/undertone/internal/fec/nbldpc"
)

// Profile is one waveform. It never changes, so goroutines may share it.
// One made by [FromMatrix] has only a Name and a Code.
type Profile struct {
	Name string
	Code *nbldpc.Code
	// PN is the spreading sequence: q chips of +-1.
	PN []float32
	// Overmod is the sign of each of the N symbols.
	Overmod []float32
	// RollOff is that of the root-raised-cosine pulse.
	RollOff float64
	// Shift is the right rotation for each natural value v: chip i is PN[(i-Shift[v]) mod q].
	Shift []int
	// CRC follows the payload in the message. Its Width is 0 where there is none.
	CRC crc.CRC

	// groups holds, for each natural value, the bits of the message that it stands for.
	groups []uint8
	// padding is how many zero bits end the message.
	padding int
}

// New returns a profile with the default mappings and pulse, whose message must have room for the payload and its CRC.
func New(name string, code *nbldpc.Code, spreading, overmodulation []float32, payloadBytes int, check crc.CRC) *Profile {
	p := &Profile{
		Name: name, Code: code, PN: spreading, Overmod: overmodulation, RollOff: defaultRollOff,
		Shift: shiftsOf(code.Field, right, natural), CRC: check, groups: numbering(code.Field, natural),
	}
	p.padding = p.PayloadBits() - 8*payloadBytes
	return p
}

// PayloadBits returns how many bits of payload a frame carries.
func (p *Profile) PayloadBits() int { return p.Code.K*p.Code.Field.Bits() - p.CRC.Width - p.padding }

// PayloadBytes returns the length of a payload. Where the bits do not fill the
// last byte, its low bits are zero.
func (p *Profile) PayloadBytes() int { return (p.PayloadBits() + 7) / 8 }

// spareBits returns how many low bits of a payload's last byte are not sent.
func (p *Profile) spareBits() int { return 8*p.PayloadBytes() - p.PayloadBits() }

// FrameChips returns the length of a frame.
func (p *Profile) FrameChips() int { return p.Code.N * p.Code.Field.Size() }

// RandomPayload draws a payload that Encode accepts.
func (p *Profile) RandomPayload(random *rand.Rand) []byte {
	payload := make([]byte, p.PayloadBytes())
	for i := range payload {
		payload[i] = byte(random.Uint32())
	}
	payload[len(payload)-1] &= 0xff << p.spareBits()
	return payload
}

// Encode returns the codeword that carries the payload.
func (p *Profile) Encode(payload []byte) (codeword []uint8, err error) {
	if len(payload) != p.PayloadBytes() {
		return nil, fmt.Errorf("the payload has %d bytes, but %s carries exactly %d", len(payload), p.Name, p.PayloadBytes())
	}
	if spare := p.spareBits(); payload[len(payload)-1]&(1<<spare-1) != 0 {
		return nil, fmt.Errorf("%s carries %d bits, so the low %d bits of the payload's last byte must be 0", p.Name, p.PayloadBits(), spare)
	}
	width, payloadBits, sum := p.Code.Field.Bits(), p.PayloadBits(), p.CRC.Sum(payload)
	message := make([]uint8, p.Code.K)
	for i := range len(message) * width {
		var bit uint8
		if below := payloadBits + p.CRC.Width - 1 - i; i < payloadBits {
			bit = payload[i/8] >> (7 - i%8)
		} else if below >= 0 {
			bit = uint8(sum >> below)
		}
		message[i/width] = message[i/width]<<1 | bit&1
	}
	for i, group := range message {
		message[i] = uint8(slices.Index(p.groups, group))
	}
	codeword = make([]uint8, p.Code.N)
	p.Code.Encode(codeword, message)
	return codeword, nil
}

// Payload returns what a codeword carries. crcOK says that its CRC holds and its padding is 0, where it has either.
func (p *Profile) Payload(codeword []uint8) (payload []byte, crcOK bool) {
	width, payloadBits := p.Code.Field.Bits(), p.PayloadBits()
	payload = make([]byte, p.PayloadBytes())
	var sum uint32
	i, padding := 0, uint8(0)
	for _, position := range p.Code.MessagePositions {
		group := p.groups[codeword[position]]
		for shift := width - 1; shift >= 0; shift, i = shift-1, i+1 {
			if bit := group >> shift & 1; i < payloadBits {
				payload[i/8] |= bit << (7 - i%8)
			} else if i < payloadBits+p.CRC.Width {
				sum = sum<<1 | uint32(bit)
			} else {
				padding |= bit
			}
		}
	}
	return payload, sum == p.CRC.Sum(payload) && padding == 0
}

// Chips writes the frame's N*q chips, over-modulation included, from the start
// of dst, which it grows if need be, and returns them.
func (p *Profile) Chips(dst []float32, codeword []uint8) []float32 {
	q := len(p.PN)
	dst = slices.Grow(dst[:0], p.FrameChips())[:p.FrameChips()]
	for n, sign := range p.Overmod {
		symbol, shift := dst[n*q:][:q], p.Shift[codeword[n]]
		for i, chip := range p.PN {
			symbol[(i+shift)&(q-1)] = sign * chip
		}
	}
	return dst
}
