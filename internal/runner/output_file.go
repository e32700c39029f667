package runner

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture"
	"github.com/gr-undertone/undertone/internal/outfile"
	"github.com/gr-undertone/undertone/internal/wire"
)

func createFileOutput(port blocks.BoundPort, config PortConfig, logf func(string, ...any)) (output, error) {
	if port.Type == blocks.Complex {
		writer, err := capture.Create(config.Target, config.Format, port.Length)
		return &captureOutput{writer: writer, logf: logf}, err
	}
	file, err := outfile.Create(config.Target)
	return &plainOutput{file: file}, err
}

// plainOutput writes raw items, or frames as JSON lines.
type plainOutput struct{ file *outfile.File }

func (o *plainOutput) stream(segment wire.Segment) error {
	_, err := o.file.Write(segment.Data)
	return err
}

func (o *plainOutput) frame(frame blocks.Frame) error {
	line, err := wire.EncodeLine(frame)
	if err == nil {
		_, err = o.file.Write(line)
	}
	return err
}

func (o *plainOutput) finish(uint64) error { return o.file.Commit() }
func (o *plainOutput) abandon()            { o.file.Abandon() }
func (o *plainOutput) ready() bool         { return true }
func (o *plainOutput) dropped() int64      { return 0 }

// captureOutput writes complex samples in any capture format.
type captureOutput struct {
	plainOutput
	writer *capture.Writer
	logf   func(string, ...any)
}

func (o *captureOutput) stream(segment wire.Segment) error {
	o.writer.Observe(segment.Tags)
	return o.writer.Write(blocks.View[complex64](segment.Data))
}

func (o *captureOutput) finish(uint64) error {
	if warning := o.writer.Warning(); warning != "" {
		o.logf("%s", warning)
	}
	return o.writer.Commit()
}

func (o *captureOutput) abandon() { o.writer.Abandon() }
