package link

import (
	"math"

	"github.com/gr-undertone/undertone/internal/duplex/joint"
	"github.com/gr-undertone/undertone/internal/fec/nrldpc"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

const (
	// rivalCarriers is how many carrier offsets a frame is tried at, beside that of the last frame.
	rivalCarriers = 3
	// ownSpans is how many times the canceller's span is searched for a frame that this radio sent.
	ownSpans = 4
)

// reader takes one frame out of the streams, at one sample a symbol, and decodes it.
type reader struct {
	*canceller
	rate, lead int
	format     joint.Format
	encoder    *nrldpc.Encoder
	receiver   joint.Receiver
	carrier    *joint.Demodulator
	// whole is the frame with its known symbols, and seen is the part that the receiver gets.
	whole, seen joint.Observation
	// lastFrequency is NaN until a frame has decoded.
	lastFrequency float64

	carriers       []joint.Carrier
	clean, symbols []complex128
	coded          []uint8
}

// newReader takes a configuration with the whole frame's format.
func newReader(config joint.Config, c *canceller, rate int) *reader {
	samples := config.Samples()
	r := &reader{
		canceller: c, rate: rate, lead: config.Lead, format: config.Format, encoder: config.Code.NewEncoder(),
		carrier: joint.NewDemodulator(config), lastFrequency: math.NaN(), carriers: make([]joint.Carrier, 0, 64),
		clean: make([]complex128, samples*rate+2*interpolationReach), symbols: make([]complex128, config.Format.Symbols()),
		coded: make([]uint8, config.Code.CodedBits()),
	}
	if !config.Kind.UsesPilots() {
		config.Format = config.Format.Blind()
	}
	r.receiver = joint.New(config)
	skipped := samples - config.Samples()
	r.whole.Heard = make([]complex64, samples)
	r.seen.Heard = r.whole.Heard[skipped:]
	for range config.EchoTaps {
		row := make([]complex64, samples)
		r.whole.Echo, r.seen.Echo = append(r.whole.Echo, row), append(r.seen.Echo, row[skipped:])
	}
	return r
}

// before is how many samples it reads ahead of an alarm. It reads len(clean) in all.
func (r *reader) before() int { return r.lead*r.rate + interpolationReach }

// read decodes the frame at an alarm, whose sample is at. The carrier lies within reach of the alarm's.
func (r *reader) read(at int64, found alarm, reach float64) (result joint.Result) {
	r.observe(at, found.fraction)
	try := func(frequency float64) bool {
		r.seen.Frequency = frequency
		result = r.receiver.Receive(r.seen)
		return result.OK
	}
	// A radio's offset barely moves from frame to frame.
	if math.Abs(r.lastFrequency-found.frequency) < reach && try(r.lastFrequency) {
		return result
	}
	r.whole.Frequency = found.frequency
	r.carriers = r.carrier.FindCarriers(r.carriers, r.whole, reach, rivalCarriers)
	for _, carrier := range r.carriers {
		if try(carrier.Frequency) {
			break
		}
	}
	return result
}

// observe cancels the whole frame with the newest weights: a step between two segments' would be no echo that a fit can model.
func (r *reader) observe(at int64, fraction float64) {
	r.cancel(r.clean, at-int64(r.before()))
	weights := interpolator(fraction)
	for n := range r.whole.Heard {
		var sum complex128
		for i, weight := range weights {
			sum += linalg.Scale(r.clean[n*r.rate+i], weight)
		}
		r.whole.Heard[n] = complex64(sum)
	}
	first := r.fit.strongest(len(r.whole.Echo))
	for j, row := range r.whole.Echo {
		if clear(row); r.locked {
			sent := r.fit.row(r.sent, first+j, at-int64(r.lead*r.rate), len(row)*r.rate)
			for n := range row {
				row[n] = complex64(sent[n*r.rate])
			}
		}
	}
}

// isOwn reports whether a decoded frame is one that this radio sent, by a path that the canceller does not reach.
func (r *reader) isOwn(at int64, result joint.Result) bool {
	if !r.locked || math.Abs(result.Frequency)*float64(len(r.symbols)) > 0.1 {
		return false
	}
	r.encoder.Encode(r.coded, result.Message)
	r.format.Modulate(r.symbols, r.coded)
	known := len(r.format.Known)
	data := r.symbols[known:min(known+64, len(r.symbols))]
	spaced := r.clean[:len(data)]
	for tap := range ownSpans * r.fit.taps {
		sent := r.fit.row(r.sent, tap, at+int64(known*r.rate), len(data)*r.rate)
		for i := range spaced {
			spaced[i] = sent[i*r.rate]
		}
		if linalg.Power(simd.DotConj128(data, spaced)) > 0.75*float64(len(data))*real(simd.DotConj128(spaced, spaced)) {
			return true
		}
	}
	return false
}
