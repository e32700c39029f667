package receive

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/qcsp/airtest"
	"github.com/gr-undertone/undertone/internal/qcsp/framesync"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
)

// madeUpProfile is a rate 1/3 code with random coefficients, and the best of some random spreading sequences.
func madeUpProfile(t *testing.T, q, symbols int) *profile.Profile {
	random := rand.New(rand.NewPCG(uint64(q), 1))
	signs := func(count int) (best string) {
		lowest := math.MaxInt
		for range 300 {
			text, sideLobes := make([]byte, count), 0
			for i := range text {
				text[i] = "+-"[random.IntN(2)]
			}
			for shift := 1; shift < count; shift++ {
				sum := 0
				for i, sign := range text {
					sum += (int(sign) - ',') * (int(text[(i+shift)%count]) - ',')
				}
				sideLobes += sum * sum
			}
			if sideLobes < lowest {
				lowest, best = sideLobes, string(text)
			}
		}
		return best
	}
	var text strings.Builder
	fmt.Fprintf(&text, "version: 1\nfield: %d\nspreading: %q\novermodulation: %q\nmatrix:\n  columns: %d\n  rows:\n", q, signs(q), signs(symbols), symbols)
	for checks, row := 2*symbols/3, 0; row < checks; row++ { // a ring of checks, with chords
		chord := checks + (row/2+row%2*checks/5)%(checks/2)
		fmt.Fprintf(&text, "    - {%d: %d, %d: %d, %d: %d}\n", row, random.IntN(q-1), (row+1)%checks, random.IntN(q-1), chord, random.IntN(q-1))
	}
	path := filepath.Join(t.TempDir(), "made-up.yaml")
	if err := os.WriteFile(path, []byte(text.String()), 0o666); err != nil {
		t.Fatal(err)
	}
	p, err := profile.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestOtherFieldsAndLengths(t *testing.T) {
	for _, c := range []struct {
		q, symbols int
		weakDB     float64
	}{{4, 120, 6}, {8, 90, 1}, {16, 60, -3}, {64, 15, -6}, {64, 300, -10}, {128, 30, -10}, {256, 60, -15}} {
		p := madeUpProfile(t, c.q, c.symbols)
		for _, sps := range []float64{1, 2.5} {
			t.Run(fmt.Sprint(c, sps), func(t *testing.T) {
				scene := airtest.Scene{Profile: p, SamplesPerChip: sps, SNRdB: []float64{c.weakDB, 40, c.weakDB, 15}, Gap: 0.5, Edge: 0.5}
				config := defaultsFor(scene)
				scene.MaxRotation = min(2*math.Pi*float64(c.q)*config.MaxCFO, math.Pi)
				expect(t, scene, config, 0)
				config.Sync = framesync.Config{SymbolTiming: framesync.WOM, ChipTiming: framesync.FCI, Phase: framesync.PM, Hypotheses: 17}
				expect(t, scene, config, 1)
			})
		}
	}
}
