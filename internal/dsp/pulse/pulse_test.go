package pulse

import (
	"math"
	"testing"

	"github.com/gr-undertone/undertone/internal/fec/fectest"
)

func TestPulseMatchesLabSTICCsFilter(t *testing.T) {
	taps := fectest.Numbers[float64](string(fectest.Data(t, "qcsp/h_filter89.txt")))
	if len(taps) != 89 {
		t.Fatalf("read %d taps", len(taps))
	}
	scale := taps[44] / RootRaisedCosine(0, 0.35)
	for i, want := range taps {
		if got := scale * RootRaisedCosine(float64(i-44)/8, 0.35); math.Abs(got-want) > 1e-7 {
			t.Errorf("tap %d is %g, want %g", i, got, want)
		}
	}
}

// The grid falls on both removable singularities of the roll-offs 0.25, 0.5 and 1.
func TestPulseHasUnitEnergyAndNoInterference(t *testing.T) {
	const steps = 4
	for _, rollOff := range []float64{0.1, 0.25, 0.35, 0.5, 1} {
		for lag := range 4 {
			sum := 0.0
			for i := -300 * steps; i <= 300*steps; i++ {
				at := float64(i) / steps
				sum += RootRaisedCosine(at, rollOff) * RootRaisedCosine(at+float64(lag), rollOff) / steps
			}
			if want := float64(max(0, 1-lag)); !(math.Abs(sum-want) < 1e-6) {
				t.Errorf("roll-off %g: the correlation at %d chips is %g, want %g", rollOff, lag, sum, want)
			}
		}
	}
}

func TestShaperFollowsTheFormulaAtAnyRate(t *testing.T) {
	chips := []float32{1, -1, -1, 1, 1, 1, -1}
	for _, c := range []struct{ rollOff, rate, start float64 }{
		{0.35, 8, 48}, {0.35, 2, 12.3}, {0.35, 4.8, 30.01}, {0.1, 3.1416, 70}, {1, 300.5, 1900}, {0.35, 5, -7.3},
	} {
		shaper := NewShaper(c.rollOff, c.rate)
		samples := make([]complex64, shaper.End(len(chips), c.start)+9)
		shaper.Add(samples, chips, c.start, 2)
		for n, got := range samples {
			want, span := 0.0, float64(Span(c.rollOff))
			for i, chip := range chips {
				if at := (float64(n)-c.start)/c.rate - float64(i); at >= -span && at < span {
					want += float64(chip) * RootRaisedCosine(at, c.rollOff)
				}
			}
			if math.Abs(float64(real(got))*math.Sqrt(c.rate)/2-want) > 1e-4 || imag(got) != 0 {
				t.Fatalf("%+v: sample %d is %g, want %g", c, n, got, 2*want/math.Sqrt(c.rate))
			}
		}
	}
}
