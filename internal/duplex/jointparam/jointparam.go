// Package jointparam declares the parameters that choose a joint receiver, for its block and its experiments.
package jointparam

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/duplex/joint"
)

// The parameters that users of this package give defaults or choices of their own.
var (
	Rate = blocks.Param{Name: "rate", Kind: blocks.Real, Default: "0.5", Min: 0.1, Max: 0.85, Summary: "code rate"}

	Receiver = blocks.Param{Name: "receiver", Kind: blocks.Choice, Default: string(joint.JointSemiBlind), Choices: joint.Kinds,
		Summary: "receiver: the joint ones and partial have feedback, and the semi-blind ones use the known symbols"}
)

// Tuning returns the parameters that [Read] reads.
func Tuning() []blocks.Param {
	return []blocks.Param{
		{Name: "method", Kind: blocks.Choice, Default: string(joint.Improved), Choices: joint.Methods, Summary: "form of the receiver: ours, or as the thesis prints it"},
		{Name: "passes", Kind: blocks.Int, Min: 1, Max: 256, Summary: "most passes with feedback; unset, 64, or 4 as printed"},
		{Name: "iterations", Kind: blocks.Int, Min: 1, Max: 100,
			Summary: "decoder iterations a pass; unset, 20 without feedback, and with it 40 over all passes, or 1 a pass as printed"},
		{Name: "share", Kind: blocks.Real, Default: "0.25", Min: 0.01, Max: 1, Summary: "share of the frame in partial feedback"},
		{Name: "attempts", Kind: blocks.Int, Default: "32", Min: 1, Max: 256, Summary: "most guesses at the phase and the delay; improved method only"},
	}
}

// Read returns a configuration that still lacks its code, its frame and its taps.
func Read(values blocks.Values, kind joint.Kind) joint.Config {
	return joint.Config{
		Kind: kind, Method: joint.Method(values.Text("method")), Passes: values.Int("passes"), Iterations: values.Int("iterations"),
		Share: values.Real("share"), Attempts: values.Int("attempts"),
	}
}
