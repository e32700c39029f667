package stream

import (
	"cmp"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "file-sink", Family: "stream",
		Summary: "Record a stream as a capture",
		Doc: `The name gives the kind of file: .sigmf-data or .sigmf-meta for a SigMF pair, .sigmf,
.wav, .npy, or else raw samples, which .gz compresses. Integer formats hold -1 to 1;
samples beyond are clipped and counted. A file that exists is
replaced only when the recording ends well, which includes Ctrl-C.`,
		Example: "blockrunner file-sink --in tcp://127.0.0.1:5555 --path capture.sigmf-data --format ci16",
		Inputs:  []blocks.Port{{Name: "in", Type: blocks.Complex, Width: "width", Summary: "the samples"}},
		Params: []blocks.Param{
			{Name: "path", Kind: blocks.Path, Required: true, Summary: "the capture, or - for standard output"},
			formatParam, widthParam, rateParam("sample rate for SigMF and WAV; 0 takes the rx_rate tag's"),
		},
		New: func(values blocks.Values) (blocks.Block, error) {
			return &fileSink{values: values}, capture.CheckFormat(values)
		},
	})
}

type fileSink struct {
	values blocks.Values
	writer *capture.Writer
}

func (s *fileSink) Start(blocks.Output) (err error) {
	s.writer, err = capture.Create(s.values.Text("path"), s.values.Text("format"), s.values.Int("width"))
	if err == nil {
		s.writer.Rate = s.values.Real("rate")
	}
	return err
}

func (s *fileSink) Process(in []blocks.Chunk, _ blocks.Output) error {
	s.writer.Observe(in[0].Tags)
	s.writer.Rate = cmp.Or(s.values.Real("rate"), s.writer.Rate)
	return s.writer.Write(in[0].Complex())
}

func (s *fileSink) Flush(out blocks.Output) error {
	if warning := s.writer.Warning(); warning != "" {
		out.Logf("%s", warning)
	}
	return s.writer.Commit()
}

func (s *fileSink) Close() error {
	if s.writer != nil {
		s.writer.Abandon()
	}
	return nil
}
