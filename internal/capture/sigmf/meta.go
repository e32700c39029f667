// Package sigmf reads, writes and annotates the metadata of SigMF recordings. It does not touch their samples.
package sigmf

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"
)

// The endings of SigMF's files.
const (
	MetaSuffix    = ".sigmf-meta"
	DataSuffix    = ".sigmf-data"
	ArchiveSuffix = ".sigmf"
)

// The limits on metadata.
const (
	MaxSize    = 64 << 20
	MaxEntries = 1 << 20 // captures, and annotations
)

// Meta is what it takes to read a recording's samples.
type Meta struct {
	Datatype string
	// Rate and Channels are 0 where they are not given.
	Rate     float64
	Channels int
	// Dataset names a file of samples that does not end in .sigmf-data.
	Dataset       string
	MetadataOnly  bool
	TrailingBytes uint64
	// Offset is the index that the first sample has in annotations.
	Offset   uint64
	Captures []Capture
	// Required lists the extensions that the recording says a reader must know.
	Required []string
}

// Capture is a run of samples.
type Capture struct {
	// Start counts from the first sample of the dataset.
	Start, HeaderBytes uint64
	Frequency          float64
}

type globalJSON struct {
	Datatype      string          `json:"core:datatype"`
	Version       any             `json:"core:version"`
	Rate          float64         `json:"core:sample_rate,omitempty"`
	Channels      count           `json:"core:num_channels,omitempty"`
	Dataset       string          `json:"core:dataset,omitempty"`
	MetadataOnly  bool            `json:"core:metadata_only,omitempty"`
	TrailingBytes count           `json:"core:trailing_bytes,omitempty"`
	Offset        count           `json:"core:offset,omitempty"`
	Extensions    json.RawMessage `json:"core:extensions,omitempty"`
}

type captureJSON struct {
	Start       count   `json:"core:sample_start"`
	HeaderBytes count   `json:"core:header_bytes,omitempty"`
	Frequency   lenient `json:"core:frequency,omitempty"`
}

// Parse reads metadata from UTF-8. It ignores the fields that it does not know.
func Parse(text []byte) (meta Meta, err error) {
	parts, err := split(text)
	if err != nil {
		return meta, err
	}
	var global globalJSON
	if parts.global == nil {
		return meta, errors.New(`it has no "global" object`)
	} else if err := json.Unmarshal(parts.global, &global); err != nil {
		return meta, describe(err)
	}
	meta = Meta{
		Datatype: global.Datatype, Rate: global.Rate, Channels: int(min(global.Channels, math.MaxInt32)), Dataset: global.Dataset,
		MetadataOnly: global.MetadataOnly, TrailingBytes: uint64(global.TrailingBytes), Offset: uint64(global.Offset),
	}
	switch {
	case meta.Datatype == "":
		return meta, errors.New("it has no core:datatype")
	case meta.Rate < 0:
		return meta, fmt.Errorf("core:sample_rate is %g", meta.Rate)
	case strings.ContainsAny(meta.Dataset, `/\`) || meta.Dataset == "." || meta.Dataset == "..":
		return meta, fmt.Errorf("core:dataset is %.80q, and must name a file in the same folder", meta.Dataset)
	}
	if meta.Required, err = requiredExtensions(global.Extensions); err == nil {
		err = meta.readCaptures(parts.captures)
	}
	return meta, err
}

func requiredExtensions(list []byte) (names []string, err error) {
	if len(list) == 0 || list[0] != '[' { // before version 1 it was an object
		return nil, nil
	}
	err = eachEntry(list, "extensions", func(entry []byte, _ int) error {
		extension := struct {
			Name     string
			Optional bool
		}{Optional: true}
		if json.Unmarshal(entry, &extension); !extension.Optional {
			names = append(names, extension.Name)
		}
		return nil
	})
	return names, err
}

func (m *Meta) readCaptures(list []byte) error {
	hasHeaders, sorted := false, true
	err := eachEntry(list, "captures", func(entry []byte, _ int) error {
		var capture captureJSON
		if err := json.Unmarshal(entry, &capture); err != nil {
			return fmt.Errorf("capture %d: %w", len(m.Captures)+1, describe(err))
		}
		hasHeaders = hasHeaders || capture.HeaderBytes > 0
		sorted = sorted && (m.Captures == nil || m.Captures[len(m.Captures)-1].Start <= uint64(capture.Start))
		m.Captures = append(m.Captures, Capture{uint64(capture.Start), uint64(capture.HeaderBytes), float64(capture.Frequency)})
		return nil
	})
	switch {
	case err != nil:
		return err
	case hasHeaders && !sorted:
		return errors.New("its captures are not in the order of core:sample_start, so their headers cannot be placed")
	case m.Captures == nil:
		m.Captures = []Capture{{}}
	case m.Captures[0].Start >= m.Offset: // else its writer counted from the file's start
		for i := range m.Captures {
			m.Captures[i].Start -= min(m.Offset, m.Captures[i].Start)
		}
	}
	return nil
}

// Encode returns the metadata of a new recording. It leaves out a rate or a frequency that the schema forbids.
func (m Meta) Encode() []byte {
	const mostHertz = 1e12
	global := globalJSON{Datatype: m.Datatype, Version: "1.2.0", Dataset: m.Dataset, TrailingBytes: count(m.TrailingBytes), Offset: count(m.Offset)}
	if m.Rate >= 1 && m.Rate <= mostHertz {
		global.Rate = m.Rate
	}
	if m.Channels > 1 {
		global.Channels = count(m.Channels)
	}
	captures := make([]captureJSON, max(len(m.Captures), 1))
	for i, capture := range m.Captures {
		captures[i] = captureJSON{Start: count(m.Offset + capture.Start), HeaderBytes: count(capture.HeaderBytes)}
		if math.Abs(capture.Frequency) <= mostHertz {
			captures[i].Frequency = lenient(capture.Frequency)
		}
	}
	text, _ := json.MarshalIndent(struct {
		Global      globalJSON    `json:"global"`
		Captures    []captureJSON `json:"captures"`
		Annotations []any         `json:"annotations"`
	}{global, captures, []any{}}, "", "  ")
	return append(text, '\n')
}

func describe(err error) error {
	if wrong := new(json.UnmarshalTypeError); errors.As(err, &wrong) {
		return fmt.Errorf("%s cannot be a JSON %.60s", cmp.Or(wrong.Field, "an object"), wrong.Value)
	}
	return err
}
