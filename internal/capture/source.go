package capture

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
)

// source is a file's bytes, which can be looked at before they are read.
type source struct {
	*bufio.Reader
	// size is -1, and whole is nil, for a pipe and for what is being unpacked.
	size  int64
	whole *io.SectionReader
	warnf func(format string, args ...any)
}

func newSource(bytes io.Reader, whole *io.SectionReader, warnf func(string, ...any)) *source {
	s := &source{Reader: bufio.NewReader(bytes), size: -1, whole: whole, warnf: warnf}
	if whole != nil {
		s.size = whole.Size()
	}
	return s
}

// begins waits for no more of a pipe than it takes to tell. In the pattern, ? is any byte.
func (s *source) begins(pattern string) bool {
	for i := range len(pattern) {
		if start, _ := s.Peek(i + 1); len(start) <= i || (start[i] != pattern[i] && pattern[i] != '?') {
			return false
		}
	}
	return true
}

func (s *source) skip(count int64) error {
	_, err := io.CopyN(io.Discard, s, count)
	return err
}

func (s *source) atEnd() bool {
	_, err := s.Peek(1)
	return err == io.EOF
}

// isGzip checks all of the header that has few values, since 8-bit samples can begin with the magic alone.
func (s *source) isGzip() bool {
	if !s.begins("\x1f\x8b\x08???????") {
		return false
	}
	header, _ := s.Peek(10)
	flags, effort, system := header[3], header[8], header[9]
	return flags < 32 && effort&^6 == 0 && (system < 20 || system == 255)
}

func (s *source) unzipped() *source { return newSource(&unzipper{packed: s}, nil, s.warnf) }

// unzipper gives what there is of a file that was cut short.
type unzipper struct {
	packed *source
	reader *gzip.Reader
	err    error
}

func (u *unzipper) Read(dst []byte) (count int, err error) {
	if u.err != nil {
		return 0, u.err
	}
	if u.reader == nil {
		u.reader, err = gzip.NewReader(u.packed)
	}
	if err == nil {
		count, err = u.reader.Read(dst)
	}
	switch u.err = err; {
	case errors.Is(err, io.ErrUnexpectedEOF):
		u.packed.warnf("its gzip data is cut short")
		u.err = io.EOF
	case errors.Is(err, gzip.ErrHeader):
		u.packed.warnf("what follows its gzip data is not read")
		u.err = io.EOF
	case err != nil && err != io.EOF:
		u.err = fmt.Errorf("its gzip data is damaged: %w", err)
	}
	return count, u.err
}

// toEnd is the length of a run that lasts as long as the file.
const toEnd = -1

// runs joins the runs of samples that lie between a file's headers.
type runs struct {
	from *source
	// next moves to the next run and returns its length in bytes, or io.EOF.
	next  func() (int64, error)
	left  int64
	ended bool
}

func (r *runs) Read(dst []byte) (count int, err error) {
	for r.left == 0 && !r.ended {
		if r.left, err = r.next(); err != nil {
			r.left, r.ended = 0, err == io.EOF
			return 0, err
		}
	}
	if r.ended {
		return 0, io.EOF
	} else if r.left == toEnd {
		return r.from.Read(dst)
	}
	count, err = r.from.Read(dst[:min(int64(len(dst)), r.left)])
	if r.left -= int64(count); err == io.EOF && r.left > 0 {
		r.from.warnf("it ends %d bytes before its header says", r.left)
		r.ended = true
	} else if err == io.EOF {
		err = nil
	}
	return count, err
}

// oneRun reads that many bytes, and then asks whether the rest of the file is samples too.
func oneRun(from *source, length int64, goesOn func() bool) *runs {
	return &runs{from: from, left: length, next: func() (int64, error) {
		if !from.atEnd() && goesOn() {
			return toEnd, nil
		}
		return 0, from.finish()
	}}
}

// finish returns io.EOF, or what is wrong with the rest: gzip's checksum comes last.
func (s *source) finish() error {
	if s.whole != nil {
		return io.EOF
	}
	_, err := s.WriteTo(io.Discard)
	return cmp.Or(err, io.EOF)
}
