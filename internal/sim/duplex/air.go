// Package duplex holds the experiments on joint cancellation and decoding.
package duplex

import (
	"math"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/duplex/joint"
	"github.com/gr-undertone/undertone/internal/duplex/jointparam"
	"github.com/gr-undertone/undertone/internal/duplex/scene"
	"github.com/gr-undertone/undertone/internal/sim"
)

const equalProfile = "equal"

const airMethod = `Frames of Gray QPSK cross Rayleigh taps, a symbol apart, that are drawn anew for each
frame. Timing and carrier are perfect, and no receiver is told a channel or the noise.`

// airParams describe the channels.
func airParams() []blocks.Param {
	return []blocks.Param{
		{Name: "profile", Kind: blocks.Choice, Default: "pedestrian-a", Choices: append(channel.ITUNames(), equalProfile), Summary: "mean powers of the wanted taps"},
		{Name: "taps", Kind: blocks.Int, Min: 1, Max: 16, Summary: "wanted taps; unset, the profile's, or 4 equal ones; more repeat its last"},
		{Name: "echo-taps", Kind: blocks.Int, Default: "3", Min: 1, Max: 16, Summary: "taps of the echo; they have equal mean powers"},
		{Name: "normalise", Kind: blocks.Bool, Default: "true", Summary: "give every channel unit energy in every frame"},
		{Name: "echo-db", Kind: blocks.Real, Unit: "dB", Default: "30", Min: -50, Max: 90, Summary: "self-interference over the noise"},
	}
}

// frameParams describe the frames of the LDPC receivers.
func frameParams() []blocks.Param {
	return []blocks.Param{
		{Name: "message-bits", Kind: blocks.Int, Default: "128", Min: 16, Max: 3840, Summary: "message bits"},
		jointparam.Rate,
		{Name: "pilots", Kind: blocks.Int, Default: "4", Min: 1, Max: 1024, Summary: "pilot symbols; a blind receiver's frames have none"},
	}
}

func snrParam(defaults string) blocks.Param {
	return blocks.Param{Name: "snr-db", Kind: blocks.Real, Unit: "dB", Default: defaults, Min: -50, Max: 90, Summary: "SNR per symbol"}
}

var (
	berColumn     = sim.Column{Name: "ber", Summary: "Bit error rate", Label: "Bit error rate", Log: true}
	ferColumn     = sim.Column{Name: "fer", Summary: "Frame error rate", Label: "Frame error rate", Log: true}
	echoMSEColumn = sim.Column{Name: "echo_mse_db", Summary: "Squared error of the echo's channel", Unit: "dB"}
)

// airOf returns the wanted signal and the echo, without a frame.
func airOf(values blocks.Values) scene.Config {
	powers, err := channel.ITU(values.Text("profile"), 0)
	if err != nil {
		powers = channel.EqualTaps(4)
	}
	levels := make([]float64, len(powers))
	if values.Has("taps") {
		levels = make([]float64, values.Int("taps"))
	}
	for tap := range levels {
		levels[tap] = 10 * math.Log10(powers[min(tap, len(powers)-1)])
	}
	return scene.Config{
		Profile: channel.ProfileOf(levels...), Power: channel.Power(values.Real("snr-db")), Normalise: values.Bool("normalise"),
		Interferers: []scene.Interferer{{Power: channel.Power(values.Real("echo-db")), Taps: values.Int("echo-taps"), Known: true}},
	}
}

// listener is one receiver, and the air that it hears.
type listener struct {
	air      scene.Config
	receiver joint.Config
}

func newListener(values blocks.Values, kind joint.Kind, air scene.Config) (listener, error) {
	code, err := joint.NewCode(values.Int("message-bits"), values.Real("rate"), nil)
	if err != nil {
		return listener{}, &blocks.ParamError{Param: "message-bits", Err: err}
	}
	if air.Format = joint.NewFormat(0, values.Int("pilots"), code.CodedBits()); !kind.UsesPilots() {
		air.Format = air.Format.Blind()
	}
	receiver := jointparam.Read(values, kind)
	receiver.Code, receiver.Format, receiver.Taps, receiver.EchoTaps = code, air.Format, len(air.Profile), air.KnownTaps()
	return listener{air, receiver}, nil
}

func (l listener) newScene() *scene.Scene { return scene.New(l.air, l.receiver.Code.NewEncoder()) }

// score counts a frame's errors and that of its echo's channel, and reports whether it is wrong.
func score(tally *sim.Tally, air scene.Config, frame *scene.Scene, result joint.Result) bool {
	wrong := frame.BitErrors(result.Message)
	tally.CountOf("ber", wrong, len(frame.Message))
	tally.Count("fer", wrong > 0)
	if echo := air.Interferers[0]; echo.Known {
		tally.Add("echo", scene.SquaredError(frame.Paths[0], result.Echo, echo.Power))
	}
	return wrong > 0
}

// scores reads what score counted.
func scores(tally *sim.Tally) sim.Row {
	return sim.Row{"ber": tally.Rate("ber"), "fer": tally.Rate("fer"), "echo_mse_db": tally.Mean("echo").Decibels()}
}
