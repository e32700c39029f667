package main

import (
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/qcsp/profileparam"
)

// integerPeak is the largest level that every integer format holds with either sign.
const integerPeak = 127.0 / 128

func init() { commands = append(commands, newEncodeCommand) }

func newEncodeCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "encode --payload HEX [--payload HEX ...] --out FILE",
		Short: "Write payloads as QCSP frames in a capture",
		Long: `Write payloads as QCSP frames in a capture.

A payload is 45 bytes for n120, and 15 for n60, stem and passed. The capture starts
with the first frame and ends with the last. A chip has unit energy; where that would
clip in an integer format, the whole capture is scaled down to fit.`,
		Example: `  blockrunner encode --profile n60 --payload 000102030405060708090a0b0c0d0e --out frame.cf32
  blockrunner encode --profile stem --sps 1 --payload 6e233cf0eebce5f867aeff361e85b4 --out chips.ri8`,
		Args: cobra.NoArgs,
	}
	spec := blocks.Spec{Name: "encode", Params: append(profileparam.Transmit(),
		blocks.Param{Name: "format", Kind: blocks.Text, Summary: capture.FormatHelp + "; by default the file's extension, or cf32"},
		blocks.Param{Name: "rate", Kind: blocks.Real, Min: 1e-3, Max: 1e12, Unit: "samples per second", Summary: "sample rate to record in SigMF or WAV"},
	)}
	for i := range spec.Params {
		spec.Params[i].Live = false
	}
	payloads := command.Flags().StringArray("payload", nil, "one frame's payload, in hex; repeat it for more frames")
	path := command.Flags().String("out", "", "the capture to write: raw, SigMF, .wav or .npy by its name, or - for standard output")
	command.MarkFlagRequired("payload")
	command.MarkFlagRequired("out")
	settings := addParamFlags(command, spec.Params)
	command.RunE = func(*cobra.Command, []string) error {
		values, err := spec.Parse(settings)
		if err != nil {
			return err
		}
		job, err := newEncodeJob(values, *payloads)
		if err != nil {
			return err
		}
		return job.save(*path)
	}
	return command
}

type encodeJob struct {
	values    blocks.Values
	profile   *profile.Profile
	codewords [][]uint8
}

func newEncodeJob(values blocks.Values, payloads []string) (*encodeJob, error) {
	if err := capture.CheckFormat(values); err != nil {
		return nil, err
	}
	p, err := profileparam.Load(values)
	if err != nil {
		return nil, err
	}
	job := &encodeJob{values: values, profile: p}
	for i, text := range payloads {
		var codeword []uint8
		payload, err := blocks.ParseHex(text)
		if err == nil {
			codeword, err = p.Encode(payload)
		}
		if err != nil {
			return nil, wrongCallf("payload %d: %w", i+1, err)
		}
		job.codewords = append(job.codewords, codeword)
	}
	return job, nil
}

// modulate passes all the frames, with no idle time after the last, to write.
func (j *encodeJob) modulate(gainDB float64, write func([]complex64) error) error {
	modulator, err := profileparam.NewModulator(j.profile, j.values, false)
	if err != nil {
		return err
	}
	modulator.SetGain(gainDB)
	for i, codeword := range j.codewords {
		piece, err := modulator.Frame(codeword)
		if err != nil {
			return wrongCall{err}
		}
		if i == len(j.codewords)-1 {
			piece.Idle = 0
		}
		if err := piece.Write(write); err != nil {
			return err
		}
	}
	return write(modulator.Flush())
}

func (j *encodeJob) save(path string) error {
	if path == "" {
		return wrongCallf("--out needs a file name, or - for standard output")
	}
	if name := j.values.Text("profile"); !slices.Contains(profile.Names(), name) {
		if err := checkNotInput(capture.WrittenFiles(path), name); err != nil {
			return err
		}
	}
	// A dry run finds the peak, and any mistake, before the output is touched.
	gainDB, peak := j.values.Real("gain-db"), 0.0
	err := j.modulate(gainDB, func(samples []complex64) error {
		for _, sample := range samples {
			peak = max(peak, math.Abs(float64(real(sample))))
		}
		return nil
	})
	if err != nil {
		return err
	}
	writer, err := capture.Create(path, j.values.Text("format"), 1)
	if err != nil {
		return err
	}
	defer writer.Abandon()
	writer.Rate = j.values.Real("rate")
	if writer.Format.IsInteger() && peak > integerPeak {
		excessDB := 20 * math.Log10(peak/integerPeak)
		gainDB -= excessDB
		if peak > 1 {
			notef("encode")("scaled down by %.1f dB to fit %s", excessDB, writer.Format.Name)
		}
	}
	if err := j.modulate(gainDB, writer.Write); err != nil {
		return err
	}
	if warning := writer.Warning(); warning != "" {
		notef("encode")("%s", warning)
	}
	return writer.Commit()
}
