package capture

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/textfile"
	"github.com/gr-undertone/undertone/internal/wire"
)

// maxLine holds the largest message of the wire.
const maxLine = 64 << 20

// FrameReader streams frames from lines of JSON or hex.
type FrameReader struct {
	path  string
	want  blocks.Type
	file  *os.File
	lines *bufio.Scanner
	line  int
}

// OpenFrames opens a file or "-" that holds frames of that type.
func OpenFrames(path string, want blocks.Type) (*FrameReader, error) {
	r := &FrameReader{path: path, want: want, file: os.Stdin}
	if path != "-" {
		var err error
		if r.file, err = os.Open(path); err != nil {
			return nil, err
		}
	}
	r.lines = bufio.NewScanner(textfile.NewReader(r.file))
	r.lines.Split(textfile.ScanLines)
	r.lines.Buffer(nil, maxLine)
	return r, nil
}

// Read returns the next frame, or io.EOF.
func (r *FrameReader) Read() (blocks.Frame, error) {
	for r.line++; r.lines.Scan(); r.line++ {
		if frame, err := wire.DecodeLine(r.lines.Bytes(), r.want); frame != nil || err != nil {
			return frame, r.Locate(err)
		}
	}
	return nil, cmp.Or(r.Locate(r.lines.Err()), io.EOF)
}

// Locate puts the file and line of the last frame in front of an error.
func (r *FrameReader) Locate(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s:%d: %w", r.path, r.line, err)
}

// Close closes the file.
func (r *FrameReader) Close() error { return r.file.Close() }
