package sequence

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/fec/fectest"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
)

func TestLFSRReproducesTables34And35(t *testing.T) {
	for _, row := range []struct {
		q            int
		polynomial   Polynomial // nil for the table's own
		greatest     int
		mean, l1, l2 float64
	}{
		{64, nil, 12, 2.48, 2.44, 16.75},
		{128, nil, 20, 4.94, 4.91, 44.12},
		{256, nil, 24, 6.95, 6.92, 82.93}, // Table 3.4's 25 is no multiple of 4
		{512, nil, 32, 10.07, 10.05, 181.16},
		{1024, nil, 56, 13.32, 13.31, 312.58},
		{2048, nil, 76, 19.85, 19.84, 701.26},
		{4096, Polynomial{12, 9, 7, 6}, 132, 28.16, 0, 0}, // the printed polynomial gives 128 and 27.86
	} {
		if row.polynomial == nil {
			row.polynomial = feedback[row.q]
		}
		d := Measure(fectest.Must(LFSR(row.q, row.polynomial)))
		near := func(got, want float64) bool { return want == 0 || math.Abs(got-want) < 0.01 }
		if d.Least != 0 || d.Greatest != row.greatest || !near(d.Mean, row.mean) || !near(d.L1, row.l1) || !near(d.L2, row.l2) {
			t.Errorf("got %+v, want %+v", d, row)
		}
	}
}

func TestEveryLFSRHasMaximalLength(t *testing.T) {
	for q := MinChips; q <= MaxChips; q *= 2 {
		signs := fectest.Must(LFSR(q, fectest.Must(Feedback(q))))
		if d := Measure(signs[:q-1]); d.Greatest != 1 || signs[0] != signs[q-1] {
			t.Errorf("q = %d: one period has %+v", q, d)
		}
	}
	for want, polynomial := range map[string]Polynomial{"x^4+x^3+x^2+x+1 is not primitive": {4, 3, 2, 1}, "of degree 4": {5, 2}} {
		if _, err := LFSR(16, polynomial); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestTheSequencesOfTheThesis(t *testing.T) {
	n60, n120 := fectest.Must(profile.Load("n60")), fectest.Must(profile.Load("n120"))
	if d := Measure(n60.PN); d.L1 != 1.25 || d.L2 != 6 || d.Greatest != 8 || d.Sum != 0 {
		t.Errorf("got %+v, want Table 3.5's 1.25, 6 and 8", d)
	}
	// The side lobes are as NumPy computes them.
	if got := MeasureSideLobes(n120.Overmod); got.Aperiodic != 18 || got.Periodic != 24 || math.Abs(got.AnyCarrier-35.4) > 0.2 {
		t.Errorf("got %+v, want 18, 24 and 35.4", got)
	}
}

func TestSidelnikovMeetsTheBound(t *testing.T) {
	for _, q := range []int{4, 16, 256} {
		if d := Measure(fectest.Must(Sidelnikov(q))); d.Sum != 0 || d.L1 != 1 || d.L2 != 4 || d.Greatest != 4 {
			t.Errorf("q = %d: %+v", q, d)
		}
	}
}

func TestAWalkKeepsItsSumsExact(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	w := newWalk(randomSigns(random, 32))
	for range 100 {
		w.flip(random.IntN(32))
		fresh := newWalk(w.chips)
		if w.energy != fresh.energy || !slices.Equal(w.gradient, fresh.gradient) || !slices.Equal(w.convolution, fresh.convolution) {
			t.Fatalf("got %+v, want %+v", w, fresh)
		}
	}
}

func TestGeneticMatchesTable35(t *testing.T) {
	for _, row := range []struct {
		q        int
		balanced bool
		l2       float64
	}{{64, true, 6}, {64, false, 6}, {128, true, 15.5}, {512, false, 67.5}} {
		d := Measure(fectest.Must(Genetic(row.q, GeneticOptions{Balanced: row.balanced, Generations: 4})))
		if d.L2 > row.l2 || (row.balanced && d.Sum != 0) {
			t.Errorf("got %+v, want %+v", d, row)
		}
	}
}

func TestOvermodulation(t *testing.T) {
	// Barker's sequences have a side lobe of 1, and the best of 20 signs has 2. The thesis's of 60 has 12.
	for n, most := range map[int]int{2: 1, 11: 1, 13: 1, 20: 2, 60: 5} {
		signs := fectest.Must(Overmodulation(n, 4, 0))
		if got := MeasureSideLobes(signs); len(signs) != n || got.Aperiodic > most {
			t.Errorf("%d signs have %+v, want at most %d", len(signs), got, most)
		}
	}
}
