package capture

import (
	"compress/gzip"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture/sigmf"
	"github.com/gr-undertone/undertone/internal/outfile"
	"github.com/gr-undertone/undertone/internal/radiotime"
)

// unfinishedSize stands in a header until the true size is known, so that what a killed run wrote can be read.
const unfinishedSize = 1 << 50

// Writer writes a capture of the kind that its name ends in: .sigmf-data or
// .sigmf-meta, .sigmf, .wav, .npy, or raw samples, with or without .gz.
type Writer struct {
	// Rate and Frequency are recorded where the kind of file can, if they are set before Commit.
	Description

	path    string
	file    *outfile.File
	meta    *outfile.File // nil but for a SigMF pair
	zipper  *gzip.Writer
	samples io.Writer
	raw     []byte
	begun   bool
	size    int64
	clipped int64
}

var containers = map[string]string{
	sigmf.DataSuffix: SigMF, sigmf.MetaSuffix: SigMF, sigmf.ArchiveSuffix: Archive, ".wav": WAV, ".npy": NumPy,
}

// WrittenFiles returns the files that Create would write, the samples' first.
func WrittenFiles(path string) []string {
	if base, isData := cutSuffix(path, sigmf.DataSuffix); isData {
		return []string{path, base + sigmf.MetaSuffix}
	} else if base, isMeta := cutSuffix(path, sigmf.MetaSuffix); isMeta {
		return []string{base + sigmf.DataSuffix, path}
	}
	return []string{path}
}

// Create opens a file or "-". An empty format is taken from the extension, and else is cf32.
func Create(path, format string, channels int) (w *Writer, err error) {
	w = &Writer{path: path, Description: Description{Container: containers[extension(path)], Channels: channels}}
	if w.Format, err = formatFor(path, format); err != nil {
		return nil, err
	}
	if _, w.Compressed = cutSuffix(path, gzipSuffix); w.Compressed && w.Container != "" {
		return nil, fmt.Errorf("%s: only raw samples can be written through gzip", path)
	} else if w.Container == WAV && !fitsWAV(w.Format) {
		return nil, fmt.Errorf("%s: WAV cannot hold %s; choose cu8, ci16, ci32, cf32 or cf64", path, w.Format.Name)
	}
	files := WrittenFiles(path)
	if w.file, err = outfile.Create(files[0]); err != nil {
		return nil, err
	}
	if len(files) > 1 {
		if w.meta, err = outfile.CreateWhole(files[1]); err != nil {
			w.Abandon()
			return nil, err
		}
	}
	if w.samples = w.file; w.Compressed {
		w.zipper, _ = gzip.NewWriterLevel(w.file, gzip.BestSpeed) // noise gains nothing from more effort
		w.samples = w.zipper
	}
	return w, nil
}

// Observe takes the rate and the first frequency from a stream's tags.
func (w *Writer) Observe(tags []blocks.Tag) {
	for _, tag := range tags {
		switch value, _ := (blocks.Frame{"": tag.Value}).Real(""); {
		case tag.Key == radiotime.RateTag && value > 0:
			w.Rate = value
		case tag.Key == FrequencyTag && w.Frequency == 0:
			w.Frequency = value
		}
	}
}

// Write appends samples.
func (w *Writer) Write(samples []complex64) error {
	if !w.begun {
		w.begun = true
		if _, err := w.file.Write(w.header(toEnd)); err != nil {
			return err
		}
	}
	raw := blocks.Bytes(samples)
	if !w.Format.isNative() {
		w.raw = resized(w.raw, len(samples)*w.Format.SampleBytes())
		raw = w.raw
		w.clipped += int64(w.Format.encode(raw, samples))
	}
	w.size += int64(len(raw))
	_, err := w.samples.Write(raw)
	return err
}

func (w *Writer) header(size int64) []byte {
	switch w.Container {
	case WAV:
		return wavHeader(w.Description, size)
	case NumPy:
		return numPyHeader(w.Description, size)
	case Archive:
		return memberHeader(w.path, sigmf.DataSuffix, size)
	}
	return nil
}

// Warning says what the file could not hold, if anything.
func (w *Writer) Warning() string {
	var warnings []string
	if w.clipped > 0 {
		warnings = append(warnings, fmt.Sprintf("%d samples were clipped in %s: %s holds only -1 to 1", w.clipped, w.path, w.Format.Name))
	}
	if w.Container == WAV && w.Rate == 0 {
		warnings = append(warnings, w.path+" says 1 sample per second, since the rate is unknown")
	}
	if w.Container == WAV && w.size > math.MaxUint32 {
		warnings = append(warnings, w.path+" is too long for its header, and other programs may read only 4 GiB")
	}
	return strings.Join(warnings, "; ")
}

// Commit completes the capture and its metadata.
func (w *Writer) Commit() error {
	defer w.Abandon()
	w.Write(nil) // the file remembers a failure
	switch {
	case w.zipper != nil:
		w.zipper.Close()
	case w.Container == WAV:
		w.file.Write(make([]byte, w.size%2))
	case w.Container == Archive:
		w.file.Write(archiveEnd(w.path, w.Description, w.size))
	}
	w.file.Rewrite(w.header(w.size))
	if w.meta == nil {
		return w.file.Commit()
	}
	// Both are on the disk before either replaces an older one.
	if _, err := w.meta.Write(w.sigmfMeta().Encode()); err != nil {
		return err
	}
	if err := w.file.Commit(); err != nil {
		return err
	}
	return w.meta.Commit()
}

// Abandon ends a capture that was not committed; see [outfile.File.Abandon].
func (w *Writer) Abandon() {
	if w.file.Abandon(); w.meta != nil {
		w.meta.Abandon()
	}
}
