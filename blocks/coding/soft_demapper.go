package coding

import (
	"fmt"
	"math"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/dsp/qam"
	"github.com/gr-undertone/undertone/internal/fec/bitcode"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "soft-demapper", Family: "coding",
		Summary: "Turn BPSK, QPSK or QAM symbols into frames of LLRs",
		Doc: `It undoes symbol-mapper, for symbols that are already synchronised and have a gain of 1.
The LLRs are exact for white noise. A sample that is not finite gives LLRs of 0.

Frames follow each other from the start of the stream, and the tag packet_len starts
one afresh. Symbols that make no whole frame, as around a gap, are counted as skipped.
A frame has the fields sample, where it starts, and snr_db.`,
		Example: "blockrunner soft-demapper --modulation qpsk --coded-bits 256 --in heard.cf32 --out llrs.jsonl",
		Inputs:  []blocks.Port{{Name: "in", Type: blocks.Complex, Summary: "a sample for each symbol"}},
		Outputs: []blocks.Port{{Name: "out", Type: blocks.Likelihoods, Summary: "an LLR for each bit of a frame"}},
		Params: []blocks.Param{
			modulationParam,
			{Name: "coded-bits", Kind: blocks.Int, Required: true, Min: 1, Max: bitcode.MaxCodedBits, Summary: "length of a frame"},
			{Name: "snr-db", Kind: blocks.Real, Min: -100, Max: 200, Unit: "dB", Summary: "SNR per symbol; unset, measured in each frame"},
			positiveBitParam,
		},
		New: func(values blocks.Values) (blocks.Block, error) {
			d := &softDemapper{modulation: qam.New(values.Text(modulationParam.Name)), bits: values.Int("coded-bits"), polarity: polarityOf(values)}
			d.length = d.modulation.Symbols(d.bits)
			if values.Has("snr-db") {
				d.noiseVariance = channel.Power(-values.Real("snr-db"))
			}
			return d, nil
		},
	})
}

type softDemapper struct {
	modulation *qam.Modulation
	polarity   polarity
	// A frame has bits bits in length symbols.
	bits, length int
	// noiseVariance is 0 if it is to be measured.
	noiseVariance float64
	// anchor is an offset at which a frame starts.
	anchor  int64
	held    []complex64
	skipped int64
}

func (d *softDemapper) Process(in []blocks.Chunk, out blocks.Output) error {
	symbols, offset := in[0].Complex(), int64(in[0].Offset)
	if in[0].Gap {
		d.skipHeld()
	}
	for _, tag := range in[0].Tags {
		if tag.Key != lengthTag {
			continue
		}
		before := int64(tag.Offset) - offset
		if err := d.take(symbols[:before], offset, out); err != nil {
			return err
		}
		if length, err := (blocks.Frame{lengthTag: tag.Value}).Int(lengthTag); err == nil && length != int64(d.length) {
			return fmt.Errorf("the frame at sample %d has %d symbols, and %d coded bits at this modulation take %d", tag.Offset, length, d.bits, d.length)
		}
		d.skipHeld()
		symbols, offset = symbols[before:], int64(tag.Offset)
		d.anchor = offset
	}
	return d.take(symbols, offset, out)
}

// take adds symbols that start at an offset, and sends each frame that they complete.
func (d *softDemapper) take(symbols []complex64, offset int64, out blocks.Output) error {
	length := int64(d.length)
	for len(symbols) > 0 {
		toBoundary := length - ((offset-d.anchor)%length+length)%length
		count := min(toBoundary, int64(len(symbols)))
		d.held, symbols, offset = append(d.held, symbols[:count]...), symbols[count:], offset+count
		if len(d.held) == d.length {
			if err := d.send(offset-length, out); err != nil {
				return err
			}
		} else if count == toBoundary {
			d.skipHeld()
		}
	}
	return nil
}

func (d *softDemapper) send(start int64, out blocks.Output) error {
	variance := d.noiseVariance
	if variance == 0 {
		variance = d.modulation.NoiseVariance(d.held)
	}
	llr := d.modulation.Demap(make([]float32, 0, d.length*d.modulation.BitsPerSymbol()), d.held, variance)[:d.bits]
	d.polarity.apply(llr, llr)
	d.held = d.held[:0]
	return out.Send("out", blocks.Frame{blocks.Likelihoods.Data: llr, "sample": start, "snr_db": -10 * math.Log10(variance)})
}

func (d *softDemapper) skipHeld() { d.skipped, d.held = d.skipped+int64(len(d.held)), d.held[:0] }

func (d *softDemapper) Flush(out blocks.Output) error {
	if len(d.held) > 0 {
		out.Logf("the last %d symbols are skipped: a frame takes %d", len(d.held), d.length)
	}
	d.skipHeld()
	return nil
}

func (d *softDemapper) Counts() map[string]int64 { return map[string]int64{"skipped": d.skipped} }
