// Package textfile is the one place where users' text files are decoded.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// MaxSize bounds a file that is read whole.
const MaxSize = 16 << 20

// Read returns a file as UTF-8 with LF line ends.
func Read(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return Decode(path, file)
}

// Decode is Read for a file that is open already. The path is for messages.
func Decode(path string, file io.Reader) ([]byte, error) {
	text, err := io.ReadAll(io.LimitReader(NewReader(file), MaxSize+1))
	switch {
	case errors.As(err, new(*fs.PathError)):
		return nil, err
	case err != nil:
		return nil, fmt.Errorf("%s: %w", path, err)
	case len(text) > MaxSize:
		return nil, fmt.Errorf("%s is larger than the limit of %d MiB for a text file", path, MaxSize>>20)
	case bytes.IndexByte(text, 0) >= 0:
		return nil, fmt.Errorf("%s is not text, or is in an unknown encoding; save it as UTF-8", path)
	}
	text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
	text = bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	text = bytes.ReplaceAll(text, []byte("\n"+byteOrderMark), []byte("\n"))
	return trimMarks(text), nil
}

// ScanLines is a bufio.SplitFunc for lines that end in LF, CRLF or CR.
func ScanLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexAny(data, "\r\n")
	switch {
	case end < 0 && atEOF && len(data) > 0:
		return len(data), trimMarks(data), nil
	case end < 0 || (data[end] == '\r' && end+1 == len(data) && !atEOF):
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, trimMarks(data[:end]), nil
	}
	return end + 1, trimMarks(data[:end]), nil
}

const byteOrderMark = "\ufeff"

// trimMarks removes what joining files leaves behind: their byte-order marks, and the Ctrl-Z of DOS.
func trimMarks(text []byte) []byte {
	for bytes.HasPrefix(text, []byte(byteOrderMark)) {
		text = text[len(byteOrderMark):]
	}
	return bytes.TrimRight(text, "\x1a")
}
