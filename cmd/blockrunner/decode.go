package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"runtime/debug"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture"
	"github.com/gr-undertone/undertone/internal/logline"
	"github.com/gr-undertone/undertone/internal/outfile"
	"github.com/gr-undertone/undertone/internal/progress"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/message"
	"github.com/gr-undertone/undertone/internal/qcsp/profileparam"
	"github.com/gr-undertone/undertone/internal/qcsp/receive"
	"github.com/gr-undertone/undertone/internal/radiotime"
	"github.com/gr-undertone/undertone/internal/survey"
	"github.com/gr-undertone/undertone/internal/transport"
	"github.com/gr-undertone/undertone/internal/wire"
)

func init() { commands = append(commands, newDecodeCommand) }

func newDecodeCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "decode CAPTURE",
		Short: "Print the QCSP frames in a capture",
		Long: `Print the QCSP frames in a capture: raw samples, SigMF, WAV, .npy, File Meta Sink or gzip,
or - for a pipe. CAPTURE#1 is the second channel of a capture that has several.

Each line is one frame: its payload, the sample at which its first chip peaks, the SNR
per chip, the carrier offset in cycles per chip, and the confidence in nats. If there is
no frame, a likely cause goes to standard error.`,
		Example: `  blockrunner decode capture.cf32 --profile n120 --sps 8
  blockrunner decode capture.sigmf-meta --chip-rate 500e3 --offset 250e3 --json
  rtl_sdr -f 433.92e6 -s 2e6 - | blockrunner decode - --format cu8 --sps 4`,
		Args: oneArgument("name a capture, or - for standard input"),
	}
	spec := blocks.Spec{Name: "decode", Params: slices.Insert(message.ReceiverParams(), 2,
		captureFormatParam,
		blocks.Param{Name: "json", Kind: blocks.Bool, Summary: "print one JSON object a line"},
		blocks.Param{Name: "annotate", Kind: blocks.Bool, Summary: "add the frames to the capture's SigMF metadata, which is made if there is none"},
		plotParam, plotAtParam,
	)}
	settings := addParamFlags(command, spec.Params)
	command.RunE = func(_ *cobra.Command, args []string) error {
		values, err := spec.Parse(settings)
		if err != nil {
			return err
		}
		return decodeCapture(args[0], values)
	}
	return command
}

func decodeCapture(path string, values blocks.Values) error {
	if transport.IsEndpoint(path) {
		return wrongCallf("%s is an endpoint; for a live stream, use: blockrunner qcsp-rx --in %s --out -", path, path)
	}
	if err := capture.CheckFormat(values); err != nil {
		return err
	}
	if err := checkNotInput([]string{"-"}, capture.Files(path)...); err != nil {
		return err
	}
	debug.SetGCPercent(25) // the heap is mostly long-lived buffers, which cost nothing to scan
	p, err := profileparam.Load(values)
	if err != nil {
		return err
	}
	_, stop := watchInterrupts(parentOrders{})
	note := notef("decode")
	reader, err := openCapture(path, values.Text("format"), stop)
	if err == errInterrupted {
		note("%v", err)
		return nil
	} else if err != nil {
		return err
	}
	defer reader.Close()
	reader.Report(note)
	search, err := message.Search(p, values, reader.Rate)
	if err != nil {
		return err
	}
	config := message.Receiver(search, values)
	receiver, err := receive.New(config)
	if err != nil {
		return err
	}
	plotter, err := newCapturePlotter(path, cmp.Or(values.Real("rate"), reader.Rate), config, values)
	if err != nil {
		return err
	}
	annotator, err := newFrameAnnotator(reader, search, values)
	if err != nil {
		return err
	}
	printer := &framePrinter{asJSON: values.Bool("json"), inOrder: !reader.Live, bar: progress.New("decode", reader.Items), annotator: annotator, plotter: plotter}
	defer printer.bar.Clear()
	evidence := survey.Evidence{Description: reader.Description, Levels: new(survey.Levels), FrameSamples: float64(p.FrameChips()) * search.SamplesPerChip}
	for batch, err := range reader.Batches(search.BatchSize(), stop) {
		if err == nil {
			err = printer.print(receiver.Write(batch), receiver.Settled())
		}
		if err != nil {
			return cmp.Or(printer.print(receiver.Finish(), math.Inf(1)), err) // what came before the fault still counts
		}
		if evidence.Samples += int64(len(batch)); receiver.Counts.Frames == 0 {
			evidence.Levels.Glance(batch)
		}
		plotter.write(batch)
		printer.bar.Add(len(batch))
	}
	if err := printer.print(receiver.Finish(), math.Inf(1)); err != nil {
		return err
	}
	printer.bar.Clear()
	select {
	case <-stop: // the reader may still be waiting for a pipe
		note("%v", errInterrupted)
	default:
		reader.Report(note)
		evidence.Excerpt = reader.Excerpt()
	}
	if count := receiver.Unusable(); count > 0 {
		note("samples in %d place(s) were too large to use, and counted as silence", count)
	}
	if receiver.Counts.Frames == 0 {
		note("likely cause: %s", whyNoFrame(path, evidence, reader.Live))
	}
	logline.Log{Writer: os.Stderr}.Note("", fmt.Sprintf("%d frame(s) in %d samples (profile %s, %.6g samples per chip, %s)",
		receiver.Counts.Frames, evidence.Samples, p.Name, search.SamplesPerChip, reader.Format.Name))
	return errors.Join(annotator.commit(note), plotter.save(note))
}

func whyNoFrame(path string, evidence survey.Evidence, isPipe bool) string {
	if causes := evidence.Causes(); len(causes) > 0 {
		return causes[0]
	}
	if path = shellPath(path); isPipe {
		path = "-"
	}
	return "another profile, sps or carrier, or no signal; to try them all: blockrunner inspect " + path + " --search"
}

// framePrinter writes frames. For a file it holds each until no earlier one can come.
type framePrinter struct {
	asJSON, inOrder bool
	bar             *progress.Bar
	annotator       *frameAnnotator
	plotter         *capturePlotter
	held            []accept.Frame
}

func (p *framePrinter) print(frames []accept.Frame, settled float64) error {
	p.held = append(p.held, frames...)
	slices.SortStableFunc(p.held, func(a, b accept.Frame) int { return cmp.Compare(a.Sample, b.Sample) })
	for ; len(p.held) > 0 && (p.held[0].Sample < settled || !p.inOrder); p.held = p.held[1:] {
		p.bar.Clear()
		p.annotator.add(p.held[0])
		p.plotter.add(p.held[0])
		if err := p.write(outfile.Stdout(), p.held[0]); err != nil {
			return err
		}
	}
	return nil
}

func (p *framePrinter) write(out io.Writer, frame accept.Frame) error {
	if !p.asJSON {
		_, err := fmt.Fprintf(out, "%x  sample=%s snr_db=%.1f cfo=%+.6f confidence=%.0f\n",
			frame.Payload, strconv.FormatFloat(frame.Sample, 'f', -1, 64), frame.SNRdB, frame.CFO, frame.Confidence)
		return err
	}
	fields := message.PayloadFrame(frame, &radiotime.Clock{})
	fields[wire.TypeField], fields[wire.VersionField] = blocks.Payload.Name, wire.Version
	line, err := wire.EncodeLine(fields)
	if err == nil {
		_, err = out.Write(line)
	}
	return err
}
