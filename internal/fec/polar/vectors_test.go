package polar

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/gr-undertone/undertone/internal/fec/bitcode/codetest"
	"github.com/gr-undertone/undertone/internal/fec/fectest"
)

func TestReliabilityOrderIsTheStandards(t *testing.T) {
	table := codetest.Table(t, "polar_5G.csv", 0)
	for rank, input := range reliabilityOrder {
		if int(table[rank][1]) != int(input) {
			t.Errorf("rank %d is %d, want %v", rank, input, table[rank][1])
		}
	}
}

func TestEveryVectorIsMatchedAndRecovered(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	count, turned := 0, 0
	for _, c := range []struct {
		message, coded int
		snr            float64
	}{{29, 127, 1}, {30, 45, 7}, {28, 70, 4}, {32, 70, 4}} {
		code := fectest.Must(New(Config{MessageBits: c.message, CodedBits: c.coded}))
		list, plain := code.NewDecoder(Options{}), code.NewDecoder(Options{ListSize: 1})
		name := fmt.Sprintf("polar_E%d_k%d_K%d", c.coded, c.message, c.message+11)
		for _, vector := range codetest.NumPyVectors(t, name+"_u", name+"_c") {
			codetest.Match(t, code.NewEncoder(), vector)
			turned += codetest.Recover(t, random, list, vector, c.snr-1)
			codetest.Recover(t, random, plain, vector, c.snr+1)
			count++
		}
	}
	if count != 400 || turned < 1000 {
		t.Errorf("%d vectors, with %d bits turned by the noise", count, turned)
	}
}
