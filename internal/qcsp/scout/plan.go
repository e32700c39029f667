package scout

import (
	"cmp"
	"math"
	"slices"

	"github.com/gr-undertone/undertone/internal/qcsp/detect"
	"github.com/gr-undertone/undertone/internal/qcsp/frontend"
)

// Carrier ranges beyond the default, in cycles per chip.
const (
	nearCFO   = 0.04
	widestCFO = 0.25
)

// trial is a setting on a stretch of samples. Those of the least rank go first.
type trial struct {
	Setting
	first, end int
	rank       float64
}

// guess is a number of samples per chip, and how rare it is.
type guess struct{ samplesPerChip, rarity float64 }

func guesses(config Config, samples []complex64, energy *energyMap) (list []guess) {
	add := func(rarity float64, values ...float64) {
		for _, value := range values {
			isNew := !slices.ContainsFunc(list, func(g guess) bool { return math.Abs(g.samplesPerChip/value-1) < 5e-5 })
			if isNew && (frontend.Config{SamplesPerChip: value}).Check() == nil {
				list = append(list, guess{value, rarity})
			}
		}
	}
	add(0.1, config.SamplesPerChip)
	add(0.5, envelopePeriod(samples, energy))
	add(1, 8, 4, 2, 1)
	for _, chipRate := range []float64{500e3, 250e3, 125e3, 100e3, 1e6, 200e3, 50e3, 25e3, 10e3} {
		add(2, config.Rate/chipRate)
	}
	add(2, 16, 10, 5, 3, 6)
	add(4, 12, 20, 32, 2.5, 7, 9, 11, 13, 14, 15, 24, 25, 40, 50, 64, 100, 128)
	return list
}

// plan ranks each trial by its cost over its chance.
func plan(config Config) (trials []trial) {
	for reading, samples := range config.Readings {
		energy := newEnergyMap(samples)
		rates := guesses(config, samples, energy)
		for _, p := range config.Profiles {
			for _, rate := range rates {
				if frame := float64(p.FrameChips()) * rate.samplesPerChip; float64(len(samples)) >= 0.7*frame {
					base := trial{Setting: Setting{Reading: reading, Profile: p, SamplesPerChip: rate.samplesPerChip}, rank: rate.rarity * float64(1+reading)}
					trials = append(trials, sweeps(base, len(samples), config.Offset)...)
					trials = append(trials, atBumps(base, len(samples), energy)...)
				}
			}
		}
	}
	slices.SortStableFunc(trials, func(a, b trial) int { return cmp.Compare(a.rank, b.rank) })
	return trials
}

func (t trial) with(offset, maxCFO, cost float64) trial {
	t.Offset, t.MaxCFO, t.rank = offset, maxCFO, t.rank*cost
	return t
}

// sweeps covers the capture in stretches that overlap by a frame: first near the centre, and last the whole band.
func sweeps(base trial, length int, suspected float64) (trials []trial) {
	const stretchFrames, mostTiles = 8, 64
	frame := int(float64(base.Profile.FrameChips()+batchChips/8) * base.SamplesPerChip)
	for first, number := 0, 1.0; first == 0 || first+frame < length; first, number = first+(stretchFrames-1)*frame, number+1 {
		t := base
		t.first, t.end, t.rank = first, min(first+stretchFrames*frame, length), base.rank*number
		trials = append(trials, t.with(0, detect.DefaultMaxCFO, 1), t.with(0, nearCFO, 8), t.with(0, widestCFO, 64))
		if suspected != 0 {
			trials = append(trials, t.with(suspected, nearCFO, 1), t.with(-suspected, nearCFO, 1))
		}
		for tile := 1.0; tile <= min(math.Ceil(t.SamplesPerChip-0.5), mostTiles); tile++ {
			offset := min(2*widestCFO*tile/t.SamplesPerChip, 0.5)
			trials = append(trials, t.with(offset, widestCFO, 256+16*tile), t.with(-offset, widestCFO, 256+16*tile))
		}
	}
	return trials
}

// atBumps goes straight to where a frame's worth of time and band holds the most energy.
func atBumps(base trial, length int, energy *energyMap) (trials []trial) {
	frame := float64(base.Profile.FrameChips()) * base.SamplesPerChip
	for _, bump := range energy.bumps(frame, 1/base.SamplesPerChip) {
		t := base
		t.first, t.end = max(int(bump.sample-frame), 0), min(int(bump.sample+frame), length)
		// Noise alone reaches about 4 deviations.
		trials = append(trials, t.with(bump.frequency, widestCFO, 2+32/max(bump.deviations-3, 1)))
	}
	return trials
}
