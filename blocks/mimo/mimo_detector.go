package mimo

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/mimo"
	"github.com/gr-undertone/undertone/internal/mimo/iddparam"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "mimo-detector", Family: "mimo",
		Summary: "Separate MIMO streams by zero forcing, MMSE or maximum likelihood, with soft output",
		Doc: `Symbols have unit power. The linear methods give unbiased estimates of them, and ml
the likeliest points. The methods ia-mmse and ml also steer away from an interferer
whose channel is given. An LLR is ln(P0/P1), with the labels of 3GPP TS 36.211.

The scheme multiplex has a stream on each transmit antenna. The other two have a
transmitter as well, which is this block with side tx. Alamouti's code sends one stream
from two antennas, in pairs of items that begin at even offsets; its transmitter
needs no channel. The scheme svd sends along the channel's singular vectors.

Channels are flat. They are files as for nsp-filter, or are learned from a training
burst, or come as estimates.`,
		Example: "blockrunner mimo-detector --channel air.json --snr-db 15 --in heard.cf32 --out symbols.cf32 --llr llr.f32",
		Inputs:  []blocks.Port{sideInput, estimatePort("the fields `channel` and `interference`, with `noise_variance`")},
		Outputs: []blocks.Port{
			sideOutput,
			{Name: "llr", Type: blocks.Float, Sized: true, Optional: true, Summary: "the LLRs of each stream's bits, 2 or 4 a stream"},
			{Name: "stats", Type: blocks.Stats, Optional: true, Summary: "the channel's rank and, for a linear method, each stream's sinr_db, for each design"},
		},
		Params: slices.Concat([]blocks.Param{
			{Name: "method", Kind: blocks.Choice, Default: "mmse", Choices: []string{"zf", "mmse", "ia-mmse", "ml"},
				Summary: "zero forcing, MMSE, interference-aware MMSE or maximum likelihood"},
			{Name: "scheme", Kind: blocks.Choice, Default: "multiplex", Choices: []string{"multiplex", "alamouti", "svd"}, Summary: "how the streams are sent"},
			{Name: "side", Kind: blocks.Choice, Default: "rx", Choices: []string{"tx", "rx"}, Summary: "tx is the transmitter of alamouti or svd"},
			iddparam.Modulation,
			countParam("streams", "streams of the scheme svd; unset, as many as the antennas allow"),
			snrParam,
			{Name: "estimate-tags", Kind: blocks.Bool, Default: "false", Summary: "take the channel from the tags that the block channel writes under this name"},
		}, linkParams("channel", "the channel"), antennaParams,
			linkParams("interference", "the channel from an interferer of unit power"),
			[]blocks.Param{countParam("interference-antennas", "the interferer's antennas; needed without its channel's file")},
		),
		PassTags: true,
		New:      newDetector,
	})
}

type detector struct {
	multiplier
	values            blocks.Values
	air, interference *link
	modulation        mimo.Modulation
	detector          mimo.Detector
	pairs             *pairer // for Alamouti's code
	finite            []complex64
	broken            int64
}

func newDetector(values blocks.Values) (blocks.Block, error) {
	scheme, air := values.Text("scheme"), mainLink(values)
	switch transmits := values.Text("side") == "tx"; {
	case transmits && scheme == "multiplex":
		return nil, blocks.BadParam("side", "the scheme multiplex has no transmitter: its streams go straight to the antennas")
	case transmits && scheme == "alamouti":
		return newAlamoutiEncoder(values)
	}
	d := &detector{values: values, air: air, modulation: iddparam.ModulationOf(values),
		interference: &link{name: "interference", tx: arrayOf(values, "interference-antennas"), rx: air.rx, multipath: true, optional: true}}
	if err := d.follow(values, air, d.interference); err != nil {
		return nil, err
	}
	streams, err := d.streamsOf(scheme)
	if err != nil {
		return nil, err
	}
	if d.takeSide(values, air, streams, streams); !d.transmits {
		d.filter = d.take
	}
	if scheme == "alamouti" {
		d.pairs = &pairer{width: air.rx.count, paired: d.detect, orphan: d.erase}
	}
	d.design, air.optional = d.redesign, values.Bool("estimate-tags")
	switch method, bits := values.Text("method"), streams*d.modulation.Bits(); {
	case method == "ia-mmse" && d.interference.taps == nil:
		return nil, blocks.BadParam("interference", "the method ia-mmse needs the interferer's channel")
	case method == "ml" && bits > mimo.MaxSearchBits:
		return nil, blocks.BadParam("method", "%d streams have %d bits an item, and ml searches at most %d", streams, bits, mimo.MaxSearchBits)
	}
	return d, d.air.carries(streams)
}

func (d *detector) streamsOf(scheme string) (int, error) {
	asked, streams := d.values.Int("streams"), d.air.tx.count
	switch scheme {
	case "svd":
		return cmp.Or(asked, min(streams, d.air.rx.count)), nil
	case "alamouti":
		return 1, checkAlamouti(d.air.tx.count, asked)
	}
	if asked != 0 && asked != streams {
		return 0, blocks.BadParam("streams", "it is %d, but the scheme multiplex has one for each of the %d transmit antennas", asked, streams)
	}
	return streams, nil
}

func (d *detector) Width(port string) int {
	if port == "llr" {
		return d.streams * d.modulation.Bits()
	}
	return d.multiplier.Width(port)
}

func (d *detector) Start(out blocks.Output) error {
	if d.transmits && out.Connected("llr") {
		out.Logf("the side tx writes nothing to llr")
	}
	return d.follower.Start(out)
}

func (d *detector) redesign(at uint64, out blocks.Output) error {
	air, noise := d.air.flat(), d.air.noise(d.values)
	covariance := mimo.Covariance(air.Rows, noise, d.interference.taps...)
	stats := blocks.Frame{"at": at, "rank": mimo.Rank(air)}
	d.warnOfRank(out, d.air, mimo.Rank(air), d.streams)
	switch d.values.Text("scheme") {
	case "svd":
		beams := mimo.Beamform(air, d.streams, nil, nil)
		d.use(beams.Transmit, beams.Receive)
		air = air.Mul(beams.Transmit)
	case "alamouti":
		air, covariance = mimo.AlamoutiChannel(air, covariance)
	}
	var filter linalg.Matrix
	switch d.values.Text("method") {
	case "ml":
		d.detector = mimo.NewML(air, covariance, d.modulation)
	case "zf":
		filter = mimo.ZeroForcing(air)
	case "mmse":
		filter = mimo.MMSE(air, mimo.Covariance(air.Rows, noise))
	default:
		filter = mimo.MMSE(air, covariance)
	}
	if filter.Data != nil {
		linear := mimo.NewLinear(filter, air, covariance, d.modulation)
		d.detector, stats["sinr_db"] = linear, decibels(linear.SINR[:d.streams])
	}
	if !d.air.known {
		return nil
	}
	return report(out, stats)
}

func (d *detector) Process(in []blocks.Chunk, out blocks.Output) error {
	rest := in[0]
	for _, tag := range in[0].Tags {
		if tag.Key != channel.EstimateTag || !d.values.Bool("estimate-tags") {
			continue
		}
		// Taking the items before each tag first keeps the estimates from piling up.
		before, items := rest, int(tag.Offset-rest.Offset)
		before.Items, before.Data = items, rest.Data[:8*items*d.Width("in")]
		rest.Offset, rest.Items, rest.Data = tag.Offset, rest.Items-items, rest.Data[len(before.Data):]
		if err := d.follower.Process([]blocks.Chunk{before}, out); err != nil {
			return err
		}
		entries, _ := tag.Value.([]complex64)
		air := linalg.Matrix{Rows: d.air.rx.count, Cols: d.air.tx.count, Data: linalg.Widen(entries)}
		if len(entries) != air.Rows*air.Cols || !linalg.IsFinite(linalg.Energy(air.Data)) {
			return fmt.Errorf("the tag %s has %d entries, and a flat channel from %d to %d antennas has %d, all finite", tag.Key, len(entries), air.Cols, air.Rows, air.Rows*air.Cols)
		}
		if err := d.await(estimate{at: tag.Offset, channels: map[*link]linalg.Matrix{d.air: air}}); err != nil {
			return err
		}
	}
	return d.follower.Process([]blocks.Chunk{rest}, out)
}

func (d *detector) take(samples []complex64, offset uint64, out blocks.Output) error {
	if !d.air.known {
		d.sayOnce(out, "no estimate of the channel has come yet, so nothing is detected")
	}
	d.finite = append(d.finite[:0], samples...)
	d.broken += int64(mimo.ZeroBroken(d.finite))
	if d.pairs != nil {
		return d.pairs.take(d.finite, offset, out)
	}
	return d.detect(d.finite, out)
}

func (d *detector) detect(items []complex64, out blocks.Output) error {
	if d.pairs != nil {
		mimo.AlamoutiStack(items, d.antennas)
	}
	symbols, llr := d.detector.Detect(items, out.Connected("llr"))
	return d.write(symbols, llr, out)
}

// erase stands in for an item whose partner is lost.
func (d *detector) erase(out blocks.Output) error {
	return d.write(make([]complex64, 1), make([]float32, d.modulation.Bits()), out)
}

func (d *detector) write(symbols []complex64, llr []float32, out blocks.Output) error {
	if err := out.Write("out", blocks.Bytes(symbols)); err != nil || !out.Connected("llr") {
		return err
	}
	return out.Write("llr", blocks.Bytes(llr))
}

func (d *detector) Flush(out blocks.Output) error {
	if d.pairs == nil {
		return nil
	}
	return d.pairs.drop(out)
}

func (d *detector) Counts() map[string]int64 { return map[string]int64{"bad_samples": d.broken} }
