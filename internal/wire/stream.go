// Package wire holds the message formats: gr-zeromq's stream frames, and
// frames as MessagePack, PMT and JSON lines. It does no I/O.
package wire

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/pmt"
)

// EndTag, on a header-only message, ends a stream.
const EndTag = "stream_end"

// MaxTags bounds the tags of one message.
const MaxTags = 1 << 16

const headerSize = 19

var headerMagic = []byte{0xf0, 0x5f, 1}

// Segment is one message of a stream.
type Segment struct {
	Offset uint64
	Tags   []blocks.Tag
	Data   []byte
}

// EndSegment returns the message that ends a stream at that offset.
func EndSegment(offset uint64) Segment {
	return Segment{Offset: offset, Tags: []blocks.Tag{{Offset: offset, Key: EndTag, Value: true}}}
}

// IsEnd reports whether the segment ends its stream.
func (s Segment) IsEnd() bool {
	return len(s.Data) == 0 && len(s.Tags) > 0 && s.Tags[len(s.Tags)-1].Key == EndTag
}

// EncodeSegment returns the header followed by the items.
func EncodeSegment(s Segment) ([]byte, error) {
	message := append(make([]byte, 0, headerSize+64*len(s.Tags)+len(s.Data)), headerMagic...)
	message = binary.LittleEndian.AppendUint64(message, s.Offset)
	message = binary.LittleEndian.AppendUint64(message, uint64(len(s.Tags)))
	for _, tag := range s.Tags {
		if tag.Source == nil {
			tag.Source = false // GNU Radio's mark for no source
		}
		message = binary.LittleEndian.AppendUint64(message, tag.Offset)
		for _, part := range []any{tag.Key, tag.Value, tag.Source} {
			var err error
			if message, err = pmt.Append(message, part); err != nil {
				return nil, fmt.Errorf("tag %s: %w", tag.Key, err)
			}
		}
	}
	return append(message, s.Data...), nil
}

// HasHeader reports whether a message begins like a tag header. Bare samples do
// so by chance less than once in 2^50 messages.
func HasHeader(message []byte) bool {
	return len(message) >= headerSize && bytes.HasPrefix(message, headerMagic) && binary.LittleEndian.Uint64(message[11:]) < 1<<32
}

// DecodeSegment reads a message with a header. Data points into message.
func DecodeSegment(message []byte) (Segment, error) {
	if !HasHeader(message) {
		return Segment{}, errors.New("it has no tag header")
	}
	segment := Segment{Offset: binary.LittleEndian.Uint64(message[3:])}
	count, rest := binary.LittleEndian.Uint64(message[11:]), message[headerSize:]
	if count > MaxTags {
		return Segment{}, fmt.Errorf("it announces %d tags; the limit is %d", count, MaxTags)
	}
	if segment.Offset >= 1<<62 {
		return Segment{}, fmt.Errorf("its offset %d is beyond any real stream", segment.Offset)
	}
	var values pmt.Message
	for range count {
		if len(rest) < 8 {
			return Segment{}, errors.New("its tags are cut short")
		}
		offset := binary.LittleEndian.Uint64(rest)
		rest = rest[8:]
		var parts [3]any
		for i := range parts {
			var err error
			if parts[i], rest, err = values.Decode(rest); err != nil {
				return Segment{}, fmt.Errorf("in a tag: %w", err)
			}
		}
		key, isSymbol := parts[0].(string)
		if !isSymbol {
			key = fmt.Sprint(parts[0])
		}
		segment.Tags = append(segment.Tags, blocks.Tag{Offset: offset, Key: key, Value: parts[1], Source: parts[2]})
	}
	segment.Data = rest
	return segment, nil
}
