package stream

import (
	"fmt"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/outfile"
	"github.com/gr-undertone/undertone/internal/wire"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "frame-sink", Family: "stream",
		Summary: "Print or record frames, one to a line",
		Doc: `JSON keeps every field of any kind of frame, with bytes as hex and complex numbers
as [re, im]. Hex keeps only the payload. frame-source reads both.`,
		Example: "blockrunner frame-sink --in tcp://127.0.0.1:5556 --format hex",
		Inputs:  []blocks.Port{{Name: "in", Type: blocks.AnyFrame, Summary: "frames of any type"}},
		Params: []blocks.Param{
			{Name: "path", Kind: blocks.Path, Default: "-", Summary: "the file, or - for standard output"},
			{Name: "format", Kind: blocks.Choice, Default: "json", Choices: []string{"json", "hex"}, Summary: "what a line holds"},
		},
		New: func(values blocks.Values) (blocks.Block, error) {
			sink := &frameSink{path: values.Text("path"), encode: wire.EncodeLine}
			if values.Text("format") == "hex" {
				sink.encode = hexLine
			}
			return sink, nil
		},
	})
}

type frameSink struct {
	path   string
	encode func(blocks.Frame) ([]byte, error)
	file   *outfile.File
}

func hexLine(frame blocks.Frame) ([]byte, error) {
	payload, err := frame.Bytes(blocks.Payload.Data)
	return fmt.Appendf(nil, "%x\n", payload), err
}

func (s *frameSink) Start(blocks.Output) (err error) {
	s.file, err = outfile.Create(s.path)
	return err
}

func (s *frameSink) Receive(_ string, frame blocks.Frame, _ blocks.Output) error {
	line, err := s.encode(frame)
	if err == nil {
		_, err = s.file.Write(line)
	}
	return err
}

func (s *frameSink) Flush(blocks.Output) error { return s.file.Commit() }

func (s *frameSink) Close() error {
	if s.file != nil {
		s.file.Abandon()
	}
	return nil
}
