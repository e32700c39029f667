// Package iddparam declares the parameters of the iterative link, for its blocks and its experiments.
package iddparam

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/fec/conv"
	"github.com/gr-undertone/undertone/internal/mimo"
	"github.com/gr-undertone/undertone/internal/mimo/idd"
)

// The parameters, each by itself, since an experiment may take only some.
var (
	Streams    = blocks.Param{Name: "streams", Kind: blocks.Int, Default: "2", Min: 1, Max: mimo.MaxStreams, Summary: "transmit antennas"}
	Antennas   = blocks.Param{Name: "antennas", Kind: blocks.Int, Default: "4", Min: 1, Max: 16, Summary: "receive antennas"}
	Modulation = blocks.Param{Name: "modulation", Kind: blocks.Choice, Default: "qpsk", Choices: []string{"qpsk", "16qam"}, Summary: "the constellation"}
	Code       = blocks.Param{Name: "code", Kind: blocks.Choice, Default: idd.Recursive, Choices: []string{idd.Recursive, idd.FeedForward, idd.Turbo, idd.TurboThird},
		Summary: "convolutional, or turbo; each has rate 1/2 but turbo-third"}
	Constraint = blocks.Param{Name: "constraint-length", Kind: blocks.Int, Default: "5", Min: conv.MinConstraint, Max: conv.MaxConstraint,
		Summary: "of the code; at most 5 for turbo"}
	Bytes  = blocks.Param{Name: "bytes", Kind: blocks.Int, Default: "256", Min: 1, Max: 4096, Summary: "length of a payload"}
	Pilots = blocks.Param{Name: "pilots", Kind: blocks.Int, Default: "64", Min: idd.PilotStep, Max: 4096, Unit: "items", Summary: "length of the preamble, a multiple of 8"}
	Seed   = blocks.Param{Name: "seed", Kind: blocks.Int, Default: "0", Summary: "chooses the pilots and the interleaver; give each direction of a link its own"}

	Iterations      = blocks.Param{Name: "iterations", Kind: blocks.Int, Default: "5", Min: 1, Max: 100, Summary: "most rounds of detection and decoding"}
	TurboIterations = blocks.Param{Name: "turbo-iterations", Kind: blocks.Int, Default: "4", Min: 1, Max: 100, Summary: "a turbo decoder's own, in each round"}
	Feedback        = blocks.Param{Name: "feedback", Kind: blocks.Choice, Default: "posterior", Choices: []string{"posterior", "extrinsic"},
		Summary: "which of the decoder's LLRs the detector cancels with"}
)

// Frame lists what the two ends must agree on.
var Frame = []blocks.Param{Streams, Modulation, Code, Constraint, Bytes, Pilots, Seed}

// ModulationOf reads Modulation.
func ModulationOf(values blocks.Values) mimo.Modulation {
	return mimo.Modulations[values.Text(Modulation.Name)]
}

// Format reads the parameters of Frame.
func Format(values blocks.Values) (*idd.Format, error) {
	pilots := values.Int(Pilots.Name)
	if pilots%idd.PilotStep != 0 {
		return nil, blocks.BadParam(Pilots.Name, "%d is not a multiple of %d", pilots, idd.PilotStep)
	}
	format, err := idd.NewFormat(idd.Config{
		Streams: values.Int(Streams.Name), Modulation: ModulationOf(values), Code: values.Text(Code.Name), Constraint: values.Int(Constraint.Name),
		PayloadBytes: values.Int(Bytes.Name), Pilots: pilots, Seed: uint64(values.Int(Seed.Name)),
	})
	if err != nil {
		return nil, &blocks.ParamError{Param: Constraint.Name, Err: err}
	}
	return format, nil
}

// Loop reads those and the receiver's parameters.
func Loop(values blocks.Values) (*idd.Loop, error) {
	if streams, antennas := values.Int(Streams.Name), values.Int(Antennas.Name); streams > antennas {
		return nil, blocks.BadParam(Streams.Name, "%d streams are more than the %d receive antennas can carry", streams, antennas)
	}
	format, err := Format(values)
	if err != nil {
		return nil, err
	}
	return idd.NewLoop(format, idd.Options{
		Iterations: values.Int(Iterations.Name), TurboIterations: values.Int(TurboIterations.Name), Extrinsic: values.Text(Feedback.Name) == "extrinsic",
	}), nil
}

// CheckPilots refuses too few to find a frame with, given that many antennas of the receiver's own signal.
func CheckPilots(values blocks.Values, refs int) error {
	pilots, streams, antennas := values.Int(Pilots.Name), values.Int(Streams.Name), values.Int(Antennas.Name)
	if least := idd.LeastPilots(streams, antennas, refs); pilots < least {
		return blocks.BadParam(Pilots.Name, "it is %d, and finding %d streams with %d antennas needs at least %d", pilots, streams, antennas, least)
	}
	return nil
}
