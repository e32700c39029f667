package capture

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/gr-undertone/undertone/internal/capture/sigmf"
)

// Open opens a capture of any kind, or "-", to read that many interleaved channels;
// 0 is as many as it has. An empty format is taken from the content or the name,
// and else is cf32. On a pipe, Open waits for the first bytes.
func Open(name, format string, channels int) (*Reader, error) {
	r := &Reader{name: name, place: locate(name), file: os.Stdin}
	given, err := formatFor(r.place.data, format)
	if err != nil {
		return nil, err
	}
	meta, err := r.readMeta(format != "")
	if err != nil {
		return nil, err
	}
	if r.place.data != "-" {
		if r.file, err = os.Open(r.place.data); err != nil {
			return nil, err
		}
	}
	if info, err := r.file.Stat(); err == nil && info.IsDir() {
		r.file.Close()
		return nil, fmt.Errorf("%s is a folder, not a capture", name)
	}
	d, err := r.readHeaders(newSource(r.file, restOf(r.file), r.warnf), meta, channels)
	if err == nil {
		err = r.use(d, given, format != "", channels)
	}
	if err != nil {
		r.file.Close()
		return nil, r.blame(err)
	}
	return r, nil
}

// restOf returns what is left of a regular file, which standard input may be, and nil for a pipe.
func restOf(file *os.File) *io.SectionReader {
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	position, _ := file.Seek(0, io.SeekCurrent)
	return io.NewSectionReader(file, position, max(info.Size()-position, 0))
}

// readMeta returns nil for a capture without SigMF metadata.
func (r *Reader) readMeta(formatGiven bool) (*sigmf.Meta, error) {
	if r.place.meta == "" {
		return nil, nil
	}
	meta, _, err := readMeta(r.place.meta)
	switch lost := errors.Is(err, fs.ErrNotExist) && exists(r.place.data); {
	case lost && formatGiven:
		return nil, nil
	case lost:
		return nil, fmt.Errorf("%w; without its metadata, give the format", err)
	case err == nil && meta.MetadataOnly && !exists(r.place.data):
		return nil, fmt.Errorf("%s is metadata only, with no samples", r.place.meta)
	}
	return &meta, err
}

func (r *Reader) readHeaders(s *source, meta *sigmf.Meta, channels int) (d dataset, err error) {
	r.Live = s.whole == nil
	if meta == nil || r.place.beside || r.place.recording != "" {
		// A file's own header outranks metadata that lies beside it.
		if d, err = readDataset(s, r.place.recording, channels); err != nil || d.Container != Raw || d.Compressed {
			return d, err
		}
	}
	if meta == nil {
		return r.withDetachedHeader(d)
	}
	_, compressed := cutSuffix(r.place.data, gzipSuffix)
	if compressed = compressed && s.isGzip(); compressed {
		s = s.unzipped()
	}
	d, err = readRecording(s, s.size, *meta)
	d.Compressed = compressed
	return d, err
}

func (r *Reader) withDetachedHeader(raw dataset) (dataset, error) {
	if r.place.detached == "" {
		return raw, nil
	}
	file, err := os.Open(r.place.detached)
	if err != nil {
		return raw, err
	}
	defer file.Close()
	headers := newSource(file, nil, r.warnf)
	if !headers.isFileMeta() {
		return raw, nil // other programs write .hdr files too
	}
	described, err := describeFileMeta(headers)
	raw.Description = described.Description
	return raw, err
}

// use settles the format and the channels between what the file says and what the caller wants.
func (r *Reader) use(d dataset, format Format, formatGiven bool, channels int) error {
	switch {
	case d.Container == Raw:
		d.Format = format
		if ending := extension(r.place.data); (ending == ".wav" || ending == ".npy" || ending == sigmf.ArchiveSuffix) && d.size != 0 {
			r.warnf("it has no %s header, and is read as raw %s", ending, format.Name)
		}
	case formatGiven && d.allows(format):
		d.Format = format
	case formatGiven:
		return fmt.Errorf("its %s header says that the samples are %s, not %s; leave out the format", d.Container, d.Format.Name, format.Name)
	}
	d.Channels = cmp.Or(d.Channels, channels, 1)
	rate, frequency := tuningFromName(r.place.data)
	d.Rate, d.Frequency = cmp.Or(d.Rate, rate), cmp.Or(d.Frequency, frequency)
	r.dataset, r.Width = d, cmp.Or(channels, d.Channels)
	switch chosen := r.place.channel; {
	case chosen >= d.Channels:
		return fmt.Errorf("it has %d channel(s), counted from 0, so there is no channel %d", d.Channels, chosen)
	case chosen >= 0 && channels > 1:
		return fmt.Errorf("that is 1 channel, and this input takes %d", channels)
	case chosen >= 0:
		r.Width = 1
	case r.Width == 1 && d.Channels > 1:
		r.warnf("it has %d channels, and this input takes 1: reading the first; for the next, name it %s#1", d.Channels, r.name)
	case r.Width != d.Channels:
		return fmt.Errorf("it has %d channels, and this input takes %d", d.Channels, channels)
	}
	if r.Items = -1; d.size >= 0 {
		r.Items = d.size / int64(r.itemBytes())
	}
	return nil
}

// allows lets the user say what a header cannot: that real numbers are I and Q in
// turn, or that GNU Radio's bytes are unsigned.
func (d dataset) allows(format Format) bool {
	if d.Container == FileMeta && d.Format.width == 1 && format.width == 1 {
		return d.Format.isReal || !format.isReal
	}
	return format == d.Format || (format == d.Format.Complex() && d.Container != SigMF && d.Container != Archive)
}
