package mimo

import (
	"math"
	"math/cmplx"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/mimo"
	"github.com/gr-undertone/undertone/internal/mimo/idd"
	"github.com/gr-undertone/undertone/internal/simd"
)

var (
	ownParam          = blocks.Param{Name: "own-antennas", Summary: "The receiving node's transmit antennas", Kind: blocks.Int, Default: "2", Min: 1, Max: 16}
	interferenceParam = blocks.Param{Name: "interference", Summary: "What becomes of that node's own signal", Kind: blocks.Choice, Default: "nulled",
		Choices: []string{"nulled", "subtracted", "absent"}}
	inrParam = level("inr-db", "Self-interference over noise", "10")
)

// air carries frames to a full-duplex node. Symbols and channel entries have unit power.
type air struct {
	*idd.Loop
	antennas, ownAntennas int
	interference          string
	// echo is the amplitude of the node's own signal.
	noiseVariance, echo float64

	payload     []byte
	bits        []uint8
	sent        []complex64
	observation mimo.Observation
}

func newAir(values blocks.Values, loop *idd.Loop, noiseVariance float64) *air {
	a := &air{Loop: loop, antennas: values.Int("antennas"), ownAntennas: values.Int(ownParam.Name), interference: values.Text(interferenceParam.Name),
		noiseVariance: noiseVariance, payload: make([]byte, loop.PayloadBytes), observation: mimo.Observation{Streams: loop.Streams}}
	if a.interference != "absent" {
		a.echo = math.Sqrt(ratioOf(values, inrParam.Name) * noiseVariance)
	}
	return a
}

// send makes a random frame, after that many items of silence.
func (a *air) send(random *channel.Random, silence int) {
	for i := range a.payload {
		a.payload[i] = byte(random.Uint64())
	}
	a.bits, _ = a.Bits(a.payload)
	a.sent = a.Modulate(append(a.sent[:0], make([]complex64, silence*a.Streams)...), a.bits)
}

// data returns the part of a stream that holds the frame's data.
func (a *air) data(items []complex64, width int) []complex64 {
	return items[len(items)-a.DataItems*width:]
}

func (a *air) ownSymbol(random *channel.Random) complex128 {
	return a.Modulation.Point(int(random.Uint64() % (1 << a.Modulation.Bits())))
}

// fastFading sends a frame with fresh channels for each item, to a receiver that is told them.
func (a *air) fastFading(random *channel.Random) mimo.Observation {
	a.send(random, 0)
	o := &a.observation
	o.Matched, o.Grams = o.Matched[:0], o.Grams[:0]
	// A row of paths is one antenna's column of the channel.
	paths, leak, heard := linalg.New(a.Streams, a.antennas), make([]complex128, a.antennas), make([]complex128, a.antennas)
	covariance, solver := linalg.New(a.antennas, a.antennas), linalg.NewCholesky(a.antennas)
	noise := make([]float64, a.antennas)
	for i := range noise {
		noise[i] = a.noiseVariance
	}
	solver.Factor(covariance, noise)
	for rest := a.data(a.sent, a.Streams); len(rest) > 0; rest = rest[a.Streams:] {
		channel.Draw(paths.Data, random, nil)
		for i := range heard {
			heard[i] = linalg.Scale(random.Gaussian(), math.Sqrt(a.noiseVariance))
		}
		for stream, symbol := range rest[:a.Streams] {
			simd.AddScaled128(heard, complex128(symbol), paths.Row(stream))
		}
		// With the loop known, subtraction is exact, and leaves what its absence would.
		if a.interference == "nulled" {
			clear(covariance.Data)
			for range a.ownAntennas {
				channel.Draw(leak, random, channel.Profile{a.echo * a.echo})
				simd.AddScaled128(heard, a.ownSymbol(random), leak)
				for i, left := range leak {
					for j, right := range leak[:i+1] {
						covariance.Data[i*a.antennas+j] += left * cmplx.Conj(right)
					}
				}
			}
			solver.Factor(covariance, noise)
		}
		solver.Whiten(heard)
		for stream := range a.Streams {
			solver.Whiten(paths.Row(stream))
		}
		for stream := range a.Streams {
			o.Matched = append(o.Matched, simd.DotConj128(paths.Row(stream), heard))
			for other := range a.Streams {
				o.Grams = append(o.Grams, simd.DotConj128(paths.Row(stream), paths.Row(other)))
			}
		}
	}
	return *o
}

// burst is a frame under block fading, from a random time before it begins.
type burst struct {
	start         int
	channel, loop linalg.Matrix
	// far is all that is heard but the echo of own.
	far, own, heard []complex64
}

func (a *air) blockFading(random *channel.Random) burst {
	b := burst{start: int(random.Uint64() % 32), channel: rayleigh(random, a.antennas, a.Streams), loop: rayleigh(random, a.antennas, a.ownAntennas).Scaled(a.echo)}
	a.send(random, b.start)
	b.far, b.own = through(b.channel, a.sent), make([]complex64, len(a.sent)/a.Streams*a.ownAntennas)
	random.AddNoise(b.far, a.noiseVariance)
	for i := range b.own {
		b.own[i] = complex64(a.ownSymbol(random))
	}
	b.heard = through(b.loop, b.own)
	for i, sample := range b.far {
		b.heard[i] += sample
	}
	return b
}

// tell gives a receiver the burst's start, its channels and its noise.
func (a *air) tell(b burst) mimo.Observation {
	heard, covariance := b.far, mimo.Covariance(a.antennas, a.noiseVariance)
	if a.interference == "nulled" {
		heard, covariance = b.heard, mimo.Covariance(a.antennas, a.noiseVariance, b.loop)
	}
	filter := mimo.MatchedFilter(b.channel, covariance)
	return mimo.Observation{Streams: a.Streams, Matched: linalg.Widen(through(filter, a.data(heard, a.antennas))), Grams: filter.Mul(b.channel).Data}
}
