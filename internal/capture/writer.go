package capture

import (
	"fmt"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/outfile"
)

// Writer writes a capture. A name that ends in .sigmf-data or .sigmf-meta makes a SigMF pair.
type Writer struct {
	Format Format
	// Rate goes into SigMF metadata, if it is set before Commit.
	Rate float64

	path     string
	file     *outfile.File
	channels int
	raw      []byte
	clipped  int64
}

// Create opens a file or "-". An empty format is taken from the extension, and else is cf32.
func Create(path, format string, channels int) (*Writer, error) {
	w := &Writer{path: path, channels: channels}
	var err error
	if w.Format, err = formatFor(path, format); err != nil {
		return nil, err
	}
	if base, isSigmf := sigmfBase(path); isSigmf {
		path = base + dataSuffix
	}
	if w.file, err = outfile.Create(path); err != nil {
		return nil, err
	}
	return w, nil
}

// Write appends samples.
func (w *Writer) Write(samples []complex64) error {
	raw := blocks.Bytes(samples)
	if !w.Format.isNative() {
		size := len(samples) * w.Format.SampleBytes()
		if cap(w.raw) < size {
			w.raw = make([]byte, size)
		}
		raw = w.raw[:size]
		w.clipped += int64(w.Format.encode(raw, samples))
	}
	_, err := w.file.Write(raw)
	return err
}

// Warning says what the format could not hold, if anything.
func (w *Writer) Warning() string {
	if w.clipped == 0 {
		return ""
	}
	return fmt.Sprintf("%d samples were clipped in %s: %s holds only -1 to 1", w.clipped, w.path, w.Format.Name)
}

// Commit completes the capture and its metadata.
func (w *Writer) Commit() error {
	base, isSigmf := sigmfBase(w.path)
	if err := w.file.Commit(); err != nil || !isSigmf {
		return err
	}
	meta, err := encodeMeta(w.Format, w.Rate, w.channels)
	if err != nil {
		return err
	}
	return outfile.Write(base+metaSuffix, meta)
}

// Abandon ends a capture that was not committed; see [outfile.File.Abandon].
func (w *Writer) Abandon() { w.file.Abandon() }
