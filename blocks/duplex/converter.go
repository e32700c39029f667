package duplex

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/duplex/converter"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "converter", Family: "duplex",
		Summary: "Quantise a signal as a DAC or an ADC does",
		Doc: `I and Q are each interpolated by the oversampling, quantised, filtered back to the
input's band and decimated. One item comes out for each that goes in, at the same
offset and in the same units. The output waits for blocks of 256 items.

mid-rise has evenly spaced levels. sigma-delta shapes their error out of the band.
pipeline has stages of 1.5 bits, and sar searches bit by bit: both are ADCs, and
differ from mid-rise by the mismatch of their parts.

Unless full-scale is set, a DAC spans +-1, and an ADC has a gain control that loads
it as is best for a Gaussian signal.`,
		Example: "blockrunner converter --architecture sigma-delta --bits 6 --oversampling 4 --in heard.cf32 --out digitised.cf32",
		Inputs:  []blocks.Port{{Name: "in", Type: blocks.Complex, Summary: "the exact samples"}},
		Outputs: []blocks.Port{{Name: "out", Type: blocks.Complex, Summary: "the samples with the converter's error"}},
		Params: []blocks.Param{
			{Name: "direction", Kind: blocks.Choice, Default: "adc", Choices: []string{"adc", "dac"}, Summary: "a receiver's converter, or a transmitter's"},
			{Name: "architecture", Kind: blocks.Choice, Default: string(converter.MidRise), Choices: converter.Architectures, Summary: "the kind of quantiser"},
			{Name: "bits", Kind: blocks.Int, Default: "12", Min: 1, Max: 20, Summary: "the quantiser's resolution"},
			{Name: "oversampling", Kind: blocks.Int, Default: "4", Min: 1, Max: 256, Summary: "the quantiser's rate over the stream's"},
			{Name: "full-scale", Kind: blocks.Real, Min: 1e-12, Max: 1e12, Summary: "limit of I and of Q; unset, 1 for a DAC and automatic for an ADC"},
			{Name: "order", Kind: blocks.Int, Default: "2", Min: 1, Max: 2, Summary: "order of the sigma-delta loop"},
			{Name: "mismatch", Kind: blocks.Real, Default: "0.0001", Min: 0, Max: 0.1,
				Summary: "relative deviation of a pipeline's gains, or of a SAR's largest capacitor"},
			{Name: "seed", Kind: blocks.Int, Default: "1", Summary: "picks the mismatch"},
		},
		PassTags: true,
		New:      newConverter,
	})
}

type converterBlock struct {
	*converter.Converter
	converted []complex64
}

func newConverter(values blocks.Values) (blocks.Block, error) {
	config := converter.Config{
		Architecture: converter.Architecture(values.Text("architecture")), Bits: values.Int("bits"), Oversampling: values.Int("oversampling"),
		Order: values.Int("order"), FullScale: values.Real("full-scale"), Mismatch: values.Real("mismatch"), Seed: uint64(values.Int("seed")),
	}
	isDAC := values.Text("direction") == "dac"
	switch {
	case isDAC && (config.Architecture == converter.Pipeline || config.Architecture == converter.SAR):
		return nil, blocks.BadParam("architecture", "%s is an ADC; a DAC is %s or %s", config.Architecture, converter.MidRise, converter.SigmaDelta)
	case config.Architecture == converter.SigmaDelta && config.Oversampling == 1:
		return nil, blocks.BadParam("oversampling", "sigma-delta needs 2 or more, to have somewhere to put its error")
	case isDAC && config.FullScale == 0:
		config.FullScale = 1
	}
	return &converterBlock{Converter: converter.New(config)}, nil
}

func (c *converterBlock) Process(in []blocks.Chunk, out blocks.Output) error {
	c.converted = c.Converter.Process(c.converted[:0], in[0].Complex())
	return out.Write("out", blocks.Bytes(c.converted))
}

func (c *converterBlock) Flush(out blocks.Output) error {
	return out.Write("out", blocks.Bytes(c.Converter.Flush(c.converted[:0])))
}

func (c *converterBlock) Counts() map[string]int64 {
	return map[string]int64{"clipped": c.Clipped, "bad_samples": c.Unusable}
}
