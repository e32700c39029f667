package sequence

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"
)

// feedback has a primitive polynomial for each length.
// From 64 chips up they are those of the thesis's Table 3.4.
var feedback = map[int]Polynomial{
	4: {2, 1}, 8: {3, 1}, 16: {4, 1}, 32: {5, 2},
	64: {6, 5, 4, 1}, 128: {7, 3}, 256: {8, 4, 3, 2}, 512: {9, 4}, 1024: {10, 3}, 2048: {11, 2}, 4096: {12, 9, 3, 2},
}

// Polynomial is a feedback polynomial, as its exponents from the greatest down, without the 0.
type Polynomial []int

// Feedback returns the default polynomial for a sequence of q chips.
func Feedback(q int) (Polynomial, error) { return feedback[q], checkChips(q) }

func (p Polynomial) String() (text string) {
	for _, exponent := range p {
		text += fmt.Sprintf("x^%d+", exponent)
	}
	return strings.Replace(text, "x^1+", "x+", 1) + "1"
}

// LFSR returns a maximal-length sequence with its first chip again at the end.
// The bits start 1, 0, 0 and so on, and 0 is +1.
func LFSR(q int, polynomial Polynomial) ([]float32, error) {
	if err := checkChips(q); err != nil {
		return nil, err
	}
	degree := bits.TrailingZeros(uint(q))
	if len(polynomial) == 0 || slices.Max(polynomial) != degree || slices.Min(polynomial) < 1 {
		return nil, fmt.Errorf("%d chips need a polynomial of degree %d, not %v", q, degree, polynomial)
	}
	signs := slices.Repeat([]float32{1}, q+degree)
	signs[0] = -1
	for i := degree; i < len(signs); i++ {
		for _, exponent := range polynomial {
			signs[i] *= signs[i-exponent]
		}
	}
	period := 1
	for period < q && !slices.Equal(signs[period:][:degree], signs[:degree]) {
		period++
	}
	if period != q-1 {
		return nil, fmt.Errorf("%v is not primitive: its sequence does not have a period of %d", polynomial, q-1)
	}
	return signs[:q], nil
}

func hasSidelnikov(q int) bool { return q == 4 || q == 16 || q == 256 }

// Sidelnikov returns the sequence of Sidelnikov, and of Lempel, Cohn and Eastman,
// which needs q+1 to be prime. Its correlations are all 0 or -4. Those of any balanced
// sequence are multiples of 4 that add up to -q, so none has smaller distances.
func Sidelnikov(q int) ([]float32, error) {
	if !hasSidelnikov(q) {
		return nil, fmt.Errorf("a Sidelnikov sequence has 4, 16 or 256 chips, not %d", q)
	}
	const generator = 3 // of every Fermat prime above 3
	prime := q + 1
	isSquare := make([]bool, prime)
	for root := range prime {
		isSquare[root*root%prime] = true
	}
	signs, power := make([]float32, q), 1
	for i := range signs {
		if signs[i] = -1; isSquare[(power+1)%prime] {
			signs[i] = 1
		}
		power = power * generator % prime
	}
	return signs, nil
}

// Spreading returns the best sequence that this package finds with the default effort. It is
// balanced from 16 chips up: in a shorter one, that would make two symbols opposite, or nearly.
func Spreading(q int, seed uint64) ([]float32, error) {
	if q >= 16 && hasSidelnikov(q) {
		return Sidelnikov(q)
	}
	return Genetic(q, GeneticOptions{Balanced: q >= 16, Generations: DefaultGenerations, Seed: seed})
}
