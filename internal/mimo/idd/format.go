// Package idd is a coded MIMO link whose receiver iterates between detection and
// decoding (Ahmed's thesis, chapters 4 and 5). docs/mimo.md describes the frame.
package idd

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math/bits"
	"math/rand/v2"

	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/fec/conv"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/mimo"
)

// The codes.
const (
	Recursive   = "recursive"
	FeedForward = "feed-forward"
	// Turbo has rate 1/2, and TurboThird rate 1/3.
	Turbo      = "turbo"
	TurboThird = "turbo-third"
)

// PilotStep divides the number of pilots, which makes those of mimo.MaxStreams streams orthogonal.
const PilotStep = 8

// Config is what the two ends of a link must agree on.
type Config struct {
	Streams, PayloadBytes, Pilots int
	Modulation                    mimo.Modulation
	Code                          string
	Constraint                    int
	// Seed chooses the pilots, the scrambler and the interleavers.
	Seed uint64
}

// Code is a channel code with a soft decoder: a conv.BCJR or a conv.Turbo.
type Code interface {
	CodedBits() int
	Encode(dst, message []uint8) []uint8
	Decode(message, extrinsic, llr []float32)
}

// Format makes and reads frames. It serves one goroutine.
type Format struct {
	Config
	Coder Code
	// PilotSymbols has a row for each stream.
	PilotSymbols linalg.Matrix
	// Places holds where each coded bit is sent. Filler takes the places that are left in the last item.
	Places    []int32
	DataItems int
	scrambler []uint8
}

// Each sequence of a frame has a generator of its own. The frame depends on these numbers, and on PCG's.
const pilotStream, scramblerStream, interleaverStream, turboStream, walshStream = 1, 2, 3, 4, 5

// NewFormat fails only for a constraint length that the code does not have.
func NewFormat(config Config) (*Format, error) {
	f := &Format{Config: config, PilotSymbols: linalg.New(config.Streams, config.Pilots)}
	f.scrambler = make([]uint8, 8*(config.PayloadBytes+crc32.Size))
	random := rand.NewPCG(config.Seed, scramblerStream)
	for i := range f.scrambler {
		f.scrambler[i] = uint8(random.Uint64() & 1)
	}
	var err error
	if config.Code == Turbo || config.Code == TurboThird {
		f.Coder, err = conv.NewTurbo(config.Constraint, shuffled(f.MessageBits(), config.Seed, turboStream), config.Code == Turbo, 1)
	} else {
		var code conv.Code
		if code, err = conv.Standard(config.Constraint, config.Code == Recursive); err == nil {
			f.Coder = conv.NewBCJR(code, f.MessageBits())
		}
	}
	if err != nil {
		return nil, err
	}
	itemBits := config.Streams * config.Modulation.Bits()
	f.DataItems = (f.Coder.CodedBits() + itemBits - 1) / itemBits
	f.Places = shuffled(f.Coder.CodedBits(), config.Seed, interleaverStream)

	random = rand.NewPCG(config.Seed, pilotStream)
	// Walsh functions keep the streams orthogonal. In their own order they would also match when shifted.
	for item, column := range shuffled(config.Pilots, config.Seed, walshStream) {
		label := int(random.Uint64() & 3)
		for stream := range config.Streams {
			walsh := bits.OnesCount(uint(stream&int(column))) & 1
			f.PilotSymbols.Set(stream, item, mimo.QPSK.Point(label^3*walsh))
		}
	}
	return f, nil
}

// shuffled spells out Fisher and Yates, since the library's shuffle may change between releases.
func shuffled(length int, seed, stream uint64) []int32 {
	random, order := rand.NewPCG(seed, stream), make([]int32, length)
	for i := range order {
		j := random.Uint64() % uint64(i+1)
		order[i] = order[j]
		order[j] = int32(i)
	}
	return order
}

// MessageBits counts the payload and its check.
func (f *Format) MessageBits() int { return len(f.scrambler) }

// SentBits counts the bits that the data items carry.
func (f *Format) SentBits() int { return f.DataItems * f.Streams * f.Modulation.Bits() }

// Items returns the length of a frame.
func (f *Format) Items() int { return f.Pilots + f.DataItems }

// Bits returns a payload's bits in the order in which they are sent.
func (f *Format) Bits(payload []byte) ([]uint8, error) {
	if len(payload) != f.PayloadBytes {
		return nil, fmt.Errorf("the payload has %d bytes, and a frame carries %d", len(payload), f.PayloadBytes)
	}
	checked := binary.BigEndian.AppendUint32(payload[:len(payload):len(payload)], crc32.ChecksumIEEE(payload))
	message := make([]uint8, f.MessageBits())
	for i := range message {
		message[i] = checked[i/8]>>(7-i%8)&1 ^ f.scrambler[i]
	}
	sent := make([]uint8, f.SentBits())
	for i, bit := range f.Coder.Encode(nil, message) {
		sent[f.Places[i]] = bit
	}
	return sent, nil
}

// Modulate appends the frame that carries those Bits: the pilots, then the data.
func (f *Format) Modulate(dst []complex64, sent []uint8) []complex64 {
	for item := range f.Pilots {
		for stream := range f.Streams {
			dst = append(dst, complex64(f.PilotSymbols.At(stream, item)))
		}
	}
	for ; len(sent) > 0; sent = sent[f.Modulation.Bits():] {
		label := 0
		for i, bit := range sent[:f.Modulation.Bits()] {
			label |= int(bit) << i
		}
		dst = append(dst, complex64(f.Modulation.Point(label)))
	}
	return dst
}

// payloadOf decides on the message's LLRs, into a buffer with room for the check too.
func (f *Format) payloadOf(buffer []byte, message []float32) (payload []byte, intact bool) {
	for i, llr := range message {
		buffer[i/8] = buffer[i/8]<<1 | bitcode.Decide(llr) ^ f.scrambler[i]
	}
	payload = buffer[:f.PayloadBytes]
	return payload, crc32.ChecksumIEEE(payload) == binary.BigEndian.Uint32(buffer[f.PayloadBytes:])
}
