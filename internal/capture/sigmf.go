package capture

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"

	"github.com/gr-undertone/undertone/internal/textfile"
)

const (
	metaSuffix = ".sigmf-meta"
	dataSuffix = ".sigmf-data"
)

type sigmfMeta struct {
	Global struct {
		Datatype      string  `json:"core:datatype"`
		Version       string  `json:"core:version"`
		SampleRate    float64 `json:"core:sample_rate,omitempty"`
		Channels      int     `json:"core:num_channels,omitempty"`
		TrailingBytes int64   `json:"core:trailing_bytes,omitempty"`
	} `json:"global"`
	Captures    []sigmfCapture `json:"captures"`
	Annotations []any          `json:"annotations"`
}

type sigmfCapture struct {
	SampleStart int64 `json:"core:sample_start"`
	HeaderBytes int64 `json:"core:header_bytes,omitempty"`
}

// sigmfBase returns the base name of a pair that is named by one of its files.
func sigmfBase(path string) (base string, ok bool) {
	if base, ok = strings.CutSuffix(path, metaSuffix); ok {
		return base, true
	}
	return strings.CutSuffix(path, dataSuffix)
}

// existingSigmfBase also takes the base name itself.
func existingSigmfBase(path string) (base string, ok bool) {
	if base, ok = sigmfBase(path); ok {
		return base, true
	}
	_, plainErr := os.Stat(path)
	_, metaErr := os.Stat(path + metaSuffix)
	return path, plainErr != nil && metaErr == nil
}

// DataPath returns the file that holds a capture's samples.
func DataPath(path string) string {
	if base, ok := existingSigmfBase(path); ok {
		return base + dataSuffix
	}
	return path
}

func readMeta(base string) (meta sigmfMeta, format Format, err error) {
	path := base + metaSuffix
	text, err := textfile.Read(path)
	if err != nil {
		return meta, format, err
	}
	if err := json.Unmarshal(text, &meta); err != nil {
		return meta, format, fmt.Errorf("%s is not SigMF metadata: %w", path, err)
	}
	if format, err = ParseFormat(meta.Global.Datatype); err != nil {
		return meta, format, fmt.Errorf("%s: core:datatype: %w", path, err)
	}
	foreignBytes := meta.Global.TrailingBytes != 0
	for _, segment := range meta.Captures {
		foreignBytes = foreignBytes || segment.HeaderBytes != 0
	}
	if foreignBytes {
		return meta, format, fmt.Errorf("%s: datasets with header or trailing bytes are not supported", path)
	}
	return meta, format, nil
}

func encodeMeta(format Format, rate float64, channels int) ([]byte, error) {
	meta := sigmfMeta{Captures: []sigmfCapture{{}}, Annotations: []any{}}
	meta.Global.Datatype, meta.Global.Version, meta.Global.SampleRate = format.Name, "1.2.0", rate
	if channels > 1 {
		meta.Global.Channels = channels
	}
	text, err := json.MarshalIndent(meta, "", "  ")
	return append(text, '\n'), err
}
