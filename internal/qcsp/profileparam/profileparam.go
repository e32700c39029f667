// Package profileparam declares, once for all blocks, the parameters that choose a profile.
package profileparam

import (
	"errors"
	"fmt"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
)

// Profile chooses a waveform.
var Profile = blocks.Param{
	Name: "profile", Kind: blocks.Text, Default: profile.Default, Choices: profile.Names(),
	Summary: "the waveform: a built-in profile, or the path of a profile file",
}

// Matrix chooses a bare code, for blocks that need no waveform.
var Matrix = blocks.Param{
	Name: "matrix", Kind: blocks.Path,
	Summary: "a parity-check matrix file (KN, alist or UBS form) to use instead of the profile",
}

// Load returns the profile that the values choose.
func Load(values blocks.Values) (*profile.Profile, error) {
	if values.Has(Matrix.Name) {
		return profile.FromMatrix(values.Text(Matrix.Name))
	}
	p, err := profile.Load(values.Text(Profile.Name))
	if errors.Is(err, profile.ErrUnknown) {
		return nil, &blocks.ParamError{Param: Profile.Name, Err: err}
	}
	return p, err
}

// Encode returns the codeword for a payload frame. Its errors wrap [blocks.ErrBadFrame].
func Encode(p *profile.Profile, frame blocks.Frame) ([]uint8, error) {
	payload, err := frame.Bytes(blocks.Payload.Data)
	if err != nil {
		return nil, err
	}
	codeword, err := p.Encode(payload)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", blocks.ErrBadFrame, err)
	}
	return codeword, nil
}
