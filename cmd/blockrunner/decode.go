package main

import (
	"cmp"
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
	"github.com/gr-undertone/undertone/internal/progress"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/message"
	"github.com/gr-undertone/undertone/internal/qcsp/profileparam"
	"github.com/gr-undertone/undertone/internal/qcsp/receive"
	"github.com/gr-undertone/undertone/internal/radiotime"
	"github.com/gr-undertone/undertone/internal/transport"
	"github.com/gr-undertone/undertone/internal/wire"
)

func init() { commands = append(commands, newDecodeCommand) }

func newDecodeCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "decode CAPTURE",
		Short: "Print the QCSP frames in a capture",
		Long: `Print the QCSP frames in a capture: a file, a SigMF pair, or - for a pipe.

Each line is one frame: its payload, the sample at which its first chip peaks, the SNR
per chip, the carrier offset in cycles per chip, and the confidence in nats.`,
		Example: `  blockrunner decode capture.cf32 --profile n120 --sps 8
  blockrunner decode capture.sigmf-meta --chip-rate 500e3 --offset 250e3 --json
  rtl_sdr -f 433.92e6 -s 2e6 - | blockrunner decode - --format cu8 --sps 4`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return wrongCallf("name a capture, or - for standard input")
			}
			return noArguments(nil, args[1:])
		},
	}
	spec := blocks.Spec{Name: "decode", Params: slices.Insert(message.ReceiverParams(), 2,
		blocks.Param{Name: "format", Kind: blocks.Text, Summary: capture.FormatHelp + "; by default SigMF's, the file's extension, or cf32"},
		blocks.Param{Name: "json", Kind: blocks.Bool, Summary: "print one JSON object a line"},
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
	if err := checkFormatFlag(values); err != nil {
		return err
	}
	debug.SetGCPercent(25) // the heap is mostly long-lived buffers, which cost nothing to scan
	p, err := profileparam.Load(values)
	if err != nil {
		return err
	}
	reader, err := capture.Open(path, values.Text("format"), 1)
	if err != nil {
		return err
	}
	defer reader.Close()
	search, err := message.Search(p, values, reader.Rate)
	if err != nil {
		return err
	}
	receiver, err := receive.New(message.Receiver(search, values))
	if err != nil {
		return err
	}
	printer := &framePrinter{asJSON: values.Bool("json"), inOrder: reader.Items >= 0, bar: progress.New("decode", reader.Items)}
	defer printer.bar.Clear()
	_, stop := watchInterrupts(parentOrders{})
	samples := 0
	for batch, err := range reader.Batches(search.BatchSize(), stop) {
		if err == nil {
			err = printer.print(receiver.Write(batch), receiver.Settled())
		}
		if err != nil {
			return err
		}
		samples += len(batch)
		printer.bar.Add(len(batch))
	}
	if err := printer.print(receiver.Finish(), math.Inf(1)); err != nil {
		return err
	}
	printer.bar.Clear()
	select {
	case <-stop:
		fmt.Fprintln(os.Stderr, "blockrunner decode: interrupted")
	default:
		if warning := reader.Warning(); warning != "" {
			fmt.Fprintln(os.Stderr, "blockrunner decode:", warning)
		}
	}
	if count := receiver.Unusable(); count > 0 {
		fmt.Fprintf(os.Stderr, "blockrunner decode: NaN or infinite samples in %d place(s) counted as silence; is the format %s?\n", count, reader.Format.Name)
	}
	fmt.Fprintf(os.Stderr, "%d frame(s) in %d samples (profile %s, %.6g samples per chip, %s)\n",
		receiver.Counts.Frames, samples, p.Name, search.SamplesPerChip, reader.Format.Name)
	return nil
}

// framePrinter writes frames. For a file it holds each until no earlier one can come.
type framePrinter struct {
	asJSON, inOrder bool
	bar             *progress.Bar
	held            []accept.Frame
}

func (p *framePrinter) print(frames []accept.Frame, settled float64) error {
	p.held = append(p.held, frames...)
	slices.SortStableFunc(p.held, func(a, b accept.Frame) int { return cmp.Compare(a.Sample, b.Sample) })
	for ; len(p.held) > 0 && (p.held[0].Sample < settled || !p.inOrder); p.held = p.held[1:] {
		p.bar.Clear()
		if err := p.write(os.Stdout, p.held[0]); err != nil {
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
