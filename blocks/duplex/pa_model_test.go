package duplex

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/blocktest"
)

func amplifierCase(params map[string]string, sent []complex64) blocktest.Case {
	return blocktest.Case{Params: params, Streams: map[string][]complex64{"in": sent}}
}

func TestAmplifierCurvesFollowTheirFormulas(t *testing.T) {
	sent := blocktest.Noise(1, 600)
	u := func(n int) (complex128, complex128) {
		value := complex128(sent[n]) / 10
		return value, value * cmplx.Conj(value)
	}
	for _, c := range []struct {
		params map[string]string
		want   func(n int) complex128
	}{
		{map[string]string{"model": "saleh", "saleh": "2.1587,1.1517,4.0033,9.104"}, func(n int) complex128 {
			x, p := u(n)
			return 2.1587 * x / (1 + 1.1517*p) * cmplx.Exp(4.0033i*p/(1+9.104*p))
		}},
		{map[string]string{"model": "memory-polynomial", "coefficients": "1,0,0.2j; -3; 0,5", "width": "2"}, func(n int) complex128 {
			x, p := u(n)
			before, q := u(n - 2)
			earlier, _ := u(n - 4)
			return x + 0.2i*earlier - 3*x*p + 5*before*q*q
		}},
	} {
		c.params["backoff"] = "20"
		got := blocktest.Run(t, "pa-model", amplifierCase(c.params, sent)).Streams["out"]
		for n := 4; n < len(sent); n++ {
			if want := 10 * c.want(n); cmplx.Abs(complex128(got[n])-want) > 1e-5 {
				t.Fatalf("%v: sample %d is %v, want %v", c.params, n, got[n], want)
			}
		}
	}
}

func TestPhaseNoiseHasItsStepAndItsCorner(t *testing.T) {
	const step = 2 * math.Pi / 180
	params := map[string]string{"model": "memory-polynomial", "backoff": "100", "phase-noise": "2", "phase-noise-corner": "0.02", "width": "2"}
	c := amplifierCase(params, slices.Repeat([]complex64{1}, 60000))
	got := blocktest.Run(t, "pa-model", c).Streams["out"]
	var variance float64
	for n := 2; n < len(got); n += 2 {
		variance += math.Pow(cmplx.Phase(complex128(got[n]/(1.05-0.02i))), 2) / 30000
	}
	if want := step * step / (1 - math.Exp(-4*math.Pi*0.02)); math.Abs(variance/want-1) > 0.1 || got[100] != got[101] {
		t.Errorf("the variance is %g, want %g; one item holds %v", variance, want, got[100:102])
	}
	if cut, err := blocktest.Try("pa-model", c, rand.New(rand.NewPCG(1, 1))); err != nil || !slices.Equal(cut.Streams["out"], got) {
		t.Errorf("the output depends on the cuts, or the error is %v", err)
	}
}

func TestWrongCurvesAreNamed(t *testing.T) {
	for want, params := range map[string]map[string]string{
		"the model is rapp": {"coefficients": "1"},
		"four numbers":      {"model": "saleh", "saleh": "1,2"},
		"power 3":           {"model": "memory-polynomial", "coefficients": "1;x"},
		"limit is 8":        {"model": "memory-polynomial", "coefficients": strings.Repeat("1;", 9)},
	} {
		if _, err := blocktest.Try("pa-model", amplifierCase(params, nil), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzAmplifierCoefficients(f *testing.F) {
	f.Add(defaultPolynomial)
	f.Add("[[1,0],[0,1]];0;0;0;0;0;0;1e9;")
	f.Fuzz(func(t *testing.T, text string) {
		params := map[string]string{"model": "memory-polynomial", "coefficients": text, "backoff": "-100"}
		if result, err := blocktest.Try("pa-model", amplifierCase(params, []complex64{0, 1i, 3e38, 1}), nil); err == nil {
			if slices.ContainsFunc(result.Streams["out"], func(y complex64) bool { return cmplx.IsNaN(complex128(y)) || cmplx.IsInf(complex128(y)) }) {
				t.Fatalf("the output is %v", result.Streams["out"])
			}
		}
	})
}
