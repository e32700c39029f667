package capture

import (
	"fmt"
	"io"
	"os"

	"github.com/gr-undertone/undertone/blocks"
)

// Reader streams a capture in bounded memory.
type Reader struct {
	Format Format
	// Rate is in samples per second, or 0 where the capture does not say.
	Rate float64
	// Items is the length, or -1 for a pipe.
	Items int64

	path     string
	file     *os.File
	channels int
	raw      []byte
	partial  []byte // the start of an item that the last read cut
}

// Open opens a file, a SigMF pair or "-", with that many interleaved channels.
// An empty format is taken from the metadata or the extension, and else is cf32.
func Open(path, format string, channels int) (*Reader, error) {
	r := &Reader{path: path, channels: channels, Items: -1, file: os.Stdin}
	var err error
	if r.Format, err = formatFor(path, format); err != nil {
		return nil, err
	}
	if base, isSigmf := existingSigmfBase(path); isSigmf {
		if err := r.useMeta(base, format != ""); err != nil {
			return nil, err
		}
	}
	if path != "-" {
		if r.file, err = os.Open(DataPath(path)); err != nil {
			return nil, err
		}
	}
	if info, err := r.file.Stat(); err == nil && info.IsDir() {
		r.file.Close()
		return nil, fmt.Errorf("%s is a folder, not a capture", path)
	} else if err == nil && info.Mode().IsRegular() {
		r.Items = info.Size() / int64(r.itemBytes())
	}
	return r, nil
}

func (r *Reader) useMeta(base string, formatGiven bool) error {
	meta, format, err := readMeta(base)
	switch {
	case os.IsNotExist(err) && formatGiven && r.path == base+dataSuffix:
		return nil
	case err != nil:
		return err
	case formatGiven && format != r.Format:
		return fmt.Errorf("%s says that the samples are %s, not %s; leave out the format", base+metaSuffix, format.Name, r.Format.Name)
	case meta.Global.Channels > 0 && meta.Global.Channels != r.channels:
		return fmt.Errorf("%s has %d channels, and this input takes %d", base+metaSuffix, meta.Global.Channels, r.channels)
	}
	r.Format, r.Rate = format, meta.Global.SampleRate
	return nil
}

func (r *Reader) itemBytes() int { return r.channels * r.Format.SampleBytes() }

// Read fills dst with whole items and returns the number of samples, or io.EOF.
// From a pipe it returns what has arrived, without waiting for more.
func (r *Reader) Read(dst []complex64) (int, error) {
	dst = dst[:len(dst)/r.channels*r.channels]
	raw := blocks.Bytes(dst)
	if !r.Format.isNative() {
		size := len(dst) * r.Format.SampleBytes()
		if cap(r.raw) < size {
			r.raw = make([]byte, size)
		}
		raw = r.raw[:size]
	}
	whole, err := ReadItems(r.file, raw, r.itemBytes(), &r.partial)
	samples := whole / r.Format.SampleBytes()
	if !r.Format.isNative() {
		r.Format.decode(dst[:samples], raw)
	}
	return samples, err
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

// Warning says, after io.EOF, what was wrong with the capture's end, if anything.
func (r *Reader) Warning() string {
	if len(r.partial) == 0 {
		return ""
	}
	return fmt.Sprintf("%s ends with %d stray byte(s), less than one %s item; is that the right format?", r.path, len(r.partial), r.Format.Name)
}

// Close closes the file.
func (r *Reader) Close() error { return r.file.Close() }
