package wire

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/logline"
)

// EncodeLine writes a frame as one line of JSON. Bytes become hex, a complex
// number [re, im], and a number that is not finite null.
func EncodeLine(frame blocks.Frame) ([]byte, error) {
	line, err := json.Marshal(toJSON(map[string]any(frame)))
	return append(escapeCommands(line), '\n'), err
}

// escapeCommands takes care of the characters that JSON allows and a terminal obeys.
func escapeCommands(line []byte) []byte {
	if !slices.ContainsFunc(line, func(b byte) bool { return b > '~' }) {
		return line
	}
	var safe []byte
	for _, r := range string(line) {
		if logline.IsCommand(r) {
			safe = fmt.Appendf(safe, `\u%04x`, r)
		} else {
			safe = utf8.AppendRune(safe, r)
		}
	}
	return safe
}

func toJSON(value any) any {
	switch v := value.(type) {
	case []byte:
		return hex.EncodeToString(v)
	case float64:
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return nil
		}
	case float32:
		if toJSON(float64(v)) == nil {
			return nil
		}
	case complex64:
		return []any{toJSON(real(v)), toJSON(imag(v))}
	case []float32:
		return listToJSON(v)
	case []complex64:
		return listToJSON(v)
	case []any:
		return listToJSON(v)
	case map[string]any:
		fields := make(map[string]any, len(v))
		for key, item := range v {
			fields[key] = toJSON(item)
		}
		return fields
	}
	return value
}

func listToJSON[T any](list []T) []any {
	converted := make([]any, len(list))
	for i, item := range list {
		converted[i] = toJSON(item)
	}
	return converted
}

// DecodeLine reads a JSON object, or bare hex for the type's data field. A
// blank line or a comment (#) gives a nil frame.
func DecodeLine(line []byte, want blocks.Type) (blocks.Frame, error) {
	line = bytes.TrimSpace(line)
	if len(line) == 0 || line[0] == '#' {
		return nil, nil
	}
	if line[0] != '{' && want.Data != "" {
		line, _, _ = bytes.Cut(line, []byte("#"))
		data, err := blocks.ParseHex(string(line))
		return blocks.Frame{want.Data: data}, err
	}
	var frame blocks.Frame
	err := checkJSONSize(line)
	if err == nil {
		err = json.Unmarshal(line, &frame)
	}
	if err != nil {
		return nil, fmt.Errorf("bad JSON: %w", err)
	}
	if _, isText := frame[want.Data].(string); isText && want.Data != "" {
		data, err := frame.Bytes(want.Data)
		if err != nil {
			return nil, err
		}
		frame[want.Data] = data
	}
	return frame, checkFrame(frame, want)
}

// checkJSONSize applies the limits of the wire before anything is allocated.
func checkJSONSize(line []byte) error {
	depth, values, quoted := 0, 0, false
	for i := 0; i < len(line); i++ {
		switch b := line[i]; {
		case b == '"':
			quoted = !quoted
		case quoted && b == '\\':
			i++
		case quoted:
		case b == '[' || b == '{':
			if depth, values = depth+1, values+1; depth > MaxNesting {
				return errTooDeep
			}
		case b == ']' || b == '}':
			depth--
		case b == ',':
			values++
		}
		if values > MaxValues {
			return errTooMany
		}
	}
	return nil
}
