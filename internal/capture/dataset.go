package capture

import (
	"errors"
	"fmt"
	"io"

	"github.com/gr-undertone/undertone/internal/npy"
)

// MaxChannels bounds the interleaved channels of a capture.
const MaxChannels = 1024

// The kinds of file that hold samples.
const (
	Raw      = "raw"
	SigMF    = "SigMF"
	Archive  = "SigMF archive"
	WAV      = "WAV"
	NumPy    = "NumPy"
	FileMeta = "File Meta Sink"
)

// Description is what a capture's header, metadata or name says of it.
type Description struct {
	Container  string
	Compressed bool
	Format     Format
	// Channels is how many the file interleaves, of which the reader may take one.
	Channels int
	// Rate is in samples per second and Frequency in Hz, each 0 where the capture does not say.
	Rate, Frequency float64
}

// dataset is a capture whose headers have been read. A raw one has no Format or Channels yet.
type dataset struct {
	Description
	samples io.Reader
	size    int64 // of the samples in bytes, or -1
	// inOnePiece says that the samples are the size bytes from start on, as SigMF could describe them.
	inOnePiece bool
	start      int64
}

// setColumns takes the numbers in each row of a table. Real columns that pair up are I and Q.
func (d *dataset) setColumns(format Format, columns int64) error {
	if format.isReal && columns%2 == 0 {
		format, columns = format.Complex(), columns/2
	}
	if columns < 1 || columns > MaxChannels {
		return fmt.Errorf("it has %d channels, and the limits are 1 to %d", columns, MaxChannels)
	}
	d.Format, d.Channels = format, int(columns)
	return nil
}

var unreadMagics = map[string]string{
	"PK\x03\x04?\x00": "a zip or .npz archive", "\xfd7zXZ\x00": "compressed by xz",
	"BZh?1AY&SY": "compressed by bzip2", "\x28\xb5\x2f\xfd": "compressed by zstd",
}

// readDataset tells a file by its content. The caller means to read that many channels.
func readDataset(s *source, recording string, channels int) (d dataset, err error) {
	packed, compressed := s, s.isGzip()
	if compressed {
		s = s.unzipped()
	}
	switch {
	case s.begins("RIFF????WAVE"), s.begins("RIFX????WAVE"), s.begins("RF64????WAVE"), s.begins("BW64????WAVE"):
		d, err = readWAV(s)
	case s.begins(npy.Magic):
		d, err = readNumPy(s, channels)
	case s.isFileMeta():
		d, err = readFileMeta(s)
	case s.isTar(packed.whole != nil):
		d, err = readArchive(packed.whole, compressed, recording, s.warnf)
	default:
		for magic, what := range unreadMagics {
			if s.begins(magic) {
				return d, fmt.Errorf("it is %s; unpack it first", what)
			}
		}
		d = rawDataset(s)
	}
	if err == nil && recording != "" && d.Container != Archive {
		err = fmt.Errorf("#%s is not a channel's number, and only an archive has recordings by name", recording)
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = fmt.Errorf("its %s header is cut short", d.Container)
	}
	d.Compressed, d.inOnePiece = compressed, d.inOnePiece && s.whole != nil
	return d, err
}

func rawDataset(s *source) dataset {
	return dataset{Description: Description{Container: Raw}, samples: s, size: s.size, inOnePiece: s.whole != nil}
}
