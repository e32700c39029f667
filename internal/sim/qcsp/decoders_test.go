package qcsp

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gr-undertone/undertone/internal/sim"
	"github.com/gr-undertone/undertone/internal/sim/simtest"
	"github.com/gr-undertone/undertone/internal/simd"
)

// A symbol sent twice is one of 4 orthogonal signals with twice the energy, and every decoder finds the likeliest.
func TestDecodersOnARepeatedSymbolMatchTheClosedForm(t *testing.T) {
	path := filepath.Join(t.TempDir(), "twice.txt")
	if err := os.WriteFile(path, []byte("2 1 4\n1 1\n2\n1 0 2 1\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	distance := math.Sqrt(2 * 8 * math.Pow(10, -0.5))
	want := 1 - quad.Fixed(func(x float64) float64 {
		return distuv.UnitNormal.Prob(x) * math.Pow(distuv.UnitNormal.CDF(x+distance), 3)
	}, -8, 8, 100, nil, 0)
	rows := simtest.Rows(t, "qcsp-decoders", 5000, "matrix="+path, "list-sizes=4", "snr-db=-5")
	for _, row := range rows {
		if got := row["fer"].(sim.Estimate); !got.Holds(want) || len(rows) != 3 {
			t.Errorf("%v of %d rows: got %v, want %.4f", row["algorithm"], len(rows), got, want)
		}
	}
}

func TestDecodersRankAsTheThesisSays(t *testing.T) {
	if simd.Active() == simd.Portable {
		t.Skip("too slow without vector kernels")
	}
	rows := simtest.Rows(t, "qcsp-decoders", 1000, "profile=passed", "list-sizes=20,4", "snr-db=-14.7")
	fer := func(i int) sim.Estimate { return rows[i]["fer"].(sim.Estimate) }
	bp, longList, shortList, minMax := fer(0), fer(1), fer(2), fer(3)
	if !(rows[0]["fer_bound"].(float64) < bp.Low && bp.Value < longList.Value && longList.High < shortList.Low && longList.Value < minMax.Value) {
		t.Errorf("got %v", rows)
	}
}
