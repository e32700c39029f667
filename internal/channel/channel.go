package channel

import (
	"cmp"
	"math"
	"slices"

	"github.com/gr-undertone/undertone/internal/channel/matrixfile"
	"github.com/gr-undertone/undertone/internal/linalg"
)

// Channel applies a Config to a stream.
type Channel struct {
	config    Config
	width     int // of the output
	multipath filter
	timing    *timing
	carrier   *Oscillator
	noise     *Random
	tones     []*Oscillator
	impulses  *impulses
	agc       *gainSteps
	image, dc complex64 // their phases
	filtered  []complex64
}

// filter is multipath, fixed or fading.
type filter interface {
	Process(dst, src []complex64) []complex64
}

// New builds a channel.
func New(config Config) *Channel {
	random := func(purpose string) *Random { return NewRandom(config.Seed, "channel "+purpose) }
	c := &Channel{
		config: config, width: max(config.Antennas, 1), noise: random("noise"),
		carrier: NewOscillator(config.Frequency, config.Phase),
		image:   random("image").Phasor(), dc: random("dc").Phasor(),
	}
	c.carrier.drift, c.carrier.span = int64(toPhase(config.Drift)), int64(toPhase(config.DriftSpan))
	if config.Fading != nil {
		fader := NewFader(*config.Fading, random("fading"))
		c.multipath, c.width = fader, fader.Receive
	} else if config.Multipath != nil {
		c.multipath, c.width = newMultipath(config.Multipath), config.Multipath.Receive
	}
	rays := []ray{{delay: config.Delay, gain: 1}}
	if config.Echo != 0 {
		rays = append(rays, ray{delay: config.Delay + config.EchoDelay, gain: complex64(config.Echo)})
	}
	if config.Delay != 0 || config.ClockPPM != 0 || len(rays) > 1 {
		c.timing = newTiming(rays, config.ClockPPM*1e-6, c.width)
	}
	phases := random("tones")
	for _, tone := range config.Tones {
		c.tones = append(c.tones, NewOscillator(tone.Frequency, 2*math.Pi*phases.Uniform()))
	}
	if config.ImpulseRate > 0 {
		c.impulses = newImpulses(random("impulses"), config.ImpulseRate)
	}
	if config.AGCRangeDB > 0 {
		c.agc = &gainSteps{random: random("agc"), rangeDB: config.AGCRangeDB, interval: max(config.AGCInterval, 1), width: c.width}
	}
	return c
}

// Apply returns a whole signal as it is received.
func Apply(config Config, samples []complex64) []complex64 {
	c := New(config)
	return c.Flush(c.Process(nil, samples))
}

// Tune changes the gain, the carrier's frequency and the noise from the next output on.
func (c *Channel) Tune(tuning Tuning) {
	c.config.Tuning = tuning
	c.carrier.SetFrequency(tuning.Frequency)
}

// Taps returns a copy of the multipath that the next input item will meet, times
// the gain, and the mean power of each of its taps: what Estimate takes.
func (c *Channel) Taps() (taps *matrixfile.Matrix, powers Profile) {
	if fader, fades := c.multipath.(*Fader); fades {
		taps, powers = fader.Taps(), slices.Clone(fader.Profile)
	} else {
		taps = fixedTaps(c.config.Multipath, c.width)
		powers = make(Profile, taps.Taps)
		for i, tap := range taps.Values {
			powers[i%taps.Taps] += linalg.Power(tap) / float64(taps.Receive*taps.Transmit)
		}
	}
	gain := Amplitude(c.config.GainDB)
	for i, tap := range taps.Values {
		taps.Values[i] = scaledWide(tap, gain)
	}
	for i := range powers {
		powers[i] *= gain * gain
	}
	return taps, powers
}

// OutputIndex returns the output item nearest to where an input item arrives.
func (c *Channel) OutputIndex(input uint64) uint64 {
	if c.timing == nil {
		return input
	}
	return uint64(c.timing.outputIndex(int64(input), math.Round))
}

// Process appends to dst what is received of the whole items in src. Without
// multipath, delay, echo and clock error, dst may be src[:0]. A fractional delay
// or a clock error holds back 17 items until more come, or until Flush.
func (c *Channel) Process(dst, src []complex64) []complex64 {
	start := len(dst)
	switch {
	case c.multipath != nil && c.timing != nil:
		c.filtered = c.multipath.Process(c.filtered[:0], src)
		dst = c.timing.process(dst, c.filtered)
	case c.multipath != nil:
		dst = c.multipath.Process(dst, src)
	case c.timing != nil:
		dst = c.timing.process(dst, src)
	default:
		dst = append(dst, src...)
	}
	c.impair(dst[start:])
	return dst
}

// Flush appends what was held back, and ends the stream.
func (c *Channel) Flush(dst []complex64) []complex64 {
	if start := len(dst); c.timing != nil {
		dst = c.timing.flush(dst)
		c.impair(dst[start:])
	}
	return dst
}

func (c *Channel) impair(samples []complex64) {
	config := &c.config
	if gain := float32(Amplitude(config.GainDB)); *c.carrier == (Oscillator{}) {
		scale(samples, gain)
	} else {
		c.carrier.Mix(samples, c.width, gain)
	}
	if config.NoiseVariance > 0 {
		c.noise.AddNoise(samples, config.NoiseVariance)
	}
	overNoise := func(power float64) float32 { return float32(math.Sqrt(power * cmp.Or(config.NoiseVariance, 1))) }
	for i, tone := range c.tones {
		tone.Add(samples, c.width, overNoise(config.Tones[i].Power))
	}
	if c.impulses != nil {
		c.impulses.add(samples, overNoise(config.ImpulsePower))
	}
	if config.ImagePower > 0 {
		addImage(samples, scaled(c.image, float32(math.Sqrt(config.ImagePower))))
	}
	if c.agc != nil {
		c.agc.apply(samples)
	}
	if config.DCPower > 0 {
		addConstant(samples, scaled(c.dc, overNoise(config.DCPower)))
	}
	deviation := float64(overNoise(0.5))
	if config.Clip > 0 {
		clip(samples, float32(config.Clip*deviation))
	}
	if config.Bits > 0 {
		quantise(samples, config.Bits, cmp.Or(config.Step, 1)*deviation)
	}
	scale(samples, float32(Amplitude(config.ReceiverGainDB)))
}
