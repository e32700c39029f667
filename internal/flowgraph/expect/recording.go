package expect

import (
	"fmt"
	"io"
	"math"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture"
)

// Recording is a file of what a port emitted, or of what it should have.
type Recording struct {
	Name, Path string
	Type       blocks.Type
	Width      int
	// From and To select items or frames as a Python slice does.
	From int64
	To   *int64
}

func (r Recording) String() string {
	switch {
	case r.To != nil:
		return fmt.Sprintf("%s from %d to %d", r.Name, r.From, *r.To)
	case r.From != 0:
		return fmt.Sprintf("%s from %d", r.Name, r.From)
	}
	return r.Name
}

func (r Recording) length() (length int64, err error) {
	if !r.Type.IsStream() {
		err = r.scanFrames(0, math.MaxInt64, func(int64, blocks.Frame) error { length++; return nil })
		return length, err
	}
	reader, err := capture.Open(r.Path, "", r.Width)
	if err != nil {
		return 0, err
	}
	defer reader.Close()
	return reader.Count()
}

// span returns the selected range. One that the recording does not reach is an error.
func (r Recording) span() (first, end int64, err error) {
	length, err := r.length()
	if first, end = r.From, length; r.To != nil {
		end = *r.To
	}
	if first < 0 {
		first += length
	}
	if end < 0 {
		end += length
	}
	if err == nil && (first < 0 || first > end || end > length) {
		err = fmt.Errorf("%s does not exist: there are %d in all", r, length)
	}
	return first, end, err
}

// Frames calls visit for each selected frame, with its index.
func (r Recording) Frames(visit func(index int64, frame blocks.Frame) error) error {
	first, end, err := r.span()
	if err != nil {
		return err
	}
	return r.scanFrames(first, end, visit)
}

func (r Recording) scanFrames(first, end int64, visit func(int64, blocks.Frame) error) error {
	reader, err := capture.OpenFrames(r.Path, blocks.AnyFrame)
	if err != nil {
		return err
	}
	defer reader.Close()
	for index := range end {
		frame, err := reader.Read()
		if err == nil && index >= first {
			err = visit(index, frame)
		}
		if err == io.EOF {
			break
		} else if err != nil {
			return err
		}
	}
	return nil
}

// samples streams the selected range.
type samples struct {
	*capture.Reader
	// first and count are in samples, not items.
	first, count int64
	read         int64
	buffer       []complex64
	pending      []complex64
}

func (r Recording) openSamples() (*samples, error) {
	first, end, err := r.span()
	if err != nil {
		return nil, err
	}
	reader, err := capture.Open(r.Path, "", r.Width)
	if err != nil {
		return nil, err
	}
	reader.Verbatim = true // a block's NaN must fail an expectation
	width := int64(r.Width)
	return &samples{Reader: reader, first: first * width, count: (end - first) * width, buffer: make([]complex64, 1<<16)}, nil
}

// next may be called count times.
func (s *samples) next() (complex128, error) {
	for len(s.pending) == 0 {
		got, err := s.Read(s.buffer)
		if err != nil {
			return 0, err
		}
		s.pending = s.buffer[min(max(s.first-s.read, 0), int64(got)):got]
		s.read += int64(got)
	}
	sample := s.pending[0]
	s.pending = s.pending[1:]
	return complex128(sample), nil
}
