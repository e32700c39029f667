package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomLinear returns a random linear permutation of q values.
func randomLinear(random *rand.Rand, q int) []uint8 {
	targets := []uint8{0}
	for len(targets) < q {
		if image := uint8(random.IntN(q)); !slices.Contains(targets, image) {
			for _, target := range targets {
				targets = append(targets, target^image)
			}
		}
	}
	return targets
}

func TestPermutationMovesEveryValue(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	floats, bytes := make([]float32, kernelField), make([]uint8, kernelField)
	for v := range floats {
		floats[v], bytes[v] = float32(v), uint8(255-v)
	}
	for range 2000 {
		targets := randomLinear(random, kernelField)
		p := NewPermutation(targets)
		EachLevel(func(level Level) {
			movedFloats, movedBytes := make([]float32, kernelField), make([]uint8, kernelField)
			p.Floats(movedFloats, floats)
			p.Bytes(movedBytes, bytes)
			for v, target := range targets {
				if movedFloats[target] != floats[v] || movedBytes[target] != bytes[v] {
					t.Fatalf("%v: %v gives %v and %v", level, targets, movedFloats, movedBytes)
				}
			}
		})
	}
}

func TestLikelihoodsAndCostsMatchTheirTwins(t *testing.T) {
	for _, q := range []int{16, kernelField, 256} {
		testLikelihoodsAndCosts(t, q)
	}
}

func testLikelihoodsAndCosts(t *testing.T, q int) {
	random := rand.New(rand.NewPCG(2, 1))
	llr := make([]float32, 40*kernelField)
	for i := range llr {
		llr[i] = float32(random.NormFloat64() * math.Pow(2, float64(i/kernelField-4)))
	}
	inf, nan := float32(math.Inf(1)), float32(math.NaN())
	llr[3], llr[70], llr[130], llr[131], llr[200] = nan, inf, inf, inf, -inf
	for v := range kernelField {
		llr[4*kernelField+v], llr[5*kernelField+v] = nan, -inf
	}
	var wantLikelihoods []float32
	var wantCosts []uint8
	EachLevel(func(level Level) {
		likelihoods, costs := make([]float32, len(llr)), make([]uint8, len(llr))
		Likelihoods(likelihoods, llr, q)
		Costs(costs, llr, q)
		if level == Portable {
			wantLikelihoods, wantCosts = likelihoods, costs
		}
		for i, got := range likelihoods {
			if !(math.Abs(float64(got/wantLikelihoods[i])-1) < 1e-5) || got < 3e-7 || got > 1 || costs[i] != wantCosts[i] {
				t.Fatalf("%v: %g gives %g and %d, want %g and %d", level, llr[i], got, costs[i], wantLikelihoods[i], wantCosts[i])
			}
		}
	})
}

// randomLinks returns the same links for the same seed. The last one makes no decision.
func randomLinks[T Belief](seed uint64, degree, q int, convert func([]T, []float32, int)) []Link[T] {
	random := rand.New(rand.NewPCG(seed, 3))
	message := func() []T {
		llr, values, spread := make([]float32, q), make([]T, q), 6*random.Float64()
		for v := range llr {
			llr[v] = float32(spread * random.NormFloat64())
		}
		convert(values, llr, q)
		return values
	}
	links := make([]Link[T], degree)
	for i := range links {
		in := message()
		links[i] = Link[T]{In: in, Out: in, Prior: message(), Permutation: NewPermutation(randomLinear(random, q)), Decision: new(uint8)}
	}
	links[degree-1].Decision = nil
	return links
}

// convolveOthers returns the exact distribution of the exclusive or of all links but one.
func convolveOthers(links []Link[float32], skip int) []float64 {
	q := len(links[0].In)
	result := make([]float64, q)
	result[0] = 1
	for _, link := range slices.Delete(slices.Clone(links), skip, skip+1) {
		next, total := make([]float64, q), 0.0
		for _, likelihood := range link.In {
			total += float64(likelihood)
		}
		for a := range q {
			for b := range q {
				next[a^b] += result[a] * float64(link.In[b]) / total
			}
		}
		result = next
	}
	return result
}

func TestSumProductIsAConvolution(t *testing.T) {
	for seed := range uint64(140) {
		degree, q := 2+int(seed%7), []int{64, 64, 64, 64, 4, 16, 32, 128, 256}[seed%9]
		before := randomLinks(seed, degree, q, Likelihoods)
		EachLevel(func(level Level) {
			links := randomLinks(seed, degree, q, Likelihoods)
			check := NewCheck(links, NewScratch[float32](degree, q))
			SumProduct(&check)
			for i, link := range links {
				beliefs := convolveOthers(before, i)
				for v, want := range beliefs {
					got := float64(link.Out[link.Permutation.targets[v]]/link.Prior[v]) / float64(q)
					if !(math.Abs(got-want) < 3e-7+1e-4*want) || got <= 0 {
						t.Fatalf("%v, seed %d: link %d has %g for value %d, want %g", level, seed, i, got, v, want)
					}
					beliefs[v] *= float64(before[i].In[v])
				}
				if link.Decision != nil && beliefs[*link.Decision] < 0.999*slices.Max(beliefs)-3e-7 {
					t.Fatalf("%v, seed %d: link %d decides on %d, which is not the likeliest", level, seed, i, *link.Decision)
				}
			}
		})
	}
}

func TestMinSumOfAllPairsEqualsThatOfLists(t *testing.T) {
	for seed := range uint64(1200) {
		degree, listSize, offset := 2+int(seed%5), 1+int(seed%64), uint8(seed*7%(MaxOffset+1))
		var want []Link[uint8]
		EachLevel(func(level Level) {
			links := randomLinks(seed, degree, kernelField, Costs)
			check := NewCheck(links, NewScratch[uint8](degree, kernelField))
			for range 3 { // repeating it drives some costs to their limit
				MinSum(&check, listSize, offset)
			}
			if level == Portable {
				want = links
			}
			for i, link := range links {
				if !slices.Equal(link.Out, want[i].Out) || (link.Decision != nil && *link.Decision != *want[i].Decision) {
					t.Fatalf("%v, seed %d: link %d has\n%v, want\n%v", level, seed, i, link.Out, want[i].Out)
				}
			}
		})
	}
}

func TestMinSumKeepsAListAndFillsTheRest(t *testing.T) {
	identity := NewPermutation([]uint8{0, 1, 2, 3})
	var links []Link[uint8]
	for _, in := range [][]uint8{{0, 9, 9, 9}, {20, 0, 5, 30}, {0, 40, 50, 60}} {
		links = append(links, Link[uint8]{In: in, Prior: make([]uint8, 4), Out: make([]uint8, 4), Permutation: identity})
	}
	check := NewCheck(links, NewScratch[uint8](3, 4))
	MinSum(&check, 2, 8)
	if want := []uint8{13, 0, 5, 13}; !slices.Equal(links[0].Out, want) {
		t.Errorf("the reply is %v, want %v", links[0].Out, want)
	}
}

func TestMinMaxTakesTheLeastOfTheGreatest(t *testing.T) {
	for seed := range uint64(70) {
		q := 4 << (seed % 7)
		links := randomLinks(seed, 2, q, Costs)
		a, b := links[0].In, links[1].In
		if seed < 7 {
			clear(a)
		}
		want := slices.Repeat([]uint8{math.MaxUint8}, q)
		for y := range q {
			for z := range q {
				want[y^z] = min(want[y^z], max(a[y], b[z]))
			}
		}
		EachLevel(func(level Level) {
			got := slices.Clone(a)
			if minMaxConvolve(got, got, b, 0); !slices.Equal(got, want) {
				t.Fatalf("%v, seed %d: got\n%v, want\n%v", level, seed, got, want)
			}
		})
	}
}
