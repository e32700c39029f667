package ofdm

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/blocktest"
	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/ofdm/ofdmtest"
)

// nowhere takes a block's samples and keeps none. No optional port is connected.
type nowhere struct{ blocks.Output }

func (nowhere) Write(string, []byte, ...blocks.Tag) error { return nil }
func (nowhere) Connected(port string) bool                { return port == "out" }
func (nowhere) Logf(string, ...any)                       {}

// benchmarkBlock feeds a block both its inputs, over and over, and fails unless its count of that name is 0.
func benchmarkBlock(b *testing.B, name string, params settings, first, second []complex64, faults string) {
	const chunkSamples = 8192
	spec, _ := blocks.Lookup(name)
	ofdmtest.Stream(b, len(first), func(b *testing.B) func() {
		instance, err := spec.Build(params)
		if err != nil || instance.Block.(blocks.Starter).Start(nowhere{}) != nil {
			b.Fatal("the block does not start: ", err)
		}
		b.Cleanup(func() {
			if counts := instance.Block.(blocks.Counter).Counts(); counts[faults] > 0 {
				b.Errorf("the counts are %v", counts)
			}
		})
		chunks := make([]blocks.Chunk, 2)
		return func() {
			at := 0
			for part := range slices.Chunk(first, chunkSamples) {
				chunks[0].Data, chunks[1].Data = blocks.Bytes(part), blocks.Bytes(second[at:][:len(part)])
				if at += len(part); instance.Block.(blocks.StreamBlock).Process(chunks, nowhere{}) != nil {
					b.Fatal("the block failed")
				}
			}
		}
	})
}

var thesisFormat = ofdm.Format{Symbols: 100}

func BenchmarkCanceller(b *testing.B) {
	sent := ofdmtest.Packets(1, thesisFormat, true, 16)
	heard := ofdmtest.Echo(sent, 30.5, 25)
	for name, params := range map[string]settings{"fe-fr": {"algorithm": "fe-fr"}, "fe-tr": {}, "fixed-point": {"fixed-point": "true"}} {
		b.Run(name, func(b *testing.B) { benchmarkBlock(b, "ofdm-sic", params, heard, sent, "packets_without_echo") })
	}
}

func BenchmarkReference(b *testing.B) {
	sent := ofdmtest.Packets(1, thesisFormat, true, 16)
	for method, training := range map[string]string{"nlc": "", "nlp": "", "nlf": "15"} {
		b.Run(method, func(b *testing.B) {
			path := filepath.Join(b.TempDir(), "pa.json")
			blocktest.Run(b, "nonlinear-reference", blocktest.Case{
				Params: settings{"method": method, "training": training, "save-model": path}, Streams: streams{"in": sent, "loopback": amplified(sent, 2)},
			})
			benchmarkBlock(b, "nonlinear-reference", settings{"load-model": path}, sent, sent, "cut_packets")
		})
	}
}
