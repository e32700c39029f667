package capture

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/gr-undertone/undertone/internal/capture/sigmf"
)

// mostBytes is beyond any file, and keeps sums of lengths from overflowing.
const mostBytes = 1 << 61

// readRecording lays SigMF's metadata over its dataset, which has that size, or -1.
func readRecording(s *source, size int64, meta sigmf.Meta) (d dataset, err error) {
	d.Description = Description{Container: SigMF, Channels: meta.Channels, Rate: meta.Rate, Frequency: meta.Captures[0].Frequency}
	if d.Format, err = ParseFormat(meta.Datatype); err != nil {
		return d, fmt.Errorf("core:datatype: %w", err)
	} else if meta.Channels > MaxChannels {
		return d, fmt.Errorf("it has %d channels, and the limit is %d", meta.Channels, MaxChannels)
	}
	if len(meta.Required) > 0 {
		s.warnf("it asks for the SigMF extensions %.40q, which are ignored", meta.Required[:min(len(meta.Required), 4)])
	}
	if meta.TrailingBytes > 0 {
		if size < 0 {
			return d, errors.New("core:trailing_bytes cannot be found in a pipe or through gzip")
		} else if meta.TrailingBytes > uint64(size) {
			return d, fmt.Errorf("core:trailing_bytes is %d, and the dataset has only %d", meta.TrailingBytes, size)
		}
		size -= int64(meta.TrailingBytes)
		s = newSource(io.LimitReader(s, size), nil, s.warnf)
	}
	headed := slices.DeleteFunc(slices.Clone(meta.Captures), func(c sigmf.Capture) bool { return c.HeaderBytes == 0 })
	if d.samples, d.size = s, size; len(headed) == 0 {
		return d, nil
	}
	lengths, err := alternatingLengths(headed, max(meta.Channels, 1)*d.Format.SampleBytes())
	if size >= 0 {
		for i, position := 0, int64(0); i < len(lengths); i, position = i+1, position+lengths[i] {
			d.size -= int64(i%2) * min(lengths[i], max(size-position, 0))
		}
	}
	d.samples = skippingHeaders(s, lengths)
	return d, err
}

// alternatingLengths returns the bytes of samples before each header, and the bytes of that header.
func alternatingLengths(captures []sigmf.Capture, itemBytes int) (lengths []int64, err error) {
	previous, total := uint64(0), 0.0
	for _, capture := range captures {
		items := capture.Start - previous
		if total += float64(items)*float64(itemBytes) + float64(capture.HeaderBytes); total > mostBytes {
			return nil, errors.New("its captures lie beyond the end of any file")
		}
		lengths, previous = append(lengths, int64(items)*int64(itemBytes), int64(capture.HeaderBytes)), capture.Start
	}
	return lengths, nil
}

func skippingHeaders(s *source, lengths []int64) io.Reader {
	if len(lengths) == 0 {
		return s
	}
	return &runs{from: s, left: lengths[0], next: func() (int64, error) {
		if err := s.skip(lengths[1]); err != nil {
			if err == io.EOF {
				s.warnf("it ends within the header of a capture")
			}
			return 0, err
		}
		if lengths = lengths[2:]; len(lengths) == 0 {
			return toEnd, nil
		}
		return lengths[0], nil
	}}
}

func (d Description) sigmfMeta() sigmf.Meta {
	return sigmf.Meta{Datatype: d.Format.Name, Rate: d.Rate, Channels: cmp.Or(d.Channels, 1), Captures: []sigmf.Capture{{Frequency: d.Frequency}}}
}
