package profileparam

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/qcsp/transmit"
)

// Transmit returns the parameters of everything that makes a stream of frames.
func Transmit() []blocks.Param {
	return []blocks.Param{
		Profile,
		{Name: "sps", Kind: blocks.Real, Default: "8", Min: 1, Max: 4096, Unit: "samples per chip",
			Summary: "1 for bare chips, or any rate from 2 up, whole or not"},
		{Name: "gap", Kind: blocks.Real, Default: "0.5", Min: -0.99, Max: 10000, Unit: "frame lengths",
			Summary: "idle time between frames; 0 is back to back, and less makes them overlap"},
		{Name: "gain-db", Kind: blocks.Real, Default: "0", Min: -transmit.MaxGainDB, Max: transmit.MaxGainDB, Unit: "dB", Live: true,
			Summary: "energy of a chip; over noise of unit power, this is the SNR per chip"},
		{Name: "step-db", Kind: blocks.Real, Default: "0", Min: -100, Max: 100, Unit: "dB",
			Summary: "added to the gain from each frame to the next"},
	}
}

// NewModulator returns the modulator that the values of [Transmit] describe.
func NewModulator(p *profile.Profile, values blocks.Values, burst bool) (*transmit.Modulator, error) {
	modulator, err := transmit.New(p, transmit.Options{
		SamplesPerChip: values.Real("sps"), Gap: values.Real("gap"),
		GainDB: values.Real("gain-db"), StepDB: values.Real("step-db"), Burst: burst,
	})
	if err != nil {
		return nil, &blocks.ParamError{Param: "sps", Err: err}
	}
	return modulator, nil
}
