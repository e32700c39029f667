// Package scout finds the receiver's settings for a capture, by trying the likely ones first.
//
// It does not try swapped I and Q. QCSP's chips are real, so the swap only mirrors
// the carrier, and both signs of every offset are searched.
package scout

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/gr-undertone/undertone/internal/parallel"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/detect"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/qcsp/receive"
)

// Config is what is known or suspected.
type Config struct {
	// Readings are the capture in each format that it might have, the likeliest first.
	Readings [][]complex64
	Profiles []*profile.Profile
	// Rate, in samples per second, suggests round chip rates. The rest are a user's guesses. Each may be 0.
	Rate, SamplesPerChip, Offset float64
	Workers                      int
	// Tried, if set, is called after each trial, from any goroutine.
	Tried func()
}

// Setting is one way to decode. Offset is in cycles per sample, and MaxCFO in cycles per chip.
type Setting struct {
	Reading                        int
	Profile                        *profile.Profile
	SamplesPerChip, Offset, MaxCFO float64
}

// Result is the outcome of a search.
type Result struct {
	// Frames is what Setting gave in a part of the capture. It is empty if no setting worked.
	Setting
	Frames []accept.Frame
	// Tried and Planned count trials: a setting on a stretch of the capture.
	Tried, Planned int
}

// Search runs trials until one gives a frame, none is left, or ctx is done.
func Search(ctx context.Context, config Config) Result {
	trials := plan(config)
	var next, tried, firstHit atomic.Int64
	firstHit.Store(int64(len(trials)))
	workers := max(config.Workers, 1)
	parallel.For(workers, workers, func(int, int) {
		// Every trial before a hit is finished, so the result does not depend on the workers.
		for index := next.Add(1) - 1; index < firstHit.Load() && ctx.Err() == nil; index = next.Add(1) - 1 {
			found := len(config.run(ctx, trials[index], true)) > 0
			for known := firstHit.Load(); found && index < known && !firstHit.CompareAndSwap(known, index); {
				known = firstHit.Load()
			}
			if tried.Add(1); config.Tried != nil {
				config.Tried()
			}
		}
	})
	result := Result{Tried: int(tried.Load()), Planned: len(trials)}
	if hit := int(firstHit.Load()); hit < len(trials) {
		result.Setting, result.Frames = config.refine(trials[hit])
	}
	return result
}

// run decodes a trial's stretch, or only as far as its first frame.
func (c Config) run(ctx context.Context, t trial, untilFirst bool) (frames []accept.Frame) {
	config := receive.DefaultConfig(t.Profile, t.SamplesPerChip)
	config.Offset, config.MaxCFO, config.Subtract = t.Offset, t.MaxCFO, false
	receiver, err := receive.New(config)
	if err != nil {
		return nil
	}
	for batch := range slices.Chunk(c.Readings[t.Reading][t.first:t.end], int(batchChips*t.SamplesPerChip)) {
		if frames = append(frames, receiver.Write(batch)...); ctx.Err() != nil || (untilFirst && len(frames) > 0) {
			return frames
		}
	}
	return append(frames, receiver.Finish()...)
}

const batchChips = 4096

// refine looks further with a setting that worked, and then narrows it to the carriers that it saw.
func (c Config) refine(hit trial) (Setting, []accept.Frame) {
	const surveyChips = 1 << 18
	hit.end = max(hit.end, min(hit.first+int(surveyChips*hit.SamplesPerChip), len(c.Readings[hit.Reading])))
	frames := c.run(context.Background(), hit, false)
	if len(frames) == 0 {
		return hit.Setting, nil
	}
	byCarrier := func(a, b accept.Frame) int { return cmp.Compare(a.CFO, b.CFO) }
	centre := hit.Offset * hit.SamplesPerChip
	lowest, highest := centre+slices.MinFunc(frames, byCarrier).CFO, centre+slices.MaxFunc(frames, byCarrier).CFO
	for _, offset := range []float64{0, c.Offset, -c.Offset, roundedOffset((lowest+highest)/2, hit.SamplesPerChip, c.Rate)} {
		narrow, middle := hit, offset*hit.SamplesPerChip
		narrow.Offset, narrow.MaxCFO = offset, detect.DefaultMaxCFO
		if reach := max(highest-middle, middle-lowest); reach > detect.DefaultMaxCFO {
			// Frames that were not seen may lie further out.
			narrow.MaxCFO = math.Ceil(100*(reach+detect.DefaultMaxCFO)) / 100
		}
		if narrow.MaxCFO > nearCFO+detect.DefaultMaxCFO && narrow.MaxCFO > highest-lowest {
			continue
		}
		if narrow.MaxCFO = min(narrow.MaxCFO, widestCFO); narrow.Setting == hit.Setting {
			break
		}
		if again := c.run(context.Background(), narrow, false); len(again) >= len(frames) {
			return narrow.Setting, again
		}
	}
	return hit.Setting, frames
}

// roundedOffset turns cycles per chip into cycles per sample, with no more digits, in Hz, than matter.
func roundedOffset(carrier, samplesPerChip, rate float64) float64 {
	const fineEnough = 1e-3 // cycles per chip
	chipRate := cmp.Or(rate, 1) / samplesPerChip
	unit := math.Pow(10, math.Floor(math.Log10(fineEnough*chipRate)))
	return math.Remainder(math.Round(carrier*chipRate/unit)*unit/cmp.Or(rate, 1), 1)
}
