package duplex

import (
	"testing"

	"github.com/gr-undertone/undertone/internal/testenv"
)

// BenchmarkSettled times the canceller once it has found the echo and settled.
// scripts/bench-duplex.sh runs it beside liquid-dsp.
func BenchmarkSettled(b *testing.B) {
	sent, echo := radio{seed: 1, oversampling: 2, paths: 4, echoDB: 48, backoffDB: 12}.capture(1 << 17)
	heard := sum(echo, noise(9, len(echo), 1))
	run := func(name string, config Config, heard, sent []complex64) {
		b.Run(name, func(b *testing.B) {
			c := New(config)
			for c.position < 2*settledAge {
				c.Process(heard, sent)
			}
			var clean []complex64
			start := testenv.ProcessorTime()
			for b.Loop() {
				clean = c.Process(heard, sent)
			}
			b.ReportMetric(float64(b.N*len(heard))/(testenv.ProcessorTime()-start).Seconds()/1e6, "MS/s")
			b.ReportMetric(depth(heard, clean), "dB")
		})
	}
	for _, algorithm := range []Algorithm{BlockRLS, SampleRLS, SampleLMS} {
		config := defaults(1)
		config.Taps, config.Algorithm = 16, algorithm
		run(string(algorithm)+"-16-taps", config, heard, sent)
	}
	run("order-7-simulated", defaults(7), heard, sent)
	sent, heard, _ = measuredRadio(b)
	run("order-7-measured", defaults(7), heard, sent)
}
