package capture

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/gr-undertone/undertone/internal/npy"
)

// readNumPy takes the longer of two axes for time, unless the last one fits the channels that are wanted.
func readNumPy(s *source, channels int) (d dataset, err error) {
	d.Container = NumPy
	header, start, err := npy.ReadHeader(s)
	if err != nil {
		return d, err
	}
	format := newFormat(true, header.Kind, header.Size, header.BigEndian)
	wantedColumns := int64(2 * channels)
	if header.Kind == 'c' {
		format, wantedColumns = newFormat(false, 'f', header.Size/2, header.BigEndian), int64(channels)
	} else if format.IsInteger() && header.Size == 8 {
		return d, errors.New("it holds 64-bit integers; save it as complex64, or as integers of up to 32 bits")
	}
	shape := slices.DeleteFunc(slices.Clone(header.Shape), func(size int64) bool { return size == 1 })
	if len(header.Shape) == 2 && header.Shape[1] == wantedColumns {
		shape = header.Shape
	}
	if len(shape) > 2 {
		return d, fmt.Errorf("its shape (%s) is not (samples), (samples, channels) or (channels, samples)", header.ShapeText())
	}
	shape = append(shape, 1, 1)
	rows, columns, interleaved := shape[0], shape[1], !header.ColumnMajor
	if columns > max(rows, 1) && columns != wantedColumns && rows > 0 {
		rows, columns, interleaved = columns, rows, header.ColumnMajor
	}
	if err := d.setColumns(format, columns); err != nil {
		return d, err
	}
	stated := rows * columns * int64(header.Size)
	if interleaved || columns == 1 || rows <= 1 {
		d.inOnePiece, d.start, d.size = true, start, min(stated, max(s.size-start, -1))
		d.samples = oneRun(s, stated, func() bool { s.warnf("what follows its first array is not read"); return false })
		return d, nil
	}
	if s.whole == nil {
		return d, errors.New("its channels lie one after the other, so it cannot be read from a pipe or through gzip")
	} else if s.size-start < stated {
		return d, fmt.Errorf("it is cut short: the shape (%s) needs %d bytes, and there are %d", header.ShapeText(), stated, s.size-start)
	}
	d.size, d.samples = stated, &interleaver{file: io.NewSectionReader(s.whole, start, stated), rows: rows, columns: int(columns), element: header.Size}
	return d, nil
}

// interleaver reads, row by row, a table that is stored column by column.
type interleaver struct {
	file             io.ReaderAt
	rows, nextRow    int64
	columns, element int
	column, woven    []byte
	unread           []byte
}

func (v *interleaver) Read(dst []byte) (int, error) {
	if len(v.unread) == 0 {
		if err := v.weave(); err != nil {
			return 0, err
		}
	}
	count := copy(dst, v.unread)
	v.unread = v.unread[count:]
	return count, nil
}

func (v *interleaver) weave() error {
	const mostBytes = 1 << 18
	rows := int(min(v.rows-v.nextRow, int64(mostBytes/(v.columns*v.element))))
	if rows == 0 {
		return io.EOF
	}
	v.column, v.woven = resized(v.column, rows*v.element), resized(v.woven, rows*v.columns*v.element)
	for column := range v.columns {
		if count, err := v.file.ReadAt(v.column, (int64(column)*v.rows+v.nextRow)*int64(v.element)); count < len(v.column) {
			return err
		}
		for row := range rows {
			copy(v.woven[(row*v.columns+column)*v.element:], v.column[row*v.element:][:v.element])
		}
	}
	v.nextRow, v.unread = v.nextRow+int64(rows), v.woven
	return nil
}

// resized reuses a buffer where it can. The content is not kept.
func resized(buffer []byte, size int) []byte { return slices.Grow(buffer[:0], size)[:size] }

// numPyHeader gives integers a column each for I and Q, since NumPy has no complex ones.
func numPyHeader(d Description, size int64) []byte {
	header := npy.Header{Kind: d.Format.kind, Size: d.Format.width, BigEndian: d.Format.bigEndian}
	if !d.Format.isReal && !d.Format.IsInteger() {
		header.Kind, header.Size = 'c', d.Format.SampleBytes()
	}
	if size == toEnd {
		size = unfinishedSize
	}
	rowBytes := int64(d.Channels * d.Format.SampleBytes())
	if header.Shape = []int64{size / rowBytes}; rowBytes > int64(header.Size) {
		header.Shape = append(header.Shape, rowBytes/int64(header.Size))
	}
	return header.Encode()
}
