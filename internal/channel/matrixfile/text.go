package matrixfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/gr-undertone/undertone/internal/textfile"
)

const (
	version   = 1
	maxValues = 1 << 22
)

func parseJSON(text []byte) (*Matrix, error) {
	// A number or a list takes some 40 bytes, however short its text.
	if values := bytes.Count(text, []byte(",")) + bytes.Count(text, []byte("[")); values > maxValues {
		return nil, fmt.Errorf("it has more than the limit of %d numbers and lists; save it as .npy", maxValues)
	}
	text = bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" "))
	var document any
	if err := json.Unmarshal(text, &document); err != nil {
		return nil, textfile.ExplainJSON(text, err)
	}
	if fields, ok := document.(map[string]any); ok {
		if given, ok := fields["version"]; ok && given != float64(version) {
			return nil, fmt.Errorf("it has version %v, and this build reads version %d", given, version)
		}
		document = fields["channel"]
	}
	rows, ok := document.([]any)
	if !ok {
		return nil, errors.New("expected a list with a row per receive antenna, such as [[[1, 0], [0, 0.5]]]")
	}
	return parseRows(rows)
}

func parseRows(rows []any) (*Matrix, error) {
	var responses [][]complex128
	transmit, longest := 0, 0
	for r, row := range rows {
		entries, ok := row.([]any)
		if !ok {
			return nil, fmt.Errorf("row %d is not a list with an entry per transmit antenna", r+1)
		}
		if r > 0 && len(entries) != transmit {
			return nil, fmt.Errorf("row %d has %d entries, and row 1 has %d", r+1, len(entries), transmit)
		}
		transmit = len(entries)
		for t, entry := range entries {
			taps, ok := parseEntry(entry)
			if !ok {
				return nil, fmt.Errorf("row %d, entry %d is neither [re, im] nor a list of [re, im] taps", r+1, t+1)
			}
			responses, longest = append(responses, taps), max(longest, len(taps))
		}
	}
	matrix, err := New(len(rows), transmit, longest)
	if err != nil {
		return nil, err
	}
	for i, taps := range responses {
		copy(matrix.Values[i*longest:], taps)
	}
	return matrix, nil
}

// parseEntry refuses a bare number: a row of them could be an [re, im] that lacks its row.
func parseEntry(entry any) ([]complex128, bool) {
	if tap, ok := parsePair(entry); ok {
		return []complex128{tap}, true
	}
	list, _ := entry.([]any)
	taps := make([]complex128, len(list))
	for i, item := range list {
		var ok bool
		if taps[i], ok = parsePair(item); !ok {
			return nil, false
		}
	}
	return taps, len(taps) > 0
}

func parsePair(value any) (complex128, bool) {
	parts, _ := value.([]any)
	if len(parts) != 2 {
		return 0, false
	}
	re, reOK := parts[0].(float64)
	im, imOK := parts[1].(float64)
	return complex(re, im), reOK && imOK
}

// ParseTaps reads one antenna's taps as typed: "1, 0, 0.3-0.2j", or [[1, 0], [0.3, -0.2]].
func ParseTaps(text string) (*Matrix, error) {
	if strings.Count(text, "[") > 1 {
		matrix, err := parseJSON([]byte("[[" + text + "]]"))
		if err != nil || matrix.Transmit != 1 {
			return nil, fmt.Errorf("%.60q is not a list of [re, im] taps", text)
		}
		return matrix, matrix.checkRange()
	}
	fields := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(", \t\n[]()", r) })
	matrix, err := New(1, 1, len(fields))
	if err != nil {
		return nil, err
	}
	for i, field := range fields {
		if matrix.Values[i], err = strconv.ParseComplex(strings.ReplaceAll(strings.ToLower(field), "j", "i"), 128); err != nil {
			return nil, fmt.Errorf("%q is not a number such as 0.3-0.2j", field)
		}
	}
	return matrix, matrix.checkRange()
}
