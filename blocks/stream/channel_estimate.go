package stream

import (
	"math"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/channel/matrixfile"
	"github.com/gr-undertone/undertone/internal/linalg"
)

var estimateParams = []blocks.Param{
	{Name: "estimate-correlation", Kind: blocks.Real, Default: "1", Min: 0, Max: 1, Summary: "correlation of the estimate with the true multipath; 1 is exact"},
	{Name: "estimate-interval", Kind: blocks.Int, Min: 1, Max: 1e15, Unit: "items", Summary: "time between estimates within a draw; unset, 1% of a Doppler cycle, or one for each draw"},
	{Name: "estimate-tags", Kind: blocks.Bool, Default: "false", Summary: "also put each estimate on the output, as the tag " + channel.EstimateTag},
}

// estimator tells other blocks the channel's multipath.
type estimator struct {
	random          *channel.Random
	correlation     float64
	block, interval uint64
	tuning          channel.Tuning
	tagged          bool

	// read counts input items, and the next estimate is for the item due.
	read, due, written uint64
	tags               []blocks.Tag
}

// never is a count of items that no stream reaches.
const never = 1 << 62

func newEstimator(values blocks.Values, config channel.Config) estimator {
	e := estimator{
		random: channel.NewRandom(config.Seed, "channel estimate"), correlation: values.Real("estimate-correlation"),
		block: never, interval: never, tuning: config.Tuning, tagged: values.Bool("estimate-tags"),
	}
	if config.Fading != nil && config.Fading.Block > 0 {
		e.block = config.Fading.Block
	}
	if values.Has("estimate-interval") {
		e.interval = uint64(values.Int("estimate-interval"))
	} else if config.Fading != nil && config.Fading.Doppler > 0 {
		e.interval = uint64(min(math.Ceil(0.01/config.Fading.Doppler), never))
	}
	return e
}

// retune makes an estimate due where the last one no longer holds.
func (e *estimator) retune(tuning channel.Tuning) {
	if tuning.GainDB != e.tuning.GainDB || tuning.NoiseVariance != e.tuning.NoiseVariance {
		e.due = e.read
	}
	e.tuning = tuning
}

// report gives the estimate for the next item, if one is due. The stream's offsets have skipped that many items.
func (e *estimator) report(c *channel.Channel, skipped uint64, out blocks.Output) error {
	if !e.tagged && !out.Connected("estimate") {
		e.due = never
	}
	if e.read < e.due {
		return nil
	}
	age := e.read % e.block
	e.due = e.read + min(e.block-age, e.interval-age%e.interval)
	taps, powers := c.Taps()
	channel.Estimate(taps.Values, taps.Values, e.random, powers, e.correlation)
	index := c.OutputIndex(e.read)
	if e.tagged {
		e.tags = append(e.tags, blocks.Tag{Offset: index - e.written, Key: channel.EstimateTag, Value: linalg.Narrow(taps.Values)})
	}
	if !out.Connected("estimate") {
		return nil
	}
	return out.Send("estimate", blocks.Frame{
		"at": index + skipped, "channel": strongestTap(taps, powers).Lists(), "taps": tapLists(taps),
		"correlation": e.correlation, "noise_variance": e.tuning.NoiseVariance,
	})
}

// takeTags returns the tags for the next write, which has that many items.
func (e *estimator) takeTags(items int) []blocks.Tag {
	tags := e.tags
	e.tags, e.written = e.tags[:0], e.written+uint64(items)
	return tags
}

func strongestTap(taps *matrixfile.Matrix, powers channel.Profile) linalg.Matrix {
	best := 0
	for tap, power := range powers {
		if power > powers[best] {
			best = tap
		}
	}
	matrix := linalg.New(taps.Receive, taps.Transmit)
	for pair := range matrix.Data {
		matrix.Data[pair] = taps.Values[pair*taps.Taps+best]
	}
	return matrix
}

// tapLists lays the taps out as a channel file does.
func tapLists(taps *matrixfile.Matrix) []any {
	rows := make([]any, taps.Receive)
	for receive := range rows {
		row := make([]any, taps.Transmit)
		for transmit := range row {
			row[transmit] = linalg.Narrow(taps.Response(receive, transmit))
		}
		rows[receive] = row
	}
	return rows
}
