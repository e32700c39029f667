package construct

import (
	"reflect"
	"slices"
	"testing"

	"github.com/gr-undertone/undertone/internal/fec/fectest"
	"github.com/gr-undertone/undertone/internal/fec/gf"
	"github.com/gr-undertone/undertone/internal/fec/nbldpc"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
)

// chosenSeed lost the fewest frames in BenchmarkCandidates.
const chosenSeed = 0

func TestTheChosenSeedGivesN120(t *testing.T) {
	if !reflect.DeepEqual(fectest.Must(Code(chosenSeed)).Rows, fectest.Must(profile.Load("n120")).Code.Rows) {
		t.Error("the constructor no longer gives the matrix of n120, which cannot change")
	}
}

func TestPropertiesOfN120(t *testing.T) {
	want := properties{
		cycles:              [...]int{6: 30, 270, 675, 1180, 2688, 7320},
		cyclesWithCodewords: [...]int{10: 5, 125},
		thetas:              [...]int{10: 60, 2040},
		burst:               59,
	}
	if got := examine(fectest.Must(profile.Load("n120")).Code); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestCyclesOfThePetersenGraph(t *testing.T) {
	var edges [][2]int
	for i := range 5 {
		edges = append(edges, [2]int{i, (i + 1) % 5}, [2]int{i, i + 5}, [2]int{i + 5, (i+2)%5 + 5})
	}
	var counts [11]int
	for _, cycle := range newGraph(10, edges).cycles(10) {
		counts[len(cycle)]++
	}
	if want := [11]int{5: 12, 6: 10, 8: 15, 9: 20}; counts != want {
		t.Errorf("got %v cycles by length, want %v", counts, want)
	}
}

func TestTheBestRowIsTheOneThatBeiDouUses(t *testing.T) {
	if rows := bestRows(fectest.Must(gf.New(fieldSize)), 1); len(rows) != 24 || !slices.Equal(rows[0], exponents{0, 9, 22, 37}) {
		t.Errorf("got %v", rows)
	}
}

// BenchmarkCandidates sends b.N frames with each candidate, all through the same noise.
func BenchmarkCandidates(b *testing.B) {
	var trials []*fectest.Trial
	for seed := range uint64(8) {
		code := fectest.Must(Code(seed))
		trials = append(trials, &fectest.Trial{Code: code, Decoder: nbldpc.NewBP(code, 100)})
	}
	channel := fectest.NewChannel(fectest.Must(profile.Load("n120")).PN, -12.5, 1)
	for b.Loop() {
		channel.Run(1, trials...)
	}
	for seed, trial := range trials {
		b.Logf("seed %d: %d failed, %d wrong", seed, trial.Failed, trial.Wrong)
	}
}
