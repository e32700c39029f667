package coding

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/fec/crc"
)

// This file and bit_decoder.go hold what the blocks of the three binary codes share.

const bitEncoderDoc = `

A payload holds exactly message-bits, top bit first, with any spare low bits 0;
or, with unpacked, a bit in each byte. The field symbols of a codeword holds a bit
in each byte, as GNU Radio's FEC blocks do. A payload's other fields go with it.`

var (
	bitEncoderInputs  = []blocks.Port{{Name: "in", Type: blocks.Payload, Summary: "the payloads"}}
	bitEncoderOutputs = []blocks.Port{{Name: "out", Type: blocks.Codeword, Summary: "the coded bits of each"}}

	unpackedParam   = blocks.Param{Name: "unpacked", Kind: blocks.Bool, Default: "false", Summary: "a payload has one bit in each byte"}
	redundancyParam = blocks.Param{Name: "redundancy-version", Kind: blocks.Int, Default: "0", Min: 0, Max: 3, Summary: "where in the circular buffer the coded bits start"}
)

// sizeParams leaves the upper limit of a message to its code, whose error explains it.
func sizeParams(messageRange, codedDefault string) []blocks.Param {
	return []blocks.Param{
		{Name: "message-bits", Kind: blocks.Int, Default: "128", Summary: "length of a message, without its CRC: " + messageRange},
		{Name: "coded-bits", Kind: blocks.Int, Min: 1, Max: bitcode.MaxCodedBits, Summary: "length of a frame after rate matching; unset, " + codedDefault},
		unpackedParam,
	}
}

func crcParam(byDefault string) blocks.Param {
	return blocks.Param{Name: "crc", Kind: blocks.Choice, Default: byDefault, Choices: crc.BitwiseNames, Summary: "the 3GPP check that follows the message"}
}

// blame turns a code's refusal into the caller's mistake.
func blame(err error) error {
	if refusal, ok := errors.AsType[*bitcode.ConfigError](err); ok {
		return &blocks.ParamError{Param: string(refusal.Setting), Err: err}
	}
	return err
}

// bitsOf reads a field that has a bit in each byte.
func bitsOf(frame blocks.Frame, field string) ([]uint8, error) {
	bits, err := frame.Bytes(field)
	if i := slices.IndexFunc(bits, func(bit uint8) bool { return bit > 1 }); i >= 0 {
		return nil, fmt.Errorf("%w: byte %d of its field %q is %d, and each must be 0 or 1", blocks.ErrBadFrame, i, field, bits[i])
	}
	return bits, err
}

// replaceData returns a frame's other fields, with the data of another type.
func replaceData(frame blocks.Frame, from, to blocks.Type, data any) blocks.Frame {
	result := maps.Clone(frame)
	delete(result, from.Data)
	result[to.Data] = data
	return result
}

type bitEncoder struct {
	code     bitcode.Encoder
	unpacked bool
}

func newBitEncoder(code bitcode.Encoder, values blocks.Values) *bitEncoder {
	return &bitEncoder{code: code, unpacked: values.Bool(unpackedParam.Name)}
}

func (e *bitEncoder) Receive(_ string, frame blocks.Frame, out blocks.Output) error {
	message, err := e.message(frame)
	if err != nil {
		return err
	}
	coded := make([]uint8, e.code.CodedBits())
	e.code.Encode(coded, message)
	return out.Send("out", replaceData(frame, blocks.Payload, blocks.Codeword, coded))
}

func (e *bitEncoder) message(frame blocks.Frame) ([]uint8, error) {
	payload, err := frame.Bytes(blocks.Payload.Data)
	if err != nil {
		return nil, err
	}
	bits := e.code.MessageBits()
	size := bitcode.PackedBytes(bits)
	switch {
	case e.unpacked && len(payload) == bits:
		return bitsOf(frame, blocks.Payload.Data)
	case e.unpacked || len(payload) != size:
		return nil, fmt.Errorf("%w: its payload has %d bytes, and %d message bits take %d bytes packed or %[3]d with unpacked",
			blocks.ErrBadFrame, len(payload), bits, size)
	}
	message := make([]uint8, 8*size)
	if bitcode.Unpack(message, payload); slices.Contains(message[bits:], 1) {
		return nil, fmt.Errorf("%w: the last %d bits of its payload lie past the %d message bits, and must be 0", blocks.ErrBadFrame, 8*size-bits, bits)
	}
	return message[:bits], nil
}
