package ofdm

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/ofdm/cancel"
	"github.com/gr-undertone/undertone/internal/simd"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "ofdm-sic", Family: "ofdm",
		Summary: "Cancel the radio's own OFDM packets in what it receives",
		Doc: `It finds each packet in ref and its echo in in, estimates the channel from the long
training, and subtracts the echo. The training must be heard alone: in a two-way link,
stagger the two transmitters, and give this block the stagger of its own node.

One item comes out for each that goes in, about a packet and twice max-delay later.
Samples between packets pass unchanged. So do packets that are cut, have no echo or
would only get louder; those are counted.

A packet's statistics are sample, delay, input_db, output_db and three ratios of input
to output: cancellation_db over the packet, occupied_db on its occupied carriers alone,
and preamble_db over the short training, where the other node is silent.`,
		Example: "blockrunner ofdm-sic --ref sent.cf32 --in heard.cf32 --out clean.cf32 --stats -",
		Inputs: []blocks.Port{
			{Name: "in", Type: blocks.Complex, Summary: "what was heard"},
			{Name: "ref", Type: blocks.Complex, Summary: "what was sent: from ofdm-tx, or through nonlinear-reference"},
		},
		Outputs: []blocks.Port{
			{Name: "out", Type: blocks.Complex, Summary: "what was heard, without the echo"},
			{Name: "stats", Type: blocks.Stats, Optional: true, Summary: "a frame for each packet that is cancelled"},
		},
		Params: []blocks.Param{
			{Name: "algorithm", Kind: blocks.Choice, Default: string(cancel.FETR), Choices: cancel.Names(),
				Summary: "estimation (e) and reconstruction (r), each in time (t) or in frequency (f); fe-tr cancels the deepest"},
			{Name: "cpnr", Kind: blocks.Bool, Default: "true", Summary: "cyclic-prefix noise reduction; set it as in the transmitter"},
			symbolsParam, staggerParam, maxDelayParam,
			{Name: "precursor", Kind: blocks.Int, Default: "5", Min: 0, Max: ofdm.Prefix - 1,
				Summary: "how many of the 16 taps that te fits, and that fr with cpnr gets exact, lie before the strongest path"},
			{Name: "fixed-point", Kind: blocks.Bool, Default: "false", Summary: "run fe-tr in integers, with the word lengths of Ayar's FPGA and a 12-bit converter"},
			{Name: "correct-cfo", Kind: blocks.Bool, Default: "false", Summary: "follow a carrier offset of the echo, where transmitter and receiver share no oscillator"},
		},
		PassTags: true,
		New:      newCanceller,
	})
}

type canceller struct {
	sender
	chain    *cancel.Canceller
	meter    *ofdm.BandMeter
	maxDelay int
	begun    bool
}

func newCanceller(values blocks.Values) (blocks.Block, error) {
	config := cancel.Config{
		Format: formatOf(values), Algorithm: cancel.Algorithm(values.Text("algorithm")), CPNR: values.Bool("cpnr"),
		Precursor: values.Int("precursor"), FixedPoint: values.Bool("fixed-point"),
	}
	if config.FixedPoint && config.Algorithm != cancel.FETR {
		return nil, blocks.BadParam("fixed-point", "it is for %s, and the algorithm is %s", cancel.FETR, config.Algorithm)
	}
	c := &canceller{meter: ofdm.NewBandMeter(), maxDelay: values.Int(maxDelayParam.Name)}
	c.chain = cancel.New(config, cancel.Options{
		MaxDelay: c.maxDelay, CorrectCarrier: values.Bool("correct-cfo"), OnPacket: c.report,
		Logf: func(format string, args ...any) { c.out.Logf(format, args...) },
	})
	return c, nil
}

func (c *canceller) Process(in []blocks.Chunk, _ blocks.Output) error {
	heard, ref := in[0], in[1]
	if !c.begun || heard.Gap || ref.Gap && !ref.Missing {
		c.write("out", c.chain.Finish())
		c.chain.Restart(int64(heard.Offset))
	}
	c.begun = true
	return c.write("out", c.chain.Process(heard.Complex(), ref.Complex()))
}

func (c *canceller) TailItems() int                    { return c.maxDelay + ofdm.Tail }
func (c *canceller) Tail(_ string, chunk blocks.Chunk) { c.chain.Tail(chunk.Complex()) }

func (c *canceller) Flush(out blocks.Output) error {
	rest := c.chain.Finish()
	if c.begun && c.chain.Counts == (cancel.Counts{}) {
		out.Logf("ref has no OFDM packet, so nothing was cancelled")
	}
	return c.write("out", rest)
}

func (c *canceller) report(packet cancel.Report) {
	if !c.out.Connected("stats") {
		return
	}
	heard, residual, count := simd.SumSquares(packet.Heard), simd.SumSquares(packet.Residual), float64(len(packet.Heard))
	// The other node's preamble, if it is late, reaches into the first half.
	const from, to = ofdm.Oversampling * ofdm.ShortLength / 2, ofdm.Oversampling * ofdm.ShortLength
	c.send("stats", blocks.Frame{
		"sample": packet.Start, "delay": packet.Delay,
		"input_db": ofdm.Decibels(heard, count), "output_db": ofdm.Decibels(residual, count),
		"cancellation_db": ofdm.Decibels(heard, residual),
		"occupied_db":     ofdm.Decibels(c.meter.Energy(packet.Heard), c.meter.Energy(packet.Residual)),
		"preamble_db":     ofdm.Decibels(simd.SumSquares(packet.Heard[from:to]), simd.SumSquares(packet.Residual[from:to])),
	})
}

func (c *canceller) Counts() map[string]int64 {
	return map[string]int64{"packets": c.chain.Cancelled, "cut_packets": c.chain.Cut, "packets_without_echo": c.chain.NoEcho, "bad_samples": c.chain.BadSamples()}
}
