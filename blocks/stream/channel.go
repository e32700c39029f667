package stream

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/channel/matrixfile"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "channel", Family: "stream",
		Summary: "Simulate the air and a receiver's faults",
		Doc: `Each effect is off until its parameter is set. They apply in the order of the
parameters, from multipath to the receiver's gain.

The noise has a variance of 10^(-snr-db/10) per sample. That makes snr-db the SNR
per chip of a QCSP signal at any sps, since its chips have unit energy, and the
SNR per sample of a signal of unit power. Levels "over the noise" refer to that
variance, or to 1 without snr-db. A "deviation" is that of the noise's I or Q alone.

Give multipath as taps, as a channel file or as a number of random taps. A channel
file is JSON, with a row per receive antenna and an entry per transmit antenna, each
[re, im] or a list of [re, im] taps; or a .npy array of shape (receive, transmit) or
(receive, transmit, taps). Random taps have a mean gain of 1 between two antennas.

Or give Rayleigh fading, by a profile's name or by its taps' levels. It is drawn
once, or anew every fading-block items, and moves if doppler is set. With a rate,
ITU paths lie at their true delays; without, they lie a chip apart. The port
estimate tells another block the multipath, exactly or with an error.

A delay lengthens the stream, and tags move with their items. Fractional delays and
the clock error are exact to -75 dB up to 0.42 cycles per sample, so they need a
signal that is oversampled.`,
		Example: "blockrunner channel --snr-db -10 --sps 8 --cfo 0.003 --delay 100.5 --ppm 8 --in sent.cf32 --out heard.cf32",
		Inputs:  []blocks.Port{{Name: "in", Type: blocks.Complex, Sized: true, Summary: "what is sent, a sample per transmit antenna"}},
		Outputs: []blocks.Port{
			{Name: "out", Type: blocks.Complex, Sized: true, Summary: "what is heard, a sample per receive antenna"},
			{Name: "estimate", Type: blocks.Stats, Optional: true, Summary: "the multipath times gain-db, in the fields `channel` and `taps`, from the offset `at` on"},
		},
		Params: slices.Concat([]blocks.Param{
			seedParam,
			{Name: "sps", Kind: blocks.Real, Default: "1", Min: 1, Max: 1e4, Summary: "samples per chip, for the parameters that count in chips"},
			{Name: "width", Kind: blocks.Int, Min: 1, Max: matrixfile.MaxAntennas, Summary: "transmit antennas; unset, the channel file's or 1"},
			{Name: "out-width", Kind: blocks.Int, Min: 1, Max: matrixfile.MaxAntennas, Summary: "receive antennas; unset, the channel file's or as width"},
			{Name: "taps", Kind: blocks.Text, Summary: "multipath for each antenna alike, such as 1,0,0.3-0.2j"},
			{Name: "channel", Kind: blocks.Path, Summary: "multipath from a JSON or .npy file"},
			{Name: "random-taps", Kind: blocks.Int, Min: 1, Max: matrixfile.MaxTaps, Summary: "multipath of this many Gaussian taps between each pair of antennas"},
			{Name: "decay-db", Kind: blocks.Real, Default: "3", Min: 0, Max: 100, Unit: "dB", Summary: "fall in mean power from one random tap to the next"},
		}, fadingParams, estimateParams, []blocks.Param{
			{Name: "delay", Kind: blocks.Real, Default: "0", Min: 0, Max: 1e6, Unit: "samples", Summary: "delay, whole or not"},
			{Name: "echo-db", Kind: blocks.Real, Min: -200, Max: 20, Unit: "dB", Summary: "level of an echo, relative to the signal"},
			{Name: "echo-delay", Kind: blocks.Real, Default: "1", Min: 0, Max: 100, Unit: "chips", Summary: "how much later the echo comes, whole or not"},
			{Name: "echo-phase", Kind: blocks.Real, Unit: "rad", Summary: "the echo's phase; unset, drawn from the seed"},
			{Name: "ppm", Kind: blocks.Real, Default: "0", Min: -1e5, Max: 1e5, Summary: "error of the receiver's sample clock; above 0 gives more samples"},
			{Name: "cfo", Kind: blocks.Real, Default: "0", Unit: "cycles/chip", Live: true, Summary: "carrier offset"},
			{Name: "phase", Kind: blocks.Real, Default: "0", Unit: "rad", Summary: "the carrier's phase at the first sample"},
			{Name: "drift", Kind: blocks.Real, Default: "0", Min: -0.01, Max: 0.01, Unit: "cycles/chip^2", Summary: "change of the carrier offset at each chip"},
			{Name: "drift-span", Kind: blocks.Real, Default: "0", Min: 0, Max: 0.25, Unit: "cycles/chip", Summary: "the drift turns round this far either side of cfo; 0 lets it run on"},
			{Name: "gain-db", Kind: blocks.Real, Default: "0", Min: -200, Max: 200, Unit: "dB", Live: true, Summary: "gain of the signal, before the noise"},
			{Name: "snr-db", Kind: blocks.Real, Min: -100, Max: 200, Unit: "dB", Live: true, Summary: "adds white noise this far below unit power"},
			{Name: "tones", Kind: blocks.Reals, Unit: "cycles/chip", Summary: "frequencies of steady tones"},
			{Name: "tone-db", Kind: blocks.Reals, Default: "20", Min: -200, Max: 200, Unit: "dB", Summary: "the tones' levels over the noise: one for all, or one each"},
			{Name: "impulse-rate", Kind: blocks.Real, Default: "0", Min: 0, Max: 1, Summary: "share of samples that an impulse strikes"},
			{Name: "impulse-db", Kind: blocks.Real, Default: "50", Min: -200, Max: 200, Unit: "dB", Summary: "level of each impulse over the noise"},
			{Name: "image-db", Kind: blocks.Real, Min: -200, Max: 0, Unit: "dB", Summary: "IQ imbalance, as the level of the mirror image"},
			{Name: "agc-db", Kind: blocks.Real, Default: "0", Min: 0, Max: 200, Unit: "dB", Summary: "the gain steps at random within a range this wide, centred on 0 dB"},
			{Name: "agc-interval", Kind: blocks.Real, Default: "50000", Min: 1, Max: 1e12, Unit: "chips", Summary: "mean time between gain steps"},
			{Name: "dc-db", Kind: blocks.Real, Min: -200, Max: 200, Unit: "dB", Summary: "level of a DC offset over the noise"},
			{Name: "clip", Kind: blocks.Real, Min: 1e-3, Max: 1e9, Unit: "deviations", Summary: "limit of I and of Q"},
			{Name: "bits", Kind: blocks.Int, Min: 2, Max: 24, Summary: "quantise I and Q to this many bits"},
			{Name: "step", Kind: blocks.Real, Default: "1", Min: 1e-6, Max: 1e6, Unit: "deviations", Summary: "the quantiser's step"},
			{Name: "rx-gain-db", Kind: blocks.Real, Default: "0", Min: -200, Max: 200, Unit: "dB", Summary: "gain of everything, last of all"},
		}),
		PassTags: true,
		New:      newChannel,
	})
}

type channelBlock struct {
	*channel.Channel
	widths map[string]int
	heard  []complex64
	estimator
}

func newChannel(values blocks.Values) (blocks.Block, error) {
	sps := values.Real("sps")
	config := channel.Config{
		Seed: uint64(values.Int("seed")), Antennas: cmp.Or(values.Int("width"), 1),
		Delay: values.Real("delay"), ClockPPM: values.Real("ppm"), EchoDelay: values.Real("echo-delay") * sps,
		Tuning: channelTuning(values), Phase: values.Real("phase"),
		Drift: values.Real("drift") / (sps * sps), DriftSpan: values.Real("drift-span") / sps,
		ImpulseRate: values.Real("impulse-rate"), ImpulsePower: powerOf(values, "impulse-db"),
		ImagePower: powerOf(values, "image-db"), DCPower: powerOf(values, "dc-db"),
		AGCRangeDB: values.Real("agc-db"), AGCInterval: values.Real("agc-interval") * sps,
		Clip: values.Real("clip"), Bits: values.Int("bits"), Step: values.Real("step"),
		ReceiverGainDB: values.Real("rx-gain-db"),
	}
	echoPhase := values.Real("echo-phase")
	if !values.Has("echo-phase") {
		echoPhase = 2 * math.Pi * channel.NewRandom(config.Seed, "echo").Uniform()
	}
	config.Echo = cmplx.Rect(math.Sqrt(powerOf(values, "echo-db")), echoPhase)
	var err error
	if config.Tones, err = channelTones(values); err != nil {
		return nil, err
	}
	if config.Multipath, err = channelMultipath(values); err != nil {
		return nil, err
	}
	widths := map[string]int{"in": config.Antennas, "out": config.Antennas}
	if config.Fading, err = channelFading(values); err != nil {
		return nil, err
	}
	if config.Fading != nil {
		widths["in"], widths["out"] = config.Fading.Transmit, config.Fading.Receive
	} else if config.Multipath != nil {
		widths["in"], widths["out"] = config.Multipath.Transmit, config.Multipath.Receive
	}
	if width := values.Int("width"); width != 0 && width != widths["in"] {
		return nil, blocks.BadParam("width", "it is %d, and the channel file has %d transmit antenna(s)", width, widths["in"])
	}
	if width := values.Int("out-width"); width != 0 && width != widths["out"] {
		return nil, blocks.BadParam("out-width", "it is %d, and the channel has %d receive antenna(s); a channel file, random-taps or fading changes their number", width, widths["out"])
	}
	return &channelBlock{Channel: channel.New(config), widths: widths, estimator: newEstimator(values, config)}, nil
}

// powerOf reads decibels as a power, which is 0 while they are unset.
func powerOf(values blocks.Values, name string) float64 {
	if !values.Has(name) {
		return 0
	}
	return channel.Power(values.Real(name))
}

func channelTuning(values blocks.Values) channel.Tuning {
	tuning := channel.Tuning{GainDB: values.Real("gain-db"), Frequency: values.Real("cfo") / values.Real("sps")}
	if values.Has("snr-db") {
		tuning.NoiseVariance = channel.Power(-values.Real("snr-db"))
	}
	return tuning
}

func channelTones(values blocks.Values) ([]channel.Tone, error) {
	frequencies, levels := values.Reals("tones"), values.Reals("tone-db")
	if len(levels) != 1 && len(levels) != len(frequencies) {
		return nil, blocks.BadParam("tone-db", "there are %d levels for %d tones", len(levels), len(frequencies))
	}
	var tones []channel.Tone
	for i, frequency := range frequencies {
		if edge := values.Real("sps") / 2; math.Abs(frequency) > edge {
			return nil, blocks.BadParam("tones", "%g is outside the band, which ends at +-%g cycles per chip at this sps", frequency, edge)
		}
		tones = append(tones, channel.Tone{Frequency: frequency / values.Real("sps"), Power: channel.Power(levels[i%len(levels)])})
	}
	return tones, nil
}

func channelMultipath(values blocks.Values) (*matrixfile.Matrix, error) {
	if err := onlyOne(values, "taps", "channel", "random-taps", "fading", "fading-db"); err != nil {
		return nil, err
	}
	width := cmp.Or(values.Int("width"), 1)
	switch {
	case values.Has("channel"):
		return matrixfile.Read(values.Text("channel"))
	case values.Has("random-taps"):
		return channel.RandomMatrix(uint64(values.Int("seed")), cmp.Or(values.Int("out-width"), width), width, values.Int("random-taps"), values.Real("decay-db"))
	case !values.Has("taps"):
		return nil, nil
	}
	single, err := matrixfile.ParseTaps(values.Text("taps"))
	if err != nil {
		return nil, &blocks.ParamError{Param: "taps", Err: err}
	}
	matrix, err := matrixfile.New(width, width, single.Taps)
	for antenna := 0; err == nil && antenna < width; antenna++ {
		copy(matrix.Response(antenna, antenna), single.Values)
	}
	return matrix, err
}

func (c *channelBlock) Width(port string) int { return c.widths[port] }

func (c *channelBlock) Tune(values blocks.Values) error {
	tuning := channelTuning(values)
	c.Channel.Tune(tuning)
	c.estimator.retune(tuning)
	return nil
}

// Start gives the first estimate at once, for a transmitter that needs it before it sends.
func (c *channelBlock) Start(out blocks.Output) error { return c.report(c.Channel, 0, out) }

func (c *channelBlock) Process(in []blocks.Chunk, out blocks.Output) error {
	samples, width, skipped := in[0].Complex(), uint64(c.widths["in"]), in[0].Offset-c.read
	for c.heard = c.heard[:0]; len(samples) > 0; {
		if err := c.report(c.Channel, skipped, out); err != nil {
			return err
		}
		items := min(uint64(len(samples))/width, c.due-c.read)
		c.heard = c.Channel.Process(c.heard, samples[:items*width])
		samples, c.read = samples[items*width:], c.read+items
	}
	return c.write(out)
}

func (c *channelBlock) write(out blocks.Output) error {
	return out.Write("out", blocks.Bytes(c.heard), c.takeTags(len(c.heard)/c.widths["out"])...)
}

func (c *channelBlock) Flush(out blocks.Output) error {
	c.heard = c.Channel.Flush(c.heard[:0])
	return c.write(out)
}
