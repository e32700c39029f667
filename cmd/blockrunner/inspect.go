package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture"
	"github.com/gr-undertone/undertone/internal/outfile"
	"github.com/gr-undertone/undertone/internal/progress"
	"github.com/gr-undertone/undertone/internal/survey"
	"github.com/gr-undertone/undertone/internal/transport"
	"github.com/gr-undertone/undertone/internal/wire"
)

func init() { commands = append(commands, newInspectCommand) }

func newInspectCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "inspect CAPTURE|ENDPOINT",
		Short: "Say what is in a capture or a stream, and why it may not decode",
		Long: `Say what is in a capture or a stream: its format, length, level, DC, clipping and
spectrum; on an endpoint also its rate, tags, key and gaps.

With --search, try the QCSP profiles, numbers of samples per chip and carriers across
the band, with I and Q either way round, and print the command that decodes it.`,
		Example: `  blockrunner inspect capture.cs16
  blockrunner inspect capture.wav --search
  blockrunner inspect tcp://127.0.0.1:5555 --seconds 5 --plot spectrum.png`,
		Args: oneArgument("name a capture, an endpoint, or - for standard input"),
	}
	spec := blocks.Spec{Name: "inspect", Params: append([]blocks.Param{
		captureFormatParam,
		{Name: "rate", Kind: blocks.Real, Min: 1e-3, Max: 1e12, Unit: "samples per second", Summary: "sample rate, where the input does not give it"},
		{Name: "json", Kind: blocks.Bool, Summary: "print one JSON object"},
		{Name: "plot", Kind: blocks.Path, Summary: "draw the spectrum in this PNG, SVG or PDF file"},
		{Name: "seconds", Kind: blocks.Real, Default: "2", Min: 0.01, Max: 1e6, Unit: "s", Summary: "how long to listen to an endpoint, from its first message"},
		{Name: "wait", Kind: blocks.Real, Default: "5", Min: 0.01, Max: 1e6, Unit: "s", Summary: "how long to wait for that message"},
		{Name: "key", Kind: blocks.Text, Summary: "listen only to this filter key; unset, to all"},
	}, searchParams...)}
	settings := addParamFlags(command, spec.Params)
	command.RunE = func(_ *cobra.Command, args []string) error {
		values, err := spec.Parse(settings)
		if err != nil {
			return err
		}
		return (&inspection{source: args[0], values: values, note: notef("inspect")}).run()
	}
	return command
}

type inspection struct {
	source string
	values blocks.Values
	note   func(format string, args ...any)
	stop   <-chan struct{}
	survey *survey.Survey
	report *survey.Report
}

func (in *inspection) run() error {
	if err := in.checkCall(); err != nil {
		return err
	}
	search, err := newSettingSearch(in)
	if err != nil {
		return err
	}
	_, in.stop = watchInterrupts(parentOrders{})
	if in.survey = search.newSurvey(); transport.IsEndpoint(in.source) {
		err = in.listen()
	} else {
		in.report, err = in.read(in.survey, in.values.Text("format"))
	}
	if err != nil {
		return err
	}
	in.report.Rate = cmp.Or(in.values.Real("rate"), in.report.Rate)
	for _, warning := range in.report.Warnings {
		in.note("%s", warning)
	}
	if err := in.print(search); err != nil || !in.values.Has("plot") {
		return err
	} else if in.report.SpectrumDB == nil {
		return fmt.Errorf("there are no samples to draw in %s", in.values.Text("plot"))
	}
	return in.report.Figure().Save(in.values.Text("plot"))
}

func (in *inspection) checkCall() error {
	if err := capture.CheckFormat(in.values); err != nil {
		return err
	}
	if transport.IsEndpoint(in.source) {
		if _, err := transport.ParseEndpoint(in.source, false); err != nil {
			return wrongCall{err}
		} else if in.values.Has("format") {
			return blocks.BadParam("format", "it is for files; a stream carries complex floats")
		}
	} else if err := checkNotInput([]string{"-", in.values.Text("plot")}, capture.Files(in.source)...); err != nil {
		return err
	}
	if in.values.Has("plot") {
		return checkPlotFlag(in.values.Text("plot"))
	}
	return nil
}

func (in *inspection) duration(param string) time.Duration {
	return time.Duration(in.values.Real(param) * float64(time.Second))
}

func (in *inspection) listen() (err error) {
	how := survey.Listening{Key: in.values.Text("key"), Wait: in.duration("wait"), Duration: in.duration("seconds"), Logf: in.note}
	in.report, err = in.survey.Listen(in.source, how, in.stop)
	return err
}

// read surveys the capture to its end, or until the user interrupts.
func (in *inspection) read(s *survey.Survey, format string) (*survey.Report, error) {
	reader, err := openCapture(in.source, format, in.stop)
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	bar := progress.New("inspect", reader.Items)
	defer bar.Clear()
	for batch, err := range reader.Batches(1<<16, in.stop) {
		if err != nil {
			return nil, err
		}
		s.Add(batch)
		bar.Add(len(batch))
	}
	excerpt, warnings := []byte(nil), []string{"interrupted: this covers only what was read"}
	select {
	case <-in.stop: // the reader may still be waiting for a pipe
	default:
		excerpt, warnings = reader.Excerpt(), reader.Warnings()
	}
	report := s.Report(in.source, reader.Description, excerpt)
	report.Warnings = append(warnings, report.Warnings...)
	return report, nil
}

// print shows the text before a search begins, since that may take a while.
func (in *inspection) print(search *settingSearch) error {
	out := outfile.Stdout()
	if in.values.Bool("json") {
		return printObject(out, struct {
			*survey.Report
			Search *searchOutcome `json:"search,omitempty"`
		}{in.report, search.run()})
	}
	_, err := io.WriteString(out, in.report.Text())
	if err == nil && search != nil {
		_, err = io.WriteString(out, search.run().text())
	}
	return err
}

// printObject writes a struct as frames are written, so that no text in it can command a terminal.
func printObject(out io.Writer, object any) error {
	var fields blocks.Frame
	line, err := json.Marshal(object)
	if err == nil {
		err = json.Unmarshal(line, &fields)
	}
	if err == nil {
		line, err = wire.EncodeLine(fields)
	}
	if err == nil {
		_, err = out.Write(line)
	}
	return err
}
