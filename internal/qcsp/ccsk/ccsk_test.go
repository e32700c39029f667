package ccsk

import (
	"math"
	"math/rand/v2"
	"testing"
)

// The chips here are made and correlated one by one, from the same random numbers.
func TestLikelihoodsAreThoseOfTheChips(t *testing.T) {
	const q, snrDB = 8, -3.0
	sequence, shifts := []float32{1, 1, 1, -1, 1, -1, -1, -1}, []int{0, 7, 6, 4, 5, 1, 3, 2}
	codeword := make([]uint8, 21)
	for k := range codeword {
		codeword[k] = uint8(k * 3 % q)
	}
	channel := NewChannel(sequence, shifts)
	channel.DrawNoise(rand.New(rand.NewPCG(1, 1)), len(codeword))
	llr := channel.Receive(nil, codeword, snrDB)

	random, noisePower := rand.New(rand.NewPCG(1, 1)), math.Pow(10, -snrDB/10)
	for k, sent := range codeword {
		var received [q]float64
		for i, chip := range sequence {
			received[(i+shifts[sent])%q] = float64(chip) + math.Sqrt(noisePower/2)*random.NormFloat64()
		}
		for v, shift := range shifts {
			want := 0.0
			for i, chip := range sequence {
				y := received[(i+shift)%q]
				want += (y*y - (y-float64(chip))*(y-float64(chip))) / noisePower
			}
			if got := float64(llr[k*q+v]); math.Abs(got-want) > 1e-4 {
				t.Fatalf("symbol %d, value %d: got %g, want %g", k, v, got, want)
			}
		}
	}
}
