package textfile

import (
	"bufio"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// NewReader yields UTF-8 from UTF-16 and UTF-32, drops a byte-order mark, and
// passes other text on. It reads nothing before its first Read, so a pipe may be silent.
func NewReader(r io.Reader) io.Reader { return &decoder{saved: bufio.NewReader(r)} }

type decoder struct {
	saved *bufio.Reader
	text  io.Reader
}

func (d *decoder) Read(dst []byte) (int, error) {
	if d.text == nil {
		if _, err := d.saved.Peek(1); err != nil {
			return 0, err
		}
		d.text = d.saved
		if found := d.detect(); found != nil {
			d.text = found.NewDecoder().Reader(d.saved)
		} else if d.begins(byteOrderMark) {
			d.saved.Discard(len(byteOrderMark))
		}
	}
	return d.text.Read(dst)
}

func (d *decoder) detect() encoding.Encoding {
	switch {
	case d.begins("\xff\xfe\x00\x00"), d.begins("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	// Without a mark, UTF-16 shows in the zero halves of its first two Latin letters.
	case d.begins("\xff\xfe"), d.begins("?\x00?\x00"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case d.begins("\xfe\xff"), d.begins("\x00?\x00?"):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// begins waits for no more bytes than it takes to tell. In the pattern, ? is any byte but 0.
func (d *decoder) begins(pattern string) bool {
	for i := range len(pattern) {
		start, _ := d.saved.Peek(i + 1)
		if len(start) <= i || (start[i] != pattern[i] && (pattern[i] != '?' || start[i] == 0)) {
			return false
		}
	}
	return true
}
