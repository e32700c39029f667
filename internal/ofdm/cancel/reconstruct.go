package cancel

import (
	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/simd"
)

// margin is the room that a packet's buffers have at each end, in base samples.
const margin = ofdm.Carriers

// A reconstructor makes the echo of a packet's base samples, both with their margins.
type reconstructor interface {
	reconstruct(echo, sent []complex64, channel *estimator)
}

// convolver is TR: equation 2.10.
type convolver struct {
	precursor    int
	reversed     []complex64
	padded, sums simd.Planar
}

func newConvolver(config Config) *convolver {
	c := &convolver{precursor: widePrecursor, reversed: make([]complex64, ofdm.Carriers)}
	if config.Algorithm.estimatesInTime() {
		c.precursor, c.reversed = config.Precursor, c.reversed[:ofdm.Prefix]
	}
	length := (config.Format.Length() + 2*margin + simd.FilterStep - 1) / simd.FilterStep * simd.FilterStep
	c.padded, c.sums = simd.NewPlanar(length+len(c.reversed)), simd.NewPlanar(length)
	return c
}

func (c *convolver) reconstruct(echo, sent []complex64, channel *estimator) {
	latest := len(c.reversed) - 1 - c.precursor
	for k := range c.reversed {
		c.reversed[k] = complex64(channel.taps[ofdm.Bin(latest-k)])
	}
	simd.SplitPlanar(c.padded.From(latest), sent, 1)
	c.sums.Clear()
	simd.FilterPlanar(c.sums, c.padded, c.reversed)
	simd.JoinPlanar(echo, c.sums)
}

// A piece of the echo, from one index up to another, is the circular convolution
// of the 64 samples at window, repeated as far as needed.
type piece struct{ window, from, to int }

// multiplier is FR: equation 2.11, and with CPNR 3.6 to 3.10.
type multiplier struct {
	pieces []piece
	fft    *simd.BatchFFT
}

func newMultiplier(config Config) *multiplier {
	m := &multiplier{fft: simd.NewBatchFFT(ofdm.Carriers)}
	// add lays out a stretch that repeats every 64 samples. Without CPNR its first `join`
	// samples are copied like the rest, so they lack the multipath of what came before.
	add := func(start, end, window, join int) {
		if !config.CPNR {
			m.pieces = append(m.pieces, piece{window, start, end})
			return
		}
		joined, early := start+join, config.Precursor
		m.pieces = append(m.pieces, piece{joined - ofdm.Carriers, start - early, joined - early})
		if end > joined {
			m.pieces = append(m.pieces, piece{window, joined - early, end - early})
		}
	}
	fallSilent := func(at int) { add(at, at, at-ofdm.Carriers, ofdm.LongPrefix) }
	format := config.Format
	add(0, ofdm.ShortLength, ofdm.ShortLength/2, ofdm.LongPrefix)
	add(ofdm.ShortLength, ofdm.PreambleLength, ofdm.LongStart+ofdm.Carriers, ofdm.LongPrefix)
	if format.DataStart() > ofdm.PreambleLength {
		fallSilent(ofdm.PreambleLength)
	}
	for symbol := range format.Symbols {
		start := format.SymbolStart(symbol)
		add(start, start+ofdm.SymbolLength, start+ofdm.Prefix, ofdm.Prefix)
	}
	fallSilent(format.Length())
	return m
}

func (m *multiplier) reconstruct(echo, sent []complex64, channel *estimator) {
	var response [ofdm.Carriers]complex64
	for bin, value := range channel.response {
		response[bin] = complex64(value)
	}
	m.fft.SetResponse(response[:])
	clear(echo)
	for first := 0; first < len(m.pieces); first += simd.BatchLanes {
		batch := m.pieces[first:min(first+simd.BatchLanes, len(m.pieces))]
		for lane, p := range batch {
			m.fft.SetSamples(lane, sent[margin+p.window:])
		}
		m.fft.Convolve()
		for lane, p := range batch {
			for at := p.from; at < p.to; {
				phase := (at - p.window) & (ofdm.Carriers - 1)
				count := min(p.to-at, ofdm.Carriers-phase)
				m.fft.Samples(echo[margin+at:][:count], lane, phase)
				at += count
			}
		}
	}
}
