// Package ofdmtest makes OFDM signals for tests and benchmarks.
package ofdmtest

import (
	"testing"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/simd"
	"github.com/gr-undertone/undertone/internal/testenv"
)

// Gap is the silence after each packet, in samples.
const Gap = 512

// Period returns the samples from one packet to the next.
func Period(format ofdm.Format) int { return format.Lead() + format.Samples() + ofdm.Tail + Gap }

// Packets returns that many packets of random 16-QAM.
func Packets(seed uint64, format ofdm.Format, cpnr bool, count int) (samples []complex64) {
	random, labels := channel.NewRandom(seed, "labels"), make([]uint8, format.Symbols*ofdm.DataCarriers)
	modulator := ofdm.NewModulator(format, ofdm.NewConstellation("16qam"), cpnr)
	for range count {
		for i := range labels {
			labels[i] = uint8(random.Uint64() % 16)
		}
		samples = append(append(samples, modulator.Modulate(nil, labels)...), make([]complex64, Gap)...)
	}
	return samples
}

// Through returns as many samples as were sent, after a channel with one antenna.
func Through(sent []complex64, config channel.Config) []complex64 {
	config.Antennas = 1
	air := channel.New(config)
	return append(air.Flush(air.Process(nil, sent)), make([]complex64, len(sent))...)[:len(sent)]
}

// Echo returns what was sent through two paths, that far above noise of unit power.
func Echo(sent []complex64, delay, snrDB float64) []complex64 {
	return Through(sent, channel.Config{
		Seed: 7, Delay: delay, Echo: 0.4i, EchoDelay: 3.5, Tuning: channel.Tuning{GainDB: snrDB - 0.65, NoiseVariance: 1},
	})
}

// PowerDB returns the mean power.
func PowerDB(samples []complex64) float64 {
	return ofdm.Decibels(simd.SumSquares(samples), float64(len(samples)))
}

// Stream runs a benchmark at each level of kernels, whose step takes that many
// samples, and reports their rate per second of processor time.
func Stream(b *testing.B, samples int, newStep func(*testing.B) func()) {
	simd.EachLevel(func(level simd.Level) {
		b.Run(level.String(), func(b *testing.B) {
			step := newStep(b)
			step() // the buffers grow to their sizes
			step()
			b.ReportAllocs()
			begun := testenv.ProcessorTime()
			for b.Loop() {
				step()
			}
			b.ReportMetric(float64(b.N*samples)/1e6/(testenv.ProcessorTime()-begun).Seconds(), "MS/s")
		})
	})
}
