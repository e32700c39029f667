package duplex

import (
	"slices"
	"strings"
	"time"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/duplex/joint"
	"github.com/gr-undertone/undertone/internal/duplex/jointparam"
	"github.com/gr-undertone/undertone/internal/duplex/scene"
	"github.com/gr-undertone/undertone/internal/sim"
)

const genie = "genie"

func init() {
	receiver := jointparam.Receiver
	receiver.Choices = append(slices.Clone(joint.Kinds), genie)
	receiver.Default = strings.Join(receiver.Choices, ",")
	sim.Register(&sim.Experiment{
		Name: "duplex-receivers", Family: "duplex", Summary: "Errors and cost of the five full-duplex receivers and the genie",
		Method: airMethod + `
The code is 5G LDPC on base graph 2, with no CRC. The genie is joint-semi-blind, but fits
both channels on the symbols that were sent. A channel's error is |h - estimate|^2, for h of
unit energy. The cost counts the work on wrong guesses too.`,
		Params: slices.Concat(frameParams(), airParams(), jointparam.Tuning(), []blocks.Param{
			{Name: "timed", Kind: blocks.Bool, Default: "false", Summary: "also read the clock, which no two runs agree on"},
			receiver, snrParam("3:1:6"),
		}),
		Columns: []sim.Column{
			berColumn, ferColumn, echoMSEColumn,
			{Name: "channel_mse_db", Summary: "Squared error of the wanted channel", Unit: "dB"},
			{Name: "passes_run", Summary: "Mean passes a frame"},
			{Name: "iterations_run", Summary: "Mean decoder iterations a frame"},
			{Name: "time_us", Summary: "Mean time a frame; only if timed", Unit: "µs"},
		},
		Frames: 4000, Errors: 40,
		Plot:    sim.Plot{X: "snr-db", Y: []string{"ber"}},
		Check:   func(values blocks.Values) error { _, err := prepareReceivers(values, 0); return err },
		Prepare: prepareReceivers,
	})
}

func prepareReceivers(values blocks.Values, _ uint64) (sim.Point, error) {
	kind, isGenie := joint.Kind(values.Text("receiver")), values.Text("receiver") == genie
	if isGenie {
		kind = joint.JointSemiBlind
	}
	l, err := newListener(values, kind, airOf(values))
	return sim.Point{
		NewTrial: func() (sim.Trial, error) {
			frame, receive := l.newScene(), joint.New(l.receiver).Receive
			if isGenie {
				bound := joint.NewGenie(l.receiver)
				receive = func(observation joint.Observation) joint.Result { return bound.Receive(observation, frame.Sent) }
			}
			return func(random *channel.Random, tally *sim.Tally) (bool, error) {
				frame.Draw(random)
				began := time.Now()
				result := receive(frame.Observation)
				if values.Bool("timed") {
					tally.Add("time", time.Since(began).Seconds()*1e6)
				}
				tally.Add("channel", scene.SquaredError(frame.Channel, result.Channel, l.air.Power))
				tally.Add("passes", float64(result.Passes))
				tally.Add("iterations", float64(result.Iterations))
				return score(tally, l.air, frame, result), nil
			}, nil
		},
		Rows: func(tally *sim.Tally) ([]sim.Row, error) {
			row := scores(tally)
			row["channel_mse_db"], row["time_us"] = tally.Mean("channel").Decibels(), tally.Mean("time").Value
			row["passes_run"], row["iterations_run"] = tally.Mean("passes").Value, tally.Mean("iterations").Value
			return []sim.Row{row}, nil
		},
	}, err
}
