package wire

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"

	"github.com/gr-undertone/undertone/blocks"
)

// Extension types for vectors, whose bodies are little-endian float32.
const (
	extFloats    = 1
	extComplexes = 2
)

// EncodeMsgpack writes a frame as a map with sorted keys.
func EncodeMsgpack(frame blocks.Frame) ([]byte, error) {
	var buffer bytes.Buffer
	err := encodeValue(msgpack.NewEncoder(&buffer), map[string]any(frame))
	return buffer.Bytes(), err
}

func encodeValue(e *msgpack.Encoder, value any) error {
	extension := func(id int8, body []byte) error {
		if err := e.EncodeExtHeader(id, len(body)); err != nil {
			return err
		}
		_, err := e.Writer().Write(body)
		return err
	}
	switch v := value.(type) {
	case []float32:
		return extension(extFloats, blocks.Bytes(v))
	case []complex64:
		return extension(extComplexes, blocks.Bytes(v))
	case map[string]any:
		err := e.EncodeMapLen(len(v))
		for _, key := range slices.Sorted(maps.Keys(v)) {
			err = errors.Join(err, e.EncodeString(key), encodeValue(e, v[key]))
		}
		return err
	case []any:
		err := e.EncodeArrayLen(len(v))
		for _, item := range v {
			err = errors.Join(err, encodeValue(e, item))
		}
		return err
	}
	return e.Encode(value)
}

// msgpackReader checks each length against the message before it allocates.
type msgpackReader struct {
	*msgpack.Decoder
	source *bytes.Reader
	values int
}

// announced counts the entries of a list or a map before any is read.
func (r *msgpackReader) announced(count int, err error) (int, error) {
	if r.values += count; err == nil && r.values > MaxValues {
		err = errTooMany
	}
	return count, err
}

func decodeMsgpack(message []byte) (blocks.Frame, error) {
	source := bytes.NewReader(message)
	value, err := (&msgpackReader{Decoder: msgpack.NewDecoder(source), source: source}).value(0)
	fields, isMap := value.(map[string]any)
	switch {
	case bytes.HasPrefix(message, headerMagic):
		return nil, errors.New("it is a sample stream, and this port takes frames")
	case err != nil:
		return nil, fmt.Errorf("bad MessagePack: %w", err)
	case !isMap || source.Len() > 0:
		return nil, errors.New("it is neither one MessagePack map nor a PMT")
	}
	return fields, nil
}

func (r *msgpackReader) value(depth int) (any, error) {
	code, err := r.PeekCode()
	switch {
	case err != nil:
		return nil, err
	case depth > MaxNesting:
		return nil, errTooDeep
	case msgpcode.IsFixedMap(code) || code == msgpcode.Map16 || code == msgpcode.Map32:
		return r.fields(depth)
	case msgpcode.IsFixedArray(code) || code == msgpcode.Array16 || code == msgpcode.Array32:
		count, err := r.announced(r.DecodeArrayLen())
		list := []any{}
		for ; count > 0 && err == nil; count-- {
			var item any
			item, err = r.value(depth + 1)
			list = append(list, item)
		}
		return list, err
	case msgpcode.IsExt(code):
		return r.vector()
	case msgpcode.IsBin(code):
		return r.body(r.DecodeBytesLen())
	case msgpcode.IsString(code):
		text, err := r.body(r.DecodeBytesLen())
		return string(text), err
	}
	value, err := r.DecodeInterfaceLoose()
	if unsigned, ok := value.(uint64); ok && unsigned <= math.MaxInt64 {
		value = int64(unsigned)
	}
	return value, err
}

func (r *msgpackReader) fields(depth int) (any, error) {
	count, err := r.announced(r.DecodeMapLen())
	fields := map[string]any{}
	for ; count > 0 && err == nil; count-- {
		var key []byte
		if key, err = r.body(r.DecodeBytesLen()); err == nil {
			fields[string(key)], err = r.value(depth + 1)
		}
	}
	return fields, err
}

func (r *msgpackReader) body(size int, err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	if size < 0 || size > r.source.Len() {
		return nil, errors.New("a value is cut short")
	}
	body := make([]byte, size)
	return body, r.ReadFull(body)
}

func (r *msgpackReader) vector() (any, error) {
	id, size, err := r.DecodeExtHeader()
	body, err := r.body(size, err)
	switch {
	case err != nil:
		return nil, err
	case id == extFloats && size%4 == 0:
		return blocks.View[float32](body), nil
	case id == extComplexes && size%8 == 0:
		return blocks.View[complex64](body), nil
	}
	return nil, fmt.Errorf("extension type %d of %d bytes is not a vector", id, size)
}
