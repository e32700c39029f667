package sequence

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// DefaultGenerations takes a few seconds for the longest sequences.
const DefaultGenerations = 20

// GeneticOptions are the settings of [Genetic].
type GeneticOptions struct {
	// Balanced keeps as many chips at +1 as at -1, so that the signal has no DC.
	Balanced bool
	// Generations is the effort: each makes one child.
	Generations int
	Seed        uint64
}

const (
	population = 4
	// A child's walk has walkSteps flips, or fewer where they would visit more than walkWork chips.
	walkSteps = 6000
	walkWork  = 1 << 23
	// A flipped chip stays for 2 steps, and up to tabuSpread more.
	tabuSpread = 6
)

// individual is a sequence and the sum of its squared correlations.
type individual struct {
	chips  []int32
	energy int64
}

// Genetic searches for a sequence with a low L2. A child is one parent with a stretch
// of another. It improves by a tabu search, and then replaces the worst sequence if it is better.
func Genetic(q int, options GeneticOptions) ([]float32, error) {
	if err := checkChips(q); err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(options.Seed, uint64(q)))
	grow := func(chips []int32) individual {
		if options.Balanced {
			balance(random, chips)
		}
		return newWalk(chips).search(random, min(walkSteps, walkWork/q), options.Balanced)
	}
	byEnergy := func(a, b individual) int { return cmp.Compare(a.energy, b.energy) }
	var people []individual
	for range population {
		people = append(people, grow(randomSigns(random, q)))
	}
	for range options.Generations {
		slices.SortStableFunc(people, byEnergy)
		// The fitter of two is the mother. A long stretch would undo what she has gained.
		child := slices.Clone(people[min(random.IntN(population), random.IntN(population))].chips)
		father, from := people[random.IntN(population)].chips, random.IntN(q)
		for i := range 1 + random.IntN(min(q/2, 32)) {
			child[(from+i)%q] = father[(from+i)%q]
		}
		child[random.IntN(q)] *= -1
		grown := grow(child)
		isKnown := slices.ContainsFunc(people, func(other individual) bool { return slices.Equal(other.chips, grown.chips) })
		if !isKnown && grown.energy < people[population-1].energy {
			people[population-1] = grown
		}
	}
	return convert[float32](slices.MinFunc(people, byEnergy).chips), nil
}

// balance flips chips at random until they add up to 0.
func balance(random *rand.Rand, chips []int32) {
	var sum int32
	for _, chip := range chips {
		sum += chip
	}
	for sum != 0 {
		if i := random.IntN(len(chips)); chips[i]*sum > 0 {
			sum, chips[i] = sum-2*chips[i], -chips[i]
		}
	}
}

// walk flips one chip at a time. It keeps three cyclic sums over k, from which the
// effect of any flip follows at once, and which one pass brings up to date.
type walk struct {
	individual
	theta       []int32 // [i] sums chips[k] * chips[k+i]
	convolution []int32 // [i] sums chips[k] * chips[i-k]
	gradient    []int32 // [i] sums theta[k] * chips[k+i]
}

func newWalk(chips []int32) *walk {
	mirrored := slices.Clone(chips)
	slices.Reverse(mirrored[1:])
	w := &walk{individual: individual{chips: chips}, theta: cyclicCorrelation(chips, chips), convolution: cyclicCorrelation(mirrored, chips)}
	w.gradient = cyclicCorrelation(w.theta, chips)
	for _, theta := range w.theta[1:] {
		w.energy += int64(theta) * int64(theta)
	}
	return w
}

// change returns an eighth of what flipping chip j would add to the energy.
func (w *walk) change(j int) int32 {
	q := len(w.chips)
	return w.convolution[2*j&(q-1)] - w.chips[j]*w.gradient[j] + int32(2*q-2)
}

func (w *walk) flip(j int) {
	w.energy += 8 * int64(w.change(j))
	chips, mask, step := w.chips, len(w.chips)-1, -2*w.chips[j]
	for i, chip := range chips {
		lag, sum := (i-j)&mask, (i+j)&mask
		before := w.theta[lag]
		if lag != 0 {
			w.theta[lag] += step * (chip + chips[(j-lag)&mask])
		}
		w.gradient[i] += step*(before+w.theta[lag]+w.convolution[sum]) + 4*chip
		if lag != 0 {
			w.convolution[sum] += 2 * step * chip
		}
	}
	chips[j] = -chips[j]
}

// search takes the best flip that is not tabu, again and again, and returns the best
// sequence that it met. To stay balanced, every second flip restores the balance.
func (w *walk) search(random *rand.Rand, steps int, balanced bool) individual {
	q := len(w.chips)
	best := individual{slices.Clone(w.chips), w.energy}
	tabuUntil, barred := make([]int, q), int32(0)
	for step := range steps {
		choice, least := -1, int32(0)
		for j, chip := range w.chips {
			if change := w.change(j); (choice < 0 || change < least) && tabuUntil[j] <= step && chip != barred {
				choice, least = j, change
			}
		}
		if choice < 0 {
			continue
		}
		if barred != 0 {
			barred = 0
		} else if balanced {
			barred = w.chips[choice]
		}
		w.flip(choice)
		tabuUntil[choice] = step + 3 + random.IntN(min(q/4, tabuSpread))
		if barred == 0 && w.energy < best.energy {
			copy(best.chips, w.chips)
			best.energy = w.energy
		}
	}
	return best
}
