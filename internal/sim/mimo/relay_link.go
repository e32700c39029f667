package mimo

import (
	"math"
	"strings"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/mimo"
	"github.com/gr-undertone/undertone/internal/sim"
)

// relayConfig has noise of unit power.
func (p *relayPoint) relayConfig() mimo.RelayConfig {
	config := mimo.RelayConfig{Streams: 1, Amplify: strings.HasSuffix(p.relay, "af"), NoiseVariance: 1, Window: 4096, FixedGain: true}
	if strings.HasPrefix(p.relay, "half") {
		config.Slot = 1
	}
	if p.relay == "multiplex" {
		config.Streams = min(p.source, p.rx, p.tx, p.destination)
	}
	config.Power = float64(config.Streams)
	return config
}

// drawChannels scales each channel to its level, which the streams share.
func (p *relayPoint) drawChannels(random *channel.Random, streams int) (truth, estimate mimo.RelayChannels) {
	draw := func(rows, cols int, level float64) (truth, estimate linalg.Matrix) {
		truth, estimate = rayleigh(random, rows, cols), linalg.New(rows, cols)
		channel.Estimate(estimate.Data, truth.Data, random, nil, p.correlation)
		amplitude := math.Sqrt(level / float64(streams))
		return truth.Scaled(amplitude), estimate.Scaled(amplitude * p.correlation)
	}
	truth.Source, estimate.Source = draw(p.rx, p.source, p.snr)
	truth.Destination, estimate.Destination = draw(p.destination, p.tx, p.snr2)
	loop, loopEstimate := draw(p.rx, p.tx, p.inr)
	truth.Loop, estimate.Loop = []linalg.Matrix{loop}, []linalg.Matrix{loopEstimate}
	return truth, estimate
}

// cascade is the channel from the symbols to where they are measured, and the covariance of all else there.
type cascade struct {
	channel, covariance linalg.Matrix
	relayGain           float64
}

func (p *relayPoint) cascadeOf(design mimo.RelayDesign, channels mimo.RelayChannels) cascade {
	gain, sent := design.Settle(channels)
	first, second := design.Listen.Mul(channels.Source).Mul(design.First.Transmit), channels.Destination
	switch p.hop {
	case "first":
		heard := linalg.Identity(p.rx)
		if loop := channels.Loop[0]; design.Slot == 0 {
			heard = heard.Plus(1, loop.Mul(sent).MulAdjoint(loop))
		}
		return cascade{first, design.Listen.Mul(heard).MulAdjoint(design.Listen), gain}
	case "second":
		return cascade{second.Mul(design.Second.Transmit), linalg.Identity(p.destination), gain}
	}
	whole := second.Mul(design.Speak).Mul(first).Scaled(gain)
	return cascade{whole, linalg.Identity(p.destination).Plus(1, second.Mul(sent).MulAdjoint(second)).Plus(-1, whole.MulAdjoint(whole)), gain}
}

func (p *relayPoint) realTrial(random *channel.Random, tally *sim.Tally) (bool, error) {
	config := p.relayConfig()
	truth, estimate := p.drawChannels(random, config.Streams)
	design := mimo.DesignRelay(config, estimate)
	actual := p.cascadeOf(design, truth)
	believed := actual
	if p.correlation < 1 {
		believed = p.cascadeOf(design, estimate)
	}
	filter := mimo.MMSE(believed.channel, believed.covariance)

	response, noise := filter.Mul(actual.channel), filter.Mul(actual.covariance).MulAdjoint(filter)
	outages, capacity := 0, 0.0
	for stream := range config.Streams {
		// The receiver can level a wrong gain, but a wrong phase is noise to it.
		signal := math.Pow(real(response.At(stream, stream)), 2)
		sinr := signal / (linalg.Energy(response.Row(stream)) - signal + real(noise.At(stream, stream)))
		if capacity += math.Log2(1+sinr) / float64(1+config.Slot); sinr < p.threshold {
			outages++
		}
	}
	wrong := p.sendSymbols(random, design, truth, actual.relayGain, filter)
	tally.CountOf("outage", outages, config.Streams)
	tally.CountOf("ser", wrong, trialSymbols*config.Streams)
	tally.Add("capacity", capacity)
	return wrong > 0, nil
}

// sendSymbols counts errors once the loop has filled. The relay's gain is that at which its meter settles.
func (p *relayPoint) sendSymbols(random *channel.Random, design mimo.RelayDesign, truth mimo.RelayChannels, gain float64, filter linalg.Matrix) (wrong int) {
	const filling = 16
	labels, symbols := make([]int, (filling+trialSymbols)*design.Streams), []complex64(nil)
	for i := range labels {
		labels[i] = p.drawSymbol(random)
		symbols = append(symbols, complex64(p.points[labels[i]]))
	}
	heard := through(truth.Source.Mul(design.First.Transmit), symbols)
	random.AddNoise(heard, 1)
	var relay mimo.Relay
	relay.Use(design, gain)
	sent := closeLoop(&relay, heard, truth.Loop[0], design.Slot == 0)
	if p.hop == "second" {
		sent = through(design.Second.Transmit, symbols)
	}
	received := through(truth.Destination, sent)
	if random.AddNoise(received, 1); p.hop == "first" {
		received = through(design.Listen, heard)
	}
	for i, sample := range through(filter, received) {
		if i >= filling*design.Streams && p.decide(complex128(sample)) != labels[i] {
			wrong++
		}
	}
	return wrong
}

// closeLoop adds what the relay sends to the next item that it hears, and returns all that it sends.
// In half duplex the slots in which it sends are left out, so every item has the offset of one that is heard.
func closeLoop(relay *mimo.Relay, heard []complex64, loop linalg.Matrix, fullDuplex bool) (sent []complex64) {
	echo := mimo.NewMixer(loop)
	for ; len(heard) > 0; heard = heard[loop.Rows:] {
		if fullDuplex && sent != nil {
			for antenna, sample := range echo.Apply(sent[len(sent)-loop.Cols:]) {
				heard[antenna] += sample
			}
		}
		sent = append(sent, relay.Forward(heard[:loop.Rows], 0)...)
	}
	return sent
}

func through(m linalg.Matrix, items []complex64) []complex64 { return mimo.NewMixer(m).Apply(items) }
