package wire

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/pmt"
)

// Version is the version of the frame format, in every encoding.
const Version = 1

// Fields that every frame carries, and the type of the end record.
const (
	TypeField    = "type"
	VersionField = "version"
	endType      = "end"
)

// MaxNesting bounds how deep a frame's values may nest, and MaxValues their number.
const (
	MaxNesting = 32
	MaxValues  = pmt.MaxValues
)

var (
	errTooDeep = fmt.Errorf("nested deeper than %d", MaxNesting)
	errTooMany = fmt.Errorf("more than %d values", MaxValues)
)

// EndFrame returns the record that ends a MessagePack stream of frames.
func EndFrame() blocks.Frame {
	return blocks.Frame{TypeField: endType, VersionField: Version}
}

// IsEndFrame reports whether the frame is the end record.
func IsEndFrame(frame blocks.Frame) bool { return frame[TypeField] == endType }

// DecodeFrame reads a frame in MessagePack or PMT, whose first bytes never coincide.
func DecodeFrame(message []byte, want blocks.Type) (frame blocks.Frame, err error) {
	switch {
	case len(message) == 0:
		return nil, errors.New("the message is empty")
	case pmt.Starts(message[0]):
		frame, err = decodePMT(message, want)
	default:
		frame, err = decodeMsgpack(message)
	}
	if err != nil {
		return nil, err
	}
	return frame, checkFrame(frame, want)
}

// IsFrame reports whether a message is one of our MessagePack frames or a PDU,
// which bare samples never are by chance.
func IsFrame(message []byte) bool {
	if value, rest, err := pmt.Decode(message); err == nil {
		pair, isPair := value.(pmt.Pair)
		return isPair && len(rest) == 0 && reflect.ValueOf(pair.Cdr).Kind() == reflect.Slice
	}
	frame, err := decodeMsgpack(message)
	return err == nil && frame.Has(VersionField)
}

// checkFrame lets a frame without a type or a version pass: users write those by hand.
func checkFrame(frame blocks.Frame, want blocks.Type) error {
	if version, err := frame.Int(VersionField); err == nil && version > Version {
		return fmt.Errorf("the frame has version %d, and this build reads up to %d", version, Version)
	}
	name, typed := frame[TypeField].(string)
	if typed && name != want.Name && name != endType && want != blocks.AnyFrame {
		return fmt.Errorf("it is a %.40s frame, and this port takes %s frames", name, want.Name)
	}
	return nil
}
