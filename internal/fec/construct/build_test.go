package construct

import (
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/fec/fectest"
)

func TestBuildGivesTheSizeAndAGoodGirth(t *testing.T) {
	for _, c := range []struct {
		Options
		girth int
	}{
		// These three are the best possible: the graphs of Petersen, of Heawood, and the complete one on 6 vertices.
		{Options{FieldSize: 64, N: 15, K: 5}, 10},
		{Options{FieldSize: 256, N: 21, K: 7}, 12},
		{Options{FieldSize: 128, N: 15, K: 9}, 6},
		{Options{FieldSize: 4, N: 3, K: 1}, 4},
		{Options{FieldSize: 16, N: 31, K: 4, ColumnDegree: 2}, 12},
		{Options{FieldSize: 8, N: 40, K: 20, ColumnDegree: 3}, 6},
	} {
		code := fectest.Must(Build(c.Options))
		_, rows := code.Degrees()
		if code.N != c.N || code.K != c.K || code.Rank() != len(rows) || code.MessagePositions[c.K-1] != c.K-1 {
			t.Errorf("%+v: N %d, K %d, %d rows, message at %v", c, code.N, code.K, len(rows), code.MessagePositions)
		}
		if code.Girth() < c.girth || slices.Max(rows)-slices.Min(rows) > 1 {
			t.Errorf("%+v: girth %d, row degrees %v", c, code.Girth(), rows)
		}
	}
}

// Random coefficients would leave a codeword on one cycle in 63: here on 7 of those up to 8 symbols.
func TestBuildCancelsShortCycles(t *testing.T) {
	p := examine(fectest.Must(Build(Options{FieldSize: 64, N: 24, K: 12})))
	if slices.Max(p.cyclesWithCodewords[:9]) > 0 || p.cycles[8] < 200 || p.burst != 11 {
		t.Errorf("got %+v", p)
	}
}

func TestBuildNamesItsLimits(t *testing.T) {
	for want, options := range map[string]Options{
		"power of two":    {FieldSize: 48, N: 60, K: 20},
		"limit of 4096":   {FieldSize: 64, N: 5000, K: 20},
		"cannot carry 59": {FieldSize: 64, N: 60, K: 59},
		"from 2 to 3":     {FieldSize: 64, N: 6, K: 3, ColumnDegree: 4},
		"limit of 64":     {FieldSize: 64, N: 1000, K: 990},
	} {
		if _, err := Build(options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", options, err, want)
		}
	}
}
