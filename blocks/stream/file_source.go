package stream

import (
	"cmp"
	"context"
	"io"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "file-source", Family: "stream",
		Summary: "Play a capture, at full speed or in real time",
		Doc: `It reads raw samples, SigMF, WAV, NumPy's .npy and GNU Radio's File Meta Sink, with
or without gzip. Where the rate and the frequency are known, the first item carries
them as the tags rx_rate and rx_freq. NAME#1 is the second channel of NAME.`,
		Example: "blockrunner file-source --path capture.sigmf-meta --paced --repeat --out tcp://127.0.0.1:5555",
		Outputs: []blocks.Port{{Name: "out", Type: blocks.Complex, Width: "width", Summary: "the samples"}},
		Params: []blocks.Param{
			{Name: "path", Kind: blocks.Path, Required: true, Summary: "the capture, or - for standard input"},
			formatParam, widthParam, rateParam("sample rate; 0 takes the capture's"), pacedParam,
			{Name: "repeat", Kind: blocks.Bool, Default: "false", Summary: "start again at the end"},
			lengthParam,
		},
		New: newFileSource,
	})
}

type fileSource struct {
	emitter
	path, format string
	repeat       bool
	reader       *capture.Reader
	passStart    int  // the items that were sent before this pass
	stalled      bool // a read that was given up on still has the reader
}

func newFileSource(values blocks.Values) (blocks.Block, error) {
	s := &fileSource{emitter: newEmitter(values), path: values.Text("path"), format: values.Text("format"), repeat: values.Bool("repeat")}
	if err := capture.CheckFormat(values); err != nil {
		return nil, err
	}
	if capture.IsPipe(s.path) {
		if s.repeat {
			return nil, blocks.BadParam("repeat", "a pipe cannot be read twice")
		}
		return s, s.checkPace()
	}
	reader, err := s.open()
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	s.rate = cmp.Or(s.rate, reader.Rate)
	return s, s.checkPace()
}

func (s *fileSource) open() (*capture.Reader, error) { return capture.Open(s.path, s.format, s.width) }

func (s *fileSource) Generate(ctx context.Context, limit int, out blocks.Output) error {
	samples, err := s.next(limit)
	if err == nil && s.reader == nil {
		err = s.startPass(ctx, out)
	}
	if err != nil {
		return err
	}
	reader := s.reader
	count, err := interruptible(ctx, func() (int, error) { return reader.Read(samples) })
	if s.stalled = err != nil && err == ctx.Err(); err == nil {
		return s.send(ctx, samples[:count], out)
	}
	s.report(out)
	if err == io.EOF && s.repeat && s.sent > s.passStart {
		s.reader, s.passStart = nil, s.sent
		return reader.Close()
	}
	return err
}

func (s *fileSource) startPass(ctx context.Context, out blocks.Output) (err error) {
	if s.reader, err = interruptible(ctx, s.open); err == nil {
		s.rate, s.frequency = cmp.Or(s.rate, s.reader.Rate), s.reader.Frequency
		s.report(out)
	}
	return err
}

// report gives the warnings of the first pass only.
func (s *fileSource) report(out blocks.Output) {
	if s.reader != nil && s.passStart == 0 && !s.stalled {
		s.reader.Report(out.Logf)
	}
}

// Flush covers a run that ends before the capture does.
func (s *fileSource) Flush(out blocks.Output) error {
	s.report(out)
	return nil
}

func (s *fileSource) Close() error {
	if s.reader == nil {
		return nil
	}
	return s.reader.Close()
}
