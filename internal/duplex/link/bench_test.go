package link

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/duplex/joint"
	"github.com/gr-undertone/undertone/internal/testenv"
)

// BenchmarkStream is the whole receiver on frames back to back: K=128 with the CRC, 4 passes, 10 dB.
func BenchmarkStream(b *testing.B) {
	for _, kind := range []joint.Kind{joint.JointSemiBlind, joint.JointBlind} {
		b.Run(string(kind), func(b *testing.B) {
			a := newAir(500)
			a.Bytes, a.Joint.Kind, a.Joint.Passes = 14, kind, 4
			heard, sent, _ := a.record(b)
			receiver, _ := NewReceiver(a.Config)
			began := testenv.ProcessorTime()
			for b.Loop() {
				receiver.Write(heard, sent[:len(heard)])
			}
			b.ReportMetric(float64(receiver.Decoded)/(testenv.ProcessorTime()-began).Seconds(), "frames/s")
			b.ReportMetric(float64(receiver.Decoded)/float64(b.N*a.frames), "decoded")
			var memory runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.HeapAlloc)/1e6, "heap-MB")
			runtime.KeepAlive(receiver)
		})
	}
}

// BenchmarkSensitivity gives the share of frames lost, where each run of 50 has pedestrian taps, a timing and an offset of its own.
func BenchmarkSensitivity(b *testing.B) {
	profile, _ := channel.ITU("pedestrian-a", 0)
	profile = profile.Spaced(2)
	for _, snr := range []float64{3, 4, 5, 6} {
		b.Run(fmt.Sprint(snr, "dB"), func(b *testing.B) {
			random, missing := channel.NewRandom(1, "runs"), 0
			for b.Loop() {
				a := newAir(50)
				a.far.Seed, a.far.GainDB, a.far.Multipath = random.Uint64(), snr, taps("1,0,0,0,0,0,0")
				a.far.Delay, a.far.Frequency = 500*random.Uniform(), 0.04*(random.Uniform()-0.5)
				channel.Draw(a.far.Multipath.Values, random, profile)
				channel.Normalise(a.far.Multipath.Values, profile)
				heard, sent, payloads := a.record(b)
				frames, _ := a.receive(b, heard, sent)
				missing += lost(b, frames, payloads)
			}
			b.ReportMetric(float64(missing)/float64(50*b.N), "lost")
		})
	}
}
