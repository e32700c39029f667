package capture

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/pmt"
	"github.com/gr-undertone/undertone/internal/radiotime"
)

// GNU Radio's File Meta Sink puts two PMT dictionaries in front of each segment:
// one of a fixed size, and one of the user's own fields and tags.
const (
	fileMetaFixed  = 149
	detachedSuffix = ".hdr"
)

// fileMetaTypes is indexed by GNU Radio's gr_file_types. It has no unsigned types.
var fileMetaTypes = map[int64]string{0: "i8", 1: "i16", 2: "i32", 3: "i32", 5: "f32", 6: "f64"}

type segmentHeader struct {
	fields blocks.Frame
	// start is the length of both dictionaries, and length that of the samples, in bytes.
	start, length int64
}

// dictFields adds a dictionary's entries. Before version 3.9 one was a list of pairs.
func dictFields(fields blocks.Frame, data []byte) blocks.Frame {
	value, _, _ := pmt.Decode(data)
	entries, _ := value.(pmt.Dict)
	for cell, isPair := value.(pmt.Pair); isPair; cell, isPair = cell.Cdr.(pmt.Pair) {
		entry, _ := cell.Car.(pmt.Pair)
		entries = append(entries, entry)
	}
	for _, entry := range entries {
		if key, isSymbol := entry.Car.(string); isSymbol && !fields.Has(key) {
			fields[key] = entry.Cdr
		}
	}
	return fields
}

func parseSegmentHeader(fixed []byte) (header segmentHeader, ok bool) {
	header.fields = dictFields(blocks.Frame{}, fixed)
	start, startErr := header.fields.Int("strt")
	length, lengthErr := header.fields.Int("bytes")
	header.start, header.length = start, length
	return header, startErr == nil && lengthErr == nil && start >= fileMetaFixed && length >= 0 && max(start, length) < math.MaxInt64/4
}

func (s *source) peekSegmentHeader() (segmentHeader, bool) {
	if !s.begins("\x09\x07\x02\x00") && !s.begins("\x07\x07\x02\x00") {
		return segmentHeader{}, false
	}
	fixed, _ := s.Peek(fileMetaFixed)
	return parseSegmentHeader(fixed)
}

func (s *source) isFileMeta() bool {
	_, ok := s.peekSegmentHeader()
	return ok
}

// describeFileMeta reads the first header, and leaves it in the source.
func describeFileMeta(s *source) (d dataset, err error) {
	d.Container = FileMeta
	header, _ := s.peekSegmentHeader()
	both, _ := s.Peek(int(min(header.start, int64(s.Size()))))
	fields := dictFields(header.fields, both[min(fileMetaFixed, len(both)):])
	version, _ := fields.Int("version")
	code, codeErr := fields.Int("type")
	itemBytes, _ := fields.Int("size")
	format, err := ParseFormat("r" + fileMetaTypes[code])
	if version > 0 {
		return d, fmt.Errorf("it has File Meta Sink version %d, and this build reads version 0", version)
	} else if err != nil || codeErr != nil {
		return d, fmt.Errorf("its File Meta Sink type is %.20q, which is not read", fmt.Sprint(fields["type"]))
	}
	columns := itemBytes / int64(format.width)
	if itemBytes%int64(format.width) != 0 {
		return d, fmt.Errorf("its items of %d bytes cannot hold %s; check the File Meta Sink's type", itemBytes, format.Name)
	} else if fields["cplx"] == true {
		columns += columns % 2 // I and Q may have come as two items
	}
	rate, _ := fields.Real(radiotime.RateTag)
	frequency, _ := fields.Real(FrequencyTag)
	d.Rate, d.Frequency = plausible(rate), plausible(frequency)
	return d, d.setColumns(format, columns)
}

func readFileMeta(s *source) (dataset, error) {
	d, err := describeFileMeta(s)
	first, _ := s.peekSegmentHeader()
	if d.size = -1; err == nil && s.whole != nil {
		d.size = fileMetaSize(s.whole)
	}
	d.samples = &runs{from: s, next: func() (int64, error) {
		header, ok := s.peekSegmentHeader()
		if !ok {
			return 0, endOfSegments(s)
		}
		for _, key := range []string{"type", "size", "cplx"} {
			if fmt.Sprint(header.fields[key]) != fmt.Sprint(first.fields[key]) {
				return 0, errors.New("its segments differ in their type of sample")
			}
		}
		if rate, _ := header.fields.Real(radiotime.RateTag); plausible(rate) != d.Rate && header.length > 0 {
			s.warnf("its segments differ in their rate; the first one's is used")
		}
		if err := s.skip(header.start); err != nil {
			return 0, err
		}
		// A sink that was killed has not filled in its last length.
		if header.length == 0 && !s.isFileMeta() {
			return toEnd, nil
		}
		return header.length, nil
	}}
	return d, err
}

func endOfSegments(s *source) error {
	rest, err := s.Peek(fileMetaFixed)
	if err == nil {
		return errors.New("a File Meta Sink header is damaged")
	} else if len(rest) > 0 {
		s.warnf("its last header is cut short")
	}
	return err
}

// fileMetaSize adds up the segments' lengths by hopping from header to header.
func fileMetaSize(file *io.SectionReader) (size int64) {
	fixed := make([]byte, fileMetaFixed)
	for position, unfilled := int64(0), false; position < file.Size(); {
		count, _ := file.ReadAt(fixed, position)
		header, ok := parseSegmentHeader(fixed[:count])
		if !ok && unfilled {
			return size + file.Size() - position
		} else if !ok {
			break
		}
		position += header.start
		size += min(header.length, max(file.Size()-position, 0))
		position, unfilled = position+header.length, header.length == 0
	}
	return size
}
