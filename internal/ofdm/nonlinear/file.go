package nonlinear

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"slices"
	"strings"

	"github.com/gr-undertone/undertone/internal/textfile"
)

const (
	fileFormat  = "nonlinear-reference-models"
	fileVersion = 1
)

// Levels holds a model for each power level, from the lowest up.
type Levels []*Model

// storedModel has the CRC-32 of the model's compact JSON. One that was written by hand may leave it out.
type storedModel struct {
	Checksum string `json:"crc32,omitempty"`
	Model
}

// fileHeader is read first, since a newer version may differ in all the rest.
type fileHeader struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

func (m *Model) checksum() string {
	text, _ := json.Marshal(m) // a model that passes check has no NaN
	return fmt.Sprintf("%08x", crc32.ChecksumIEEE(text))
}

// Marshal returns the text of a model file: JSON, with a line for each level.
func (l Levels) Marshal() ([]byte, error) {
	lines := make([][]byte, len(l))
	for i, model := range l {
		var err error
		if lines[i], err = json.Marshal(storedModel{model.checksum(), *model}); err != nil {
			return nil, err
		}
	}
	text := fmt.Appendf(nil, "{\"format\": %q, \"version\": %d, \"levels\": [\n%s\n]}\n", fileFormat, fileVersion, bytes.Join(lines, []byte(",\n")))
	if len(text) > textfile.MaxSize {
		return nil, fmt.Errorf("%d levels would pass the limit of %d MiB for a model file: use another file", len(l), textfile.MaxSize>>20)
	}
	return text, nil
}

// Unmarshal reads what Marshal wrote.
func Unmarshal(text []byte) (Levels, error) {
	var header fileHeader
	switch err := json.Unmarshal(text, &header); {
	case err != nil:
		return nil, fmt.Errorf("it is damaged, or not a model file: %w", err)
	case header.Format != fileFormat || header.Version < 1:
		return nil, fmt.Errorf("it is damaged, or not a model file: it lacks the format %q and a version", fileFormat)
	case header.Version > fileVersion:
		return nil, fmt.Errorf("it is a model file of version %d, and this program reads only version %d", header.Version, fileVersion)
	}
	levels, err := readLevels(text)
	if err != nil {
		return nil, fmt.Errorf("the model file is damaged: %w", err)
	}
	return levels, nil
}

func readLevels(text []byte) (levels Levels, err error) {
	var file struct {
		fileHeader
		Levels []json.RawMessage `json:"levels"`
	}
	if err := decodeStrictly(text, &file); err != nil {
		return nil, err
	} else if len(file.Levels) == 0 {
		return nil, errors.New("it has no levels")
	}
	for i, entry := range file.Levels {
		var stored storedModel
		err := decodeStrictly(entry, &stored)
		switch err = cmp.Or(err, stored.check()); {
		case err != nil:
			return nil, fmt.Errorf("level %d: %w", i+1, err)
		case stored.Checksum != "" && !strings.EqualFold(stored.Checksum, stored.checksum()):
			return nil, fmt.Errorf("level %d does not match its crc32; if it was changed on purpose, remove that field", i+1)
		}
		if levels = levels.With(&stored.Model); len(levels) == i {
			return nil, fmt.Errorf("it has %g dBm twice", stored.Power)
		}
	}
	return levels, nil
}

func decodeStrictly(text []byte, into any) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	return decoder.Decode(into)
}

// Load reads a model file.
func Load(path string) (Levels, error) {
	text, err := textfile.Read(path)
	if err != nil && !errors.As(err, new(*fs.PathError)) {
		return nil, fmt.Errorf("damaged, or not a model file: %w", err)
	} else if err != nil {
		return nil, err
	}
	levels, err := Unmarshal(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return levels, nil
}

func (l Levels) search(power float64) (int, bool) {
	return slices.BinarySearchFunc(l, power, func(m *Model, power float64) int { return cmp.Compare(m.Power, power) })
}

// With adds a model, in place of any for the same level. It may reuse l.
func (l Levels) With(model *Model) Levels {
	at, found := l.search(model.Power)
	if !found {
		return slices.Insert(l, at, model)
	}
	l[at] = model
	return l
}

// At returns the model for a level.
func (l Levels) At(power float64) (*Model, error) {
	if at, found := l.search(power); found {
		return l[at], nil
	}
	return nil, fmt.Errorf("there is no model for %g dBm, only for %s", power, l)
}

// String lists the levels.
func (l Levels) String() string {
	var powers []string
	for _, model := range l {
		powers = append(powers, fmt.Sprint(model.Power))
	}
	return strings.Join(powers, ", ") + " dBm"
}
