package conv

import (
	"slices"
	"testing"
)

func TestHellerBound(t *testing.T) {
	for i, want := range []int{5, 6, 8, 9, 10, 11, 12} {
		constraint := MinConstraint + i
		free, _ := standard(t, constraint, false).Spectrum(1)
		if got := HellerBound(constraint); got != want || free != []int{5, 6, 7, 8, 10, 10, 12}[i] {
			t.Errorf("constraint length %d: the bound is %d, want %d; the free distance is %d", constraint, got, want, free)
		}
	}
}

// The feed-forward rows are table 5.3 of the thesis, which misprints 24576, 225 and 843425871.
func TestSpectra(t *testing.T) {
	var doubling []float64
	for i := range 20 {
		doubling = append(doubling, float64((i+1)<<i))
	}
	for code, want := range map[Code][]float64{
		standard(t, 3, false): doubling,
		standard(t, 5, false): {4, 12, 20, 72, 225, 500, 1324, 3680, 8967, 22270, 57403, 142234, 348830, 867106, 2134239, 5205290, 12724352, 31022962, 75250693, 182320864},
		standard(t, 7, false): {36, 0, 211, 0, 1404, 0, 11633, 0, 77433, 0, 502690, 0, 3322763, 0, 21292910, 0, 134365911, 0, 843425871, 0},
		standard(t, 3, true):  {3, 6, 14, 32},
		standard(t, 5, true):  {6, 12, 20, 76},
		standard(t, 7, true):  {50, 0, 233, 0},
	} {
		if _, got := code.Spectrum(len(want)); !slices.Equal(got, want) {
			t.Errorf("%+v: got %.0f, want %.0f", code, got, want)
		}
	}
}

func TestEnumerator(t *testing.T) {
	diagonal := func(counts ...float64) (terms []Term) {
		for i, count := range counts {
			terms = append(terms, Term{Event{i + 1, i + 1, 2}, count})
		}
		return terms
	}
	if got := standard(t, 3, false).Enumerate(5, 100); !slices.Equal(got, diagonal(5, 7, 8, 5, 1)) {
		t.Errorf("equation 4.34: got %v", got)
	}
	for _, n := range []float64{12, 100} {
		if got := standard(t, 3, false).Enumerate(int(n), 11); !slices.Equal(got, diagonal(n, 2*n-3, 4*n-12, 8*n-36, 16*n-96, 32*n-240, 64*n-576)) {
			t.Errorf("table 4.3 for %g bits: got %v", n, got)
		}
	}
	got := standard(t, 5, false).Enumerate(15, 10)
	for event, count := range map[Event]float64{
		{1, 3, 2}: 15, {3, 3, 2}: 12, {4, 4, 2}: 11, {6, 4, 2}: 8, {2, 2, 3}: 14, {5, 5, 2}: 10, {7, 5, 2}: 7, {3, 3, 3}: 13,
		{5, 3, 3}: 10, {2, 6, 2}: 23, {4, 6, 2}: 34, {6, 6, 2}: 20, {8, 6, 2}: 6, {2, 4, 3}: 13, {4, 4, 3}: 32, {6, 4, 3}: 16,
	} {
		if !slices.Contains(got, Term{event, count}) {
			t.Errorf("constraint length 5: %+v is not counted %g times in %v", event, count, got)
		}
	}
}

func TestEnumeratorOfARecursiveCodeMatchesItsCodewords(t *testing.T) {
	const messageBits = 8
	code, want := standard(t, 4, true), map[Event]float64{}
	for number := 1; number < 1<<messageBits; number++ {
		var event Event
		register, departures := uint(0), 0
		for step := range messageBits + code.memory() {
			if register = register << 1 % 16; register == 0 && number>>step&1 == 1 {
				departures++
			}
			register |= uint(number >> step & 1)
			label := code.label(register)
			if step < messageBits {
				event.BitErrors += int(label >> inputBit)
			}
			switch label & 3 {
			case 1, 2:
				event.Singles++
			case 3:
				event.Doubles++
			}
		}
		if departures == 1 {
			want[event]++
		}
	}
	got := code.Enumerate(messageBits, 100)
	if len(got) != len(want) || slices.ContainsFunc(got, func(term Term) bool { return want[term.Event] != term.Count }) {
		t.Errorf("got %v, want %v", got, want)
	}
}
