package turbo

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gr-undertone/undertone/internal/fec/bitcode/codetest"
	"github.com/gr-undertone/undertone/internal/fec/fectest"
)

func TestTableIsTheStandards(t *testing.T) {
	table, sizes := codetest.Table(t, "turbo_coeffs.csv", 1), BlockSizes()
	if len(table) != len(sizes) || len(table) != len(coefficients) {
		t.Fatalf("%d sizes and %d coefficients, want %d", len(sizes), len(coefficients), len(table))
	}
	for i, want := range table {
		if got := []float64{float64(sizes[i]), float64(coefficients[i][0]), float64(coefficients[i][1])}; !slices.Equal(got, want[1:]) {
			t.Errorf("got %v, want %v", got, want[1:])
		}
	}
}

func TestEveryVectorIsMatchedAndRecovered(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	count, turned := 0, 0
	for _, size := range []int{40, 112} {
		code := fectest.Must(New(Config{MessageBits: size}))
		name := fmt.Sprintf("turbo_ref_k%d", size)
		for _, vector := range codetest.NumPyVectors(t, name+"_u", name+"_x") {
			codetest.Match(t, code.NewEncoder(), vector)
			turned += codetest.Recover(t, random, code.NewDecoder(Options{}), vector, -1)
			count++
		}
	}
	if count != 20 || turned < 400 {
		t.Errorf("%d vectors, with %d bits turned by the noise", count, turned)
	}
}
