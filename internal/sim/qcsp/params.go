package qcsp

import (
	"math"
	"math/cmplx"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
)

const family = "qcsp"

func snrParam(defaults string) blocks.Param {
	return blocks.Param{Name: "snr-db", Summary: "SNR per chip", Unit: "dB", Kind: blocks.Real, Default: defaults, Min: -60, Max: 20}
}

func profileParam(defaults string) blocks.Param {
	return blocks.Param{Name: "profile", Summary: "a built-in profile, or a profile file", Kind: blocks.Path, Default: defaults, Choices: profile.Names()}
}

// thesisFalseAlarm is the thesis's rate for one cell, throughout.
const thesisFalseAlarm = 1e-6

func falseAlarmParam(defaults string) blocks.Param {
	return blocks.Param{Name: "false-alarm", Summary: "false-alarm rate of one cell", Kind: blocks.Real, Default: defaults, Min: 1e-20, Max: 0.5}
}

// thesisDecoder is its EMS. It believes every codeword.
var thesisDecoder = accept.Config{Algorithm: accept.EMS, Iterations: 30, ListSize: 20, Offset: accept.DefaultConfig.Offset, MinConfidence: math.Inf(-1)}

// addCarrier adds real chips to samples, on a carrier that turns by step radians a chip.
func addCarrier(samples []complex64, chips []float32, gain complex128, step float64) {
	turn := cmplx.Rect(1, step)
	for i, chip := range chips {
		samples[i] += complex(chip*float32(real(gain)), chip*float32(imag(gain)))
		gain *= turn
	}
}
