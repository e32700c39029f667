// Package ofdm holds the experiments of Ayar's thesis on the full-duplex OFDM radio.
// In all of them the receiver's noise has unit power, over the whole 40 MHz.
package ofdm

import (
	"math"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/duplex"
	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/ofdm/cancel"
	"github.com/gr-undertone/undertone/internal/sim"
	"github.com/gr-undertone/undertone/internal/simd"
)

// pause follows each packet, with room for the longest echo and the latest other node.
const pause = 512

var (
	symbolsParam = blocks.Param{Name: "data-symbols", Summary: "Data symbols in a packet", Kind: blocks.Int, Default: "100", Min: 2, Max: ofdm.MaxSymbols}
	spreadParam  = blocks.Param{Name: "delay-spread-ns", Summary: "Delay spread of the echo", Unit: "ns", Kind: blocks.Real, Default: "75", Min: 0, Max: 500}

	variantColumn = sim.Column{Name: "variant", Summary: "The canceller"}
	qam16         = ofdm.NewConstellation("16qam")
)

// The thesis does not describe its amplifier, so each experiment has a default that gives about the distortion that it saw.
func saturationParam(dBm string) blocks.Param {
	return blocks.Param{Name: "saturation-dbm", Summary: "The amplifier's saturated power", Unit: "dBm", Kind: blocks.Real, Default: dBm, Min: 0, Max: 100}
}

func powerParam(sweep string) blocks.Param {
	return blocks.Param{Name: "power-dbm", Summary: "Transmit power", Unit: "dBm", Kind: blocks.Real, Default: sweep, Min: -20, Max: 40}
}

func drawLabels(random *channel.Random, format ofdm.Format) []uint8 {
	labels := make([]uint8, format.Symbols*ofdm.DataCarriers)
	for i := range labels {
		labels[i] = uint8(random.Uint64() % uint64(len(qam16.Points)))
	}
	return labels
}

// modulate returns a packet and the pause after it.
func modulate(format ofdm.Format, cpnr bool, labels []uint8) []complex64 {
	return append(ofdm.NewModulator(format, qam16, cpnr).Modulate(nil, labels), make([]complex64, pause)...)
}

// amplify returns what an amplifier of unit gain makes of a signal, that far below its saturation.
func amplify(sent []complex64, curve duplex.Curve, backoffDB float64) []complex64 {
	radiated := make([]complex64, len(sent))
	duplex.Amplifier{Gain: 1, Saturation: channel.Amplitude(backoffDB), Smoothness: 2, IQGain: 1, Curve: curve}.Apply(radiated, sent)
	return radiated
}

// A room is a draw of the thesis's multipath, which can be applied to several signals.
type room struct {
	fading channel.Fading
	seed   uint64
}

func drawRoom(random *channel.Random, spreadNS, dopplerHz float64) room {
	return room{channel.Fading{
		Profile: channel.Exponential(spreadNS * 1e-9 * ofdm.SampleRate), Doppler: dopplerHz / ofdm.SampleRate, Spectrum: channel.Bell,
	}, random.Uint64()}
}

// echo returns the signal after the multipath, with exactly that gain in power.
func (r room) echo(radiated []complex64, gainDB float64) []complex64 {
	echo := channel.NewFader(r.fading, channel.NewRandom(r.seed, "room")).Process(nil, radiated)
	simd.ScaleSamples(echo, echo, float32(channel.Amplitude(gainDB)*math.Sqrt(simd.SumSquares(radiated)/simd.SumSquares(echo))))
	return echo
}

func drawNoise(random *channel.Random, count int) []complex64 {
	noise := make([]complex64, count)
	random.AddNoise(noise, 1)
	return noise
}

// plus returns a + factor·b, as long as a.
func plus(a []complex64, factor float32, b []complex64) []complex64 {
	sum := make([]complex64, len(a))
	for n := range sum {
		sum[n] = a[n] + complex(factor*real(b[n]), factor*imag(b[n]))
	}
	return sum
}

// packetIn returns the part of a signal where the packet was sent.
func packetIn(signal []complex64, format ofdm.Format) []complex64 {
	return signal[format.Lead():][:format.Samples()]
}

// A variant is one of the cancellers, ready to run.
type variant struct {
	cancel.Config
	canceller *cancel.Canceller
}

func newVariant(config cancel.Config) variant {
	config.Precursor = cancel.DefaultPrecursor
	return variant{config, cancel.New(config, cancel.Options{MaxDelay: pause / 2})}
}

// eightConfigs returns each algorithm without CPNR, and then with it.
func eightConfigs(base cancel.Config) (configs []cancel.Config) {
	for _, base.Algorithm = range cancel.Algorithms {
		for _, base.CPNR = range []bool{false, true} {
			configs = append(configs, base)
		}
	}
	return configs
}

func newVariants(configs []cancel.Config) (variants []variant) {
	for _, config := range configs {
		variants = append(variants, newVariant(config))
	}
	return variants
}

func nameOf(config cancel.Config) string {
	name := string(config.Algorithm)
	if config.CPNR {
		name += "+cpnr"
	}
	if config.FixedPoint {
		name += "+fixed"
	}
	return name
}

// cancel runs the block's canceller, which must find the packet for itself.
func (v variant) cancel(heard, reference []complex64) []complex64 {
	v.canceller.Restart(0)
	residual := append(make([]complex64, 0, len(heard)), v.canceller.Process(heard, reference)...)
	return append(residual, v.canceller.Finish()...)
}
