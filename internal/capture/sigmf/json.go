package sigmf

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"reflect"
	"regexp"
	"strconv"

	"github.com/gr-undertone/undertone/internal/textfile"
)

// ReadText returns a metadata file as UTF-8, and otherwise as it is.
func ReadText(file io.Reader) ([]byte, error) {
	text, err := io.ReadAll(io.LimitReader(textfile.NewReader(file), MaxSize+1))
	if len(text) > MaxSize {
		return nil, errTooLarge
	}
	return text, err
}

var errTooLarge = fmt.Errorf("it is larger than the limit of %d MiB for SigMF metadata", MaxSize>>20)

// count is a whole number, which JSON may also write as 1e6 or 500.0.
type count uint64

func (c *count) UnmarshalJSON(text []byte) error {
	exact, err := strconv.ParseUint(string(text), 10, 64)
	if err != nil && string(text) != "null" {
		number, err := strconv.ParseFloat(string(text), 64)
		if err != nil || number < 0 || number >= 1<<64 || number != math.Trunc(number) {
			return &json.UnmarshalTypeError{Value: "value " + string(text), Type: reflect.TypeFor[uint64]()}
		}
		exact = uint64(number)
	}
	*c = count(exact)
	return nil
}

// lenient is a number that the samples can be read without. Anything else reads as 0.
type lenient float64

func (l *lenient) UnmarshalJSON(text []byte) error {
	if number, err := strconv.ParseFloat(string(bytes.Trim(text, `"`)), 64); err == nil && math.Abs(number) <= math.MaxFloat64 {
		*l = lenient(number)
	}
	return nil
}

// parts are the members of the top object, and where the annotations lie in its text.
type parts struct {
	global, captures, annotations []byte
	annotationsAt, lastMemberEnd  int
}

func split(text []byte) (p parts, err error) {
	if !json.Valid(text) {
		text = maskNonNumbers(text)
		if !json.Valid(text) {
			return p, textfile.ExplainJSON(text, json.Unmarshal(text, new(struct{})))
		}
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	if opening, _ := decoder.Token(); opening != json.Delim('{') {
		return p, errors.New("it is not a JSON object")
	}
	for decoder.More() {
		var value json.RawMessage
		key, _ := decoder.Token()
		if err := decoder.Decode(&value); err != nil {
			return p, err
		}
		switch p.lastMemberEnd = int(decoder.InputOffset()); key {
		case "global":
			p.global = value
		case "captures":
			p.captures = value
		case "annotations":
			p.annotations, p.annotationsAt = value, p.lastMemberEnd-len(value)
		}
	}
	return p, nil
}

var stringOrNonNumber = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|NaN|-?Infinity|\x1a`)

// maskNonNumbers turns the NaN and Infinity that Python writes into zeros of the same length.
func maskNonNumbers(text []byte) []byte {
	return stringOrNonNumber.ReplaceAllFunc(text, func(match []byte) []byte {
		switch match[0] {
		case '"':
			return match
		case '\x1a': // the end of a DOS file
			return []byte(" ")
		}
		return fmt.Appendf(nil, "%-*d", len(match), 0)
	})
}

// eachEntry visits a list's entries one at a time, with the index in the list's text at which each starts.
func eachEntry(list []byte, what string, visit func(entry []byte, at int) error) error {
	decoder := json.NewDecoder(bytes.NewReader(list))
	if opening, _ := decoder.Token(); opening == nil {
		return nil
	} else if opening != json.Delim('[') {
		return fmt.Errorf("its %s are not a list", what)
	}
	var entry json.RawMessage
	for entries := 1; decoder.More(); entries++ {
		if entries > MaxEntries {
			return fmt.Errorf("it has more than the limit of %d %s", MaxEntries, what)
		}
		if err := decoder.Decode(&entry); err != nil {
			return err
		}
		if err := visit(entry, int(decoder.InputOffset())-len(entry)); err != nil {
			return err
		}
	}
	return nil
}
