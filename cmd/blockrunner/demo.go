package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/flowgraph"
	"github.com/gr-undertone/undertone/internal/flowgraph/launch"
	"github.com/gr-undertone/undertone/internal/logline"
	"github.com/gr-undertone/undertone/internal/wire"
)

func init() { commands = append(commands, newDemoCommand) }

// demoBytes is what a frame of the loopback's profile carries.
const demoBytes = 45

var demoMessages = []string{
	"Hello from under the noise.",
	"These frames have no preamble.",
	"The receiver is not told when they come,",
	"nor on what carrier, nor how strong.",
	"Each block is a process of its own,",
	"and they speak ZeroMQ, as GNU Radio does.",
}

func newDemoCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "demo",
		Short: "Send frames, bury them in noise and decode them, across real processes",
		Long: `Send frames, bury them in noise and decode them, across real processes.

This is the built-in flowgraph loopback, with text for its payloads. It needs no
radio. The exit code is 1 if a frame is lost.`,
		Example: "  blockrunner demo\n  blockrunner demo --snr-db -12",
		Args:    cobra.NoArgs,
	}
	snr := blocks.Param{Name: "snr-db", Kind: blocks.Real, Default: "-10", Min: -100, Max: 100, Unit: "dB", Summary: "SNR per chip"}
	settings := addParamFlags(command, []blocks.Param{snr})
	command.RunE = func(*cobra.Command, []string) error {
		values, err := (&blocks.Spec{Params: []blocks.Param{snr}}).Parse(settings)
		if err != nil {
			return err
		}
		return demo(values.Real(snr.Name))
	}
	return command
}

func demo(snrDB float64) error {
	var payloads []string
	for _, message := range demoMessages {
		payloads = append(payloads, fmt.Sprintf("%x", fmt.Sprintf("%-*s", demoBytes, message)))
	}
	graph, err := flowgraph.Load(flowgraph.Named("loopback"), flowgraph.Options{Settings: []string{
		fmt.Sprint("snr=", snrDB), fmt.Sprint("frames=", len(payloads)), "source.payloads=" + strings.Join(payloads, ","),
	}})
	if err != nil {
		return err
	}
	defer graph.Close()

	fmt.Printf("Sent, at an SNR of %g dB:\n  %s\n\nReceived:\n", snrDB, strings.Join(demoMessages, "\n  "))
	lines, sink := io.Pipe()
	log := logline.Log{Writer: os.Stderr}
	var received []string
	var printing sync.WaitGroup
	printing.Go(func() { received = printReceived(lines) })
	results, err := runGraph(graph, launch.Options{Stdout: sink, Log: log})
	sink.Close()
	if printing.Wait(); err != nil {
		return err
	}
	fmt.Fprintln(os.Stderr, "\nEach of these was a process:")
	launch.WriteCounts(log, results)
	lost := slices.DeleteFunc(slices.Clone(demoMessages), func(message string) bool { return slices.Contains(received, message) })
	fmt.Printf("\n%d of %d frames came back intact.\n", len(demoMessages)-len(lost), len(demoMessages))
	if !slices.Equal(received, demoMessages) {
		return errors.New("what came back is not what was sent")
	}
	return nil
}

// printReceived prints each frame as it comes, and returns their messages.
func printReceived(output io.Reader) (messages []string) {
	defer io.Copy(io.Discard, output)
	for lines := bufio.NewScanner(output); lines.Scan(); {
		frame, _ := wire.DecodeLine(lines.Bytes(), blocks.Payload)
		payload, _ := frame.Bytes(blocks.Payload.Data)
		number := func(name string) float64 { value, _ := frame.Real(name); return value }
		message := strings.TrimRight(string(payload), " ")
		quoted := fmt.Sprintf("%+q", message)
		fmt.Printf("  %-42s  sample %6.0f  SNR %5.1f dB  carrier %+.5f\n", quoted[1:len(quoted)-1], number("sample"), number("snr_db"), number("cfo"))
		messages = append(messages, message)
	}
	return messages
}
