package duplex

import (
	"fmt"
	"os"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/duplex"
	"github.com/gr-undertone/undertone/internal/outfile"
	"github.com/gr-undertone/undertone/internal/textfile"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "rls-sic", Family: "duplex",
		Summary: "Cancel the radio's own transmitter in what it receives",
		Doc: `It finds the delay between ref and in, places its taps, fits the echo and
subtracts it. Set order to 7 for a real radio; the rest comes from the data.

One item comes out for each that goes in, and never from weights that were
fitted on it. Until the echo is found, which takes 256 items or more, the input
passes unchanged. The output waits for blocks of 256 items, and for as much of
ref as a negative delay needs: up to max-delay items during a search.`,
		Example: "blockrunner rls-sic --order 7 --ref sent.cf32 --in heard.cf32 --out clean.cf32",
		Inputs: []blocks.Port{
			{Name: "in", Type: blocks.Complex, Width: "antennas", Summary: "what was heard"},
			{Name: "ref", Type: blocks.Complex, Width: "refs", Summary: "what was sent"},
		},
		Outputs: []blocks.Port{
			{Name: "out", Type: blocks.Complex, Width: "antennas", Summary: "what was heard, without the echo"},
			{Name: "stats", Type: blocks.Stats, Optional: true, Summary: "cancellation_db, the delay, the taps and the channel matrix"},
		},
		Params: []blocks.Param{
			{Name: "order", Kind: blocks.Int, Default: "1", Min: 1, Max: duplex.MaxOrder,
				Summary: "highest power of ref in the model; above 1 it adds IQ imbalance and the amplifier's odd powers"},
			{Name: "algorithm", Kind: blocks.Choice, Default: string(duplex.BlockRLS),
				Choices: []string{string(duplex.BlockRLS), string(duplex.SampleRLS), string(duplex.SampleLMS), string(duplex.SampleNLMS)},
				Summary: "block-rls solves once in many samples, and is the fastest and best; the others update at every sample"},
			{Name: "taps", Kind: blocks.Int, Min: 1, Max: duplex.MaxTaps, Summary: "linear taps in all; unset, what the echo needs, and at least 32"},
			{Name: "precursor", Kind: blocks.Int, Min: 0, Max: duplex.MaxTaps - 1, Summary: "how many of them come before the delay; unset, from the data"},
			{Name: "nonlinear-taps", Kind: blocks.Int, Min: 1, Max: 256, Summary: "taps of the conjugate and of each odd power; unset, 13 to 128, from the data"},
			{Name: "delay", Kind: blocks.Int, Unit: "samples", Min: -duplex.MaxDelay, Max: duplex.MaxDelay,
				Summary: "how much later the echo comes in `in` than in ref; unset, it is searched for"},
			{Name: "max-delay", Kind: blocks.Int, Unit: "samples", Default: "10000", Min: 0, Max: duplex.MaxDelay, Summary: "how far the search goes, either way"},
			{Name: "forgetting", Kind: blocks.Real, Min: 0.5, Max: 1, Live: true,
				Summary: "forgetting factor per sample; unset, block-rls learns it, and rls takes 0.999, or more above 10 weights"},
			{Name: "step", Kind: blocks.Real, Min: 1e-9, Max: 1.9, Live: true,
				Summary: "step size; unset, lms takes 0.01 for ref scaled to unit power, or less above 10 weights, and nlms 0.1"},
			{Name: "dc", Kind: blocks.Bool, Default: "true", Summary: "fit and remove a DC offset"},
			{Name: "track-gain", Kind: blocks.Bool, Default: "true", Summary: "block-rls follows gain drift and phase noise every 32 samples"},
			{Name: "duty", Kind: blocks.Real, Min: 0.01, Max: 1,
				Summary: "share of the samples that block-rls learns from once settled; unset, by the model's size and the echo's speed"},
			{Name: "freeze", Kind: blocks.Bool, Default: "false", Live: true, Summary: "keep cancelling, but stop adapting"},
			{Name: "refs", Kind: blocks.Int, Default: "1", Min: 1, Max: 16, Summary: "samples in one item of ref: one per transmitter"},
			{Name: "antennas", Kind: blocks.Int, Default: "1", Min: 1, Max: 64, Summary: "samples in one item of in and out: one per receive antenna"},
			{Name: "load-weights", Kind: blocks.Path, Summary: "start from the weights in this file, with its order and taps"},
			{Name: "save-weights", Kind: blocks.Path, Summary: "write the weights to this file at the end"},
			{Name: "stats-interval", Kind: blocks.Int, Unit: "items", Default: "16384", Min: 256, Max: 1 << 40, Summary: "items between statistics, rounded up to 256"},
		},
		PassTags: true,
		New:      newCanceller,
	})
}

type canceller struct {
	*duplex.Canceller
	out        blocks.Output
	statsErr   error
	savePath   string
	saveFile   *outfile.File
	nextOffset uint64
	begun      bool
	tailItems  int
}

func optionalInt(values blocks.Values, name string) *int {
	if !values.Has(name) {
		return nil
	}
	return new(values.Int(name))
}

func tuningOf(values blocks.Values) (duplex.Tuning, error) {
	tuning := duplex.Tuning{Forgetting: values.Real("forgetting"), Step: values.Real("step"), Frozen: values.Bool("freeze")}
	algorithm := duplex.Algorithm(values.Text("algorithm"))
	switch isLMS := algorithm == duplex.SampleLMS || algorithm == duplex.SampleNLMS; {
	case isLMS && values.Has("forgetting"):
		return tuning, blocks.BadParam("forgetting", "%s has none; set step", algorithm)
	case !isLMS && values.Has("step"):
		return tuning, blocks.BadParam("step", "it is for lms and nlms, and the algorithm is %s", algorithm)
	}
	return tuning, nil
}

func newCanceller(values blocks.Values) (blocks.Block, error) {
	c := &canceller{savePath: values.Text("save-weights")}
	tuning, err := tuningOf(values)
	if err != nil {
		return nil, err
	}
	config := duplex.Config{
		Refs: values.Int("refs"), Antennas: values.Int("antennas"),
		Order: values.Int("order"), Algorithm: duplex.Algorithm(values.Text("algorithm")),
		Taps: values.Int("taps"), Precursor: optionalInt(values, "precursor"), NonlinearTaps: values.Int("nonlinear-taps"),
		Delay: optionalInt(values, "delay"), MaxDelay: values.Int("max-delay"),
		DC: values.Bool("dc"), TrackGain: values.Bool("track-gain"), Duty: values.Real("duty"), Tuning: tuning,
		StatsInterval: values.Int("stats-interval"), OnStats: c.sendStats,
		Logf: func(format string, args ...any) { c.out.Logf(format, args...) },
	}
	if config.Taps > 0 && values.Int("precursor") >= config.Taps {
		return nil, blocks.BadParam("precursor", "%d leaves none of the %d taps for the delay itself", *config.Precursor, config.Taps)
	}
	if weights := config.LeastWeights(); weights > duplex.MaxWeights {
		return nil, blocks.BadParam("taps", "with this order and %d references the model has %d weights, and the limit is %d", config.Refs, weights, duplex.MaxWeights)
	}
	c.Canceller = duplex.New(config)
	if path := values.Text("load-weights"); path != "" {
		return c, c.load(path, config.Order)
	}
	return c, nil
}

func (c *canceller) load(path string, order int) error {
	text, err := textfile.Read(path)
	if err != nil {
		return err
	}
	saved, err := c.LoadWeights(text)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if order != 1 && order != saved {
		return blocks.BadParam("order", "it is %d, but %s holds weights of order %d", order, path, saved)
	}
	return nil
}

// Start opens the file of weights now, so that a wrong path does not cost a whole run.
func (c *canceller) Start(out blocks.Output) (err error) {
	c.out = out
	if c.savePath == "" {
		return nil
	}
	if info, err := os.Stat(c.savePath); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		if text, err := textfile.Read(c.savePath); err != nil || !duplex.IsWeights(text) {
			return blocks.BadParam("save-weights", "%s exists and holds something other than weights; it is left as it is", c.savePath)
		}
	}
	c.saveFile, err = outfile.CreateWhole(c.savePath)
	return err
}

func (c *canceller) Tune(values blocks.Values) error {
	tuning, err := tuningOf(values)
	if err == nil {
		c.Canceller.Tune(tuning)
	}
	return err
}

func (c *canceller) Process(in []blocks.Chunk, out blocks.Output) error {
	heard, ref := in[0], in[1]
	if c.begun && (heard.Gap || ref.Gap && !ref.Missing) {
		c.Gap(int(min(heard.Offset-c.nextOffset, 2*duplex.MaxDelay)))
	}
	c.begun, c.nextOffset = true, heard.Offset+uint64(heard.Items)
	sent := ref.Complex()
	if ref.Missing {
		sent = nil
	}
	return c.write(c.Canceller.Process(heard.Complex(), sent))
}

// Tail takes the reference that a negative delay needs for the last items.
func (c *canceller) Tail(_ string, chunk blocks.Chunk) {
	c.tailItems += chunk.Items
	c.Canceller.Tail(chunk.Complex())
}

func (c *canceller) write(clean []complex64) error {
	if c.statsErr != nil {
		return c.statsErr
	}
	return c.out.Write("out", blocks.Bytes(clean))
}

func (c *canceller) Flush(out blocks.Output) error {
	// The engine reports a longer reference only if some of it is left over.
	if c.tailItems > 0 && c.tailItems < c.TailItems() {
		out.Logf("input ref is longer than in, by %d items", c.tailItems)
	}
	if err := c.write(c.Canceller.Flush()); err != nil || c.saveFile == nil {
		return err
	}
	text, err := c.SaveWeights()
	if err != nil {
		return err
	}
	if text == nil {
		out.Logf("%s is not written: there are no weights without an echo", c.savePath)
		return nil
	}
	if _, err := c.saveFile.Write(text); err != nil {
		return err
	}
	return c.saveFile.Commit()
}

func (c *canceller) Close() error {
	if c.saveFile != nil {
		c.saveFile.Abandon()
	}
	return nil
}

func (c *canceller) Counts() map[string]int64 {
	rejected, changes := c.Canceller.Counts()
	return map[string]int64{"bad_samples": rejected, "echo_fits": changes}
}

func (c *canceller) sendStats(stats duplex.Stats) {
	if c.statsErr == nil && c.out.Connected("stats") {
		c.statsErr = c.out.Send("stats", statsFrame(stats))
	}
}
