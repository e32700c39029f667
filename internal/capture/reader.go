package capture

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/radiotime"
)

// FrequencyTag is gr-uhd's tag for the centre frequency in Hz.
const FrequencyTag = "rx_freq"

// Reader streams a capture in bounded memory.
type Reader struct {
	dataset
	// Width is the number of samples in an item.
	Width int
	// Items is the length, or -1 where only reading can tell: for a pipe, and through gzip.
	Items int64
	// Live says that the capture is a pipe.
	Live bool
	// Verbatim leaves in the samples that are NaN, infinite or absurdly large, which otherwise read as 0.
	Verbatim bool

	name     string
	place    location
	file     *os.File
	raw      []byte
	partial  []byte // the start of an item that the last read cut
	excerpt  []byte
	end      error
	cleaner  cleaner
	warnings []string
	reported int
}

// mostRawBytes bounds one read of a file of which only one channel is wanted.
const mostRawBytes = 4 << 20

func (r *Reader) itemBytes() int { return r.Channels * r.Format.SampleBytes() }

// Read fills dst with whole items and returns the number of samples, or io.EOF.
// From a pipe it returns what has arrived, without waiting for more.
func (r *Reader) Read(dst []complex64) (int, error) {
	items, sampleBytes := len(dst)/r.Width, r.Format.SampleBytes()
	if items == 0 {
		return 0, io.ErrShortBuffer
	} else if r.Width < r.Channels {
		items = min(items, mostRawBytes/r.itemBytes())
	}
	raw, inPlace := blocks.Bytes(dst[:items*r.Width]), r.Format.isNative() && r.Width == r.Channels
	if !inPlace {
		r.raw = resized(r.raw, items*r.itemBytes())
		raw = r.raw
	}
	if raw = r.fill(raw); len(raw) == 0 {
		return 0, r.end
	}
	if r.Width < r.Channels {
		items = len(raw) / r.itemBytes()
		for item := range items {
			copy(raw[item*sampleBytes:], raw[item*r.itemBytes()+r.Channel()*sampleBytes:][:sampleBytes])
		}
		raw = raw[:items*sampleBytes]
	}
	r.keepExcerpt(raw)
	if dst = dst[:len(raw)/sampleBytes]; !inPlace {
		r.Format.Decode(dst, raw)
	}
	if !r.Format.IsInteger() && !r.Verbatim {
		r.cleaner.clean(dst)
	}
	return len(dst), nil
}

// fill returns whole items. An error waits in r.end until those before it have been taken.
func (r *Reader) fill(raw []byte) []byte {
	filled := 0
	for r.end == nil && filled < len(raw) && (filled == 0 || !r.Live) {
		var count int
		count, r.end = ReadItems(r.samples, raw[filled:], r.itemBytes(), &r.partial)
		filled += count
	}
	if r.end != nil && r.end != io.EOF && filled == 0 {
		r.end = r.blame(r.end)
	}
	return raw[:filled]
}

// ReadItems reads at least one whole item into dst and returns their bytes. The
// bytes of a cut item wait in partial for the next call.
func ReadItems(source io.Reader, dst []byte, itemBytes int, partial *[]byte) (int, error) {
	filled := copy(dst, *partial)
	read, err := io.ReadAtLeast(source, dst[filled:], itemBytes-filled)
	filled += read
	whole := filled - filled%itemBytes
	*partial = append((*partial)[:0], dst[whole:filled]...)
	if err == io.ErrUnexpectedEOF {
		err = io.EOF
	}
	return whole, err
}

// Channel returns which of the file's channels is read, where only one is.
func (r *Reader) Channel() int { return max(r.place.channel, 0) }

// Tags returns what the first item of a stream should carry.
func (d Description) Tags() (tags []blocks.Tag) {
	if d.Rate > 0 {
		tags = append(tags, blocks.Tag{Key: radiotime.RateTag, Value: d.Rate})
	}
	if d.Frequency != 0 {
		tags = append(tags, blocks.Tag{Key: FrequencyTag, Value: d.Frequency})
	}
	return tags
}

const excerptBytes, widestSample = 1 << 16, 16

// Excerpt returns samples as the file holds them, from the first that is not zero.
func (r *Reader) Excerpt() []byte { return r.excerpt }

func (r *Reader) keepExcerpt(raw []byte) {
	if len(r.excerpt) == 0 {
		zeros := len(raw) - len(bytes.TrimLeft(raw, "\x00"))
		if zeros == len(raw) {
			return
		}
		raw = raw[zeros-zeros%widestSample:]
	}
	r.excerpt = append(r.excerpt, raw[:min(len(raw), excerptBytes-len(r.excerpt))]...)
}

// Count returns the number of items, by reading to the end if nothing else tells.
func (r *Reader) Count() (int64, error) {
	if r.Items >= 0 {
		return r.Items, nil
	}
	size, err := io.Copy(io.Discard, r.samples)
	return size / int64(r.itemBytes()), r.blame(err)
}

// blame names the capture in an error that names no file.
func (r *Reader) blame(err error) error {
	if err == nil || errors.As(err, new(*fs.PathError)) {
		return err
	}
	return &fs.PathError{Op: "read", Path: r.name, Err: err}
}

func (r *Reader) warnf(format string, args ...any) {
	if warning := r.name + ": " + fmt.Sprintf(format, args...); !slices.Contains(r.warnings, warning) {
		r.warnings = append(r.warnings, warning)
	}
}

// Warnings says what is odd about the capture, as far as it has been read.
func (r *Reader) Warnings() []string {
	warnings := slices.Clone(r.warnings)
	if count := r.cleaner.replaced; count > 0 {
		warnings = append(warnings, fmt.Sprintf("%s: %d sample(s) are NaN, infinite or absurdly large, and count as zero", r.name, count))
	}
	if len(r.partial) > 0 && r.end == io.EOF {
		warnings = append(warnings, fmt.Sprintf("%s ends with %d stray byte(s), less than one %s item; it is cut short, or of another format", r.name, len(r.partial), r.Format.Name))
	}
	return warnings
}

// Warning returns the warnings in one line, which is empty if there are none.
func (r *Reader) Warning() string { return strings.Join(r.Warnings(), "; ") }

// Report logs the warnings that it has not logged yet. Call it after Open, and once when reading ends.
func (r *Reader) Report(logf func(format string, args ...any)) {
	warnings := r.Warnings()
	for _, warning := range warnings[r.reported:] {
		logf("%s", warning)
	}
	r.reported = len(warnings)
}

// Close closes the file.
func (r *Reader) Close() error { return r.file.Close() }
