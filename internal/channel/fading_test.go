package channel

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/gr-undertone/undertone/internal/linalg"
)

func TestDelaySpreads(t *testing.T) {
	// The spreads by which these profiles are known, in round figures.
	for name, nanoseconds := range map[string]float64{
		"indoor-a": 35, "indoor-b": 100, "pedestrian-a": 45, "pedestrian-b": 633, "vehicular-a": 370, "vehicular-b": 4000,
	} {
		profile, err := ITU(name, 1e8)
		if err != nil {
			t.Fatal(err)
		}
		near(t, name, 10*profile.DelaySpread(), nanoseconds, 0.06*nanoseconds)
	}
	// A geometric profile of the ratio r has the spread sqrt(r)/(1-r).
	profile, ratio := Exponential(75e-9*40e6), math.Exp(-1.0/3)
	near(t, "taps", float64(len(profile)), 31, 0)
	near(t, "exponential", profile.DelaySpread(), math.Sqrt(ratio)/(1-ratio), 0.01)
}

func TestDrawsAreRayleigh(t *testing.T) {
	const draws = 20000
	profile, random := ProfileOf(0, -3, -10), NewRandom(1, "")
	still := make([]complex128, 3*draws)
	Draw(still, random, profile)
	moving := NewFader(Fading{Profile: profile, Receive: draws / 100, Transmit: 100, Doppler: 0.01}, random).Taps().Values
	for kind, taps := range map[string][]complex128{"still": still, "moving": moving} {
		for tap, mean := range profile {
			for _, level := range []float64{0.01, 0.1, 1, 3} {
				under := 0.0
				for i := tap; i < len(taps); i += 3 {
					if linalg.Power(taps[i]) < level*mean {
						under++
					}
				}
				want := 1 - math.Exp(-level)
				near(t, fmt.Sprint(kind, " tap ", tap, " under ", level), under/draws, want, 4*math.Sqrt(want*(1-want)/draws)+0.01*want)
			}
		}
	}
}

func TestDopplerAutocorrelation(t *testing.T) {
	const doppler, antennas = 0.002, 4000
	bellShape := func(cycles float64) float64 {
		return quad.Fixed(func(f float64) float64 { return math.Cos(2*math.Pi*f*cycles) / (1 + 9*f*f) }, 0, 5, 200, nil, 0)
	}
	for spectrum, want := range map[Spectrum]func(cycles float64) float64{
		Jakes: func(cycles float64) float64 { return math.J0(2 * math.Pi * cycles) },
		Flat:  func(cycles float64) float64 { return math.Sin(2*math.Pi*cycles) / (2 * math.Pi * cycles) },
		Bell:  func(cycles float64) float64 { return bellShape(cycles) / bellShape(0) },
	} {
		random, taps := NewRandom(2, ""), make([]movingTap, antennas)
		for i := range taps {
			taps[i].draw(random, spectrum, doppler)
		}
		// The change over a short lag is what limits a canceller, so it is checked in proportion.
		for _, lag := range []uint64{1, 20, 100, 190, 300, 500} {
			change := 0.0
			for _, tap := range taps {
				change += linalg.Power(tap.at(lag)-tap.at(0)) / antennas
			}
			near(t, fmt.Sprint(spectrum, " at ", lag), change/(2-2*want(doppler*float64(lag))), 1, 0.06)
		}
	}
}

func TestFaderFollowsItsTaps(t *testing.T) {
	fading := Fading{Profile: Profile{0.5, 0, 0.5}, Receive: 2, Transmit: 3, Doppler: 1e-4}
	fader, sent := NewFader(fading, NewRandom(3, "")), noise(1, "", 3*500)
	heard, exact := fader.Process(nil, sent), make([]complex128, 2*3*3)
	for item := 2; item < 500; item++ {
		fader.evaluate(exact, uint64(item))
		var want [2]complex128
		for i, tap := range exact {
			want[i/9] += tap * complex128(sent[3*(item-i%3)+i/3%3])
		}
		for antenna := range want {
			near(t, "the error", cmplx.Abs(complex128(heard[2*item+antenna])-want[antenna]), 0, 3e-4)
		}
	}
}

func TestBlockFadingIsDrawAndConvolve(t *testing.T) {
	profile, sent := EqualTaps(3), noise(1, "", 40)
	heard := NewFader(Fading{Profile: profile, Block: 10, Normalise: true}, NewRandom(4, "")).Process(nil, sent)
	random, taps := NewRandom(4, ""), make([]complex128, 3)
	for first := 0; first < 40; first += 10 {
		Draw(taps, random, profile)
		Normalise(taps, profile)
		near(t, "the energy", linalg.Power(taps[0])+linalg.Power(taps[1])+linalg.Power(taps[2]), 1, 1e-12)
		want := make([]complex64, 40)
		AddConvolved(want, sent, taps)
		near(t, "the error", worstError(heard[first:first+10], want[first:first+10]), 0, 1e-6)
	}
}

func TestEstimateErrorIsIndependentOfTheEstimate(t *testing.T) {
	random, truth := NewRandom(5, ""), make([]complex64, 50000)
	Draw(truth, random, nil)
	estimate := make([]complex64, len(truth))
	if Estimate(estimate, truth, random, nil, 1); !slices.Equal(estimate, truth) {
		t.Error("an exact estimate differs")
	}
	Estimate(estimate, truth, random, nil, 0.9)
	for i := range truth {
		truth[i] -= 0.9 * estimate[i]
	}
	near(t, "the estimate's power", power(estimate), 1, 0.02)
	near(t, "the error's power", power(truth), 1-0.81, 0.004)
	near(t, "their correlation", cmplx.Abs(correlation(truth, estimate)), 0, 0.006)
}

func BenchmarkFader(b *testing.B) {
	fader, sent := NewFader(Fading{Profile: Exponential(3), Doppler: 300 / 40e6, Spectrum: Bell}, NewRandom(1, "")), noise(1, "", 4096)
	var heard []complex64
	for b.SetBytes(8 * 4096); b.Loop(); {
		heard = fader.Process(heard[:0], sent)
	}
}
