package cancel

import (
	"github.com/gr-undertone/undertone/internal/ofdm"
)

// Margin is how many samples of a packet's surroundings are worked on, at each end.
const Margin = ofdm.Oversampling * margin

// trainingSamples returns the long training in a packet's samples, with a margin for the decimator.
func trainingSamples[T any](packet []T) []T {
	return packet[ofdm.Oversampling*trainingStart:][:ofdm.Oversampling*trainingLength+2*Margin]
}

// A subtractor takes the echo of one packet out of what was heard. Both
// signals have a Margin at each end, and the strongest path has no delay.
type subtractor interface {
	subtract(residual, heard, sent []complex64)
	// extended reports whether the last packet's inserted tones were there to use.
	extended() bool
}

func newSubtractor(config Config) subtractor {
	if config.FixedPoint {
		return newFixedPoint(config)
	}
	f := &floatingPoint{filter: ofdm.NewHalfBand(config.CPNR), channel: newEstimator(config)}
	if config.Algorithm.reconstructsInTime() {
		f.reconstructor = newConvolver(config)
	} else {
		f.reconstructor = newMultiplier(config)
	}
	return f
}

type floatingPoint struct {
	reconstructor
	filter               *ofdm.HalfBand
	channel              *estimator
	sent, training, echo []complex64
}

func (f *floatingPoint) subtract(residual, heard, sent []complex64) {
	f.sent = f.filter.Decimate(f.sent, sent)
	f.training = f.filter.Decimate(f.training, trainingSamples(heard))
	f.channel.estimate(f.sent[margin+trainingStart:], f.training[margin:])
	f.echo = ofdm.Resize(f.echo, len(f.sent))
	f.reconstruct(f.echo, f.sent, f.channel)
	for n, echo := range f.filter.Interpolate(residual, f.echo) {
		residual[n] = heard[n] - echo
	}
}

func (f *floatingPoint) extended() bool { return f.channel.probing.edge == ofdm.ExtendedEdge }
