package nrldpc

import (
	"math/rand/v2"
	"testing"

	"github.com/gr-undertone/undertone/internal/fec/bitcode/codetest"
	"github.com/gr-undertone/undertone/internal/fec/fectest"
)

func TestTablesAreTheStandards(t *testing.T) {
	for graph, name := range map[int]string{1: "5G_bg1.csv", 2: "5G_bg2.csv"} {
		want := codetest.Table(t, name, 2)
		for row, entries := range baseGraphs[graph].rows {
			if len(want[0]) != 10 || int(want[0][0]) != row {
				t.Fatalf("%s: row %d starts at %v", name, row, want[0])
			}
			for _, entry := range entries {
				for i, value := range want[0][len(want[0])-len(entry):] {
					if int(value) != int(entry[i]) {
						t.Fatalf("%s, row %d: %v, want %v", name, row, entry, want[0])
					}
				}
				want = want[1:]
			}
		}
		if len(want) > 0 {
			t.Errorf("%s: %d entries are missing", name, len(want))
		}
	}
}

func TestEveryVectorIsMatchedAndRecovered(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	count, turned, bits := 0, 0, 0
	for graph := 1; graph <= 2; graph++ {
		vectors := codetest.LDPCVectors(t, graph)
		for _, lifting := range LiftingSizes() {
			code := fectest.Must(New(Config{MessageBits: len(vectors[lifting][0].Message), BaseGraph: graph, Lifting: lifting}))
			encoder := code.NewEncoder()
			decoders := []*Decoder{code.NewDecoder(Options{}), code.NewDecoder(Options{Algorithm: MinSum})}
			for i, vector := range vectors[lifting] {
				codetest.Match(t, encoder, vector)
				turned += codetest.Recover(t, random, decoders[i%2], vector, 0)
				count, bits = count+1, bits+len(vector.Coded)
			}
		}
	}
	if count != 1020 || turned < bits/20 {
		t.Errorf("%d vectors, with %d of %d bits turned by the noise", count, turned, bits)
	}
}
