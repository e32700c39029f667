package runner

import (
	"io"
	"os"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture"
	"github.com/gr-undertone/undertone/internal/engine"
	"github.com/gr-undertone/undertone/internal/wire"
)

// readFile starts reading a file or standard input, and returns its length in
// items: -1 if unknown, 0 for frames.
func (in *input) readFile() (items int64, err error) {
	if in.port.Type == blocks.Complex && capture.IsPipe(in.config.Target) {
		go in.awaitCapture()
		return -1, nil
	}
	if in.port.Type == blocks.Complex {
		reader, err := capture.Open(in.config.Target, in.config.Format, in.port.Length)
		if err != nil {
			return 0, err
		}
		go in.readCapture(reader)
		return reader.Items, nil
	}
	if !in.port.Type.IsStream() {
		reader, err := capture.OpenFrames(in.config.Target, in.port.Type)
		if err != nil {
			return 0, err
		}
		info, err := os.Stat(in.config.Target)
		in.isRegularFile = err == nil && info.Mode().IsRegular()
		go in.readFrames(reader)
		return 0, nil
	}
	file := os.Stdin
	if in.config.Target != "-" {
		if file, err = os.Open(in.config.Target); err != nil {
			return 0, err
		}
	}
	go in.readRaw(file)
	return -1, nil
}

// awaitCapture opens a pipe, whose first bytes may be long in coming.
func (in *input) awaitCapture() {
	if reader, err := capture.Open(in.config.Target, in.config.Format, in.port.Length); err != nil {
		in.finishFile(err)
	} else {
		in.readCapture(reader)
	}
}

func (in *input) readCapture(reader *capture.Reader) {
	defer reader.Close()
	reader.Report(in.logf)
	in.readSegments(reader.Tags(), func(data []byte) (int, error) {
		samples, err := reader.Read(blocks.View[complex64](data))
		if err != nil {
			reader.Report(in.logf)
		}
		return samples * blocks.Complex.ItemSize, err
	})
}

func (in *input) readRaw(file *os.File) {
	defer file.Close()
	var partial []byte
	in.readSegments(nil, func(data []byte) (int, error) {
		size, err := capture.ReadItems(file, data, in.port.ItemBytes(), &partial)
		if err == io.EOF && len(partial) > 0 {
			in.logf("%s ends with %d stray byte(s), less than one item", in.config.Target, len(partial))
		}
		return size, err
	})
}

func (in *input) readSegments(tags []blocks.Tag, read func([]byte) (int, error)) {
	itemBytes := in.port.ItemBytes()
	for offset := uint64(0); ; tags = nil {
		data := make([]byte, max(engine.MaxChunk/in.port.Length, 1)*itemBytes)
		size, err := read(data)
		if err != nil {
			in.finishFile(err)
			return
		}
		if !in.put(arrival{segment: wire.Segment{Offset: offset, Tags: tags, Data: data[:size]}}) {
			return
		}
		offset += uint64(size / itemBytes)
	}
}

func (in *input) readFrames(reader *capture.FrameReader) {
	defer reader.Close()
	for {
		frame, err := reader.Read()
		if err != nil {
			in.finishFile(err)
			return
		}
		position := *reader // the reader will have moved on when the block sees this frame
		if !in.put(arrival{frame: frame, locate: position.Locate}) {
			return
		}
	}
}

func (in *input) finishFile(err error) {
	if err == io.EOF {
		err = nil
	}
	in.put(arrival{end: true, err: err})
}
