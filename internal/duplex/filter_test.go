package duplex

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gr-undertone/undertone/internal/linalg"
)

// directSolve minimises Σ weight(n)·|heard[n] - Σ h[k]·sent[n-k]|² + ridge·|h|², by gonum's QR.
func directSolve(t *testing.T, heard, sent []complex64, taps int, weight func(n int) float64, ridge float64) []complex128 {
	a, b := mat.NewDense(2*len(heard)+2*taps, 2*taps, nil), mat.NewVecDense(2*len(heard)+2*taps, nil)
	for n := taps - 1; n < len(heard); n++ {
		root := math.Sqrt(weight(n))
		for k := range taps {
			x := linalg.Scale(complex128(sent[n-k]), root)
			a.Set(2*n, 2*k, real(x))
			a.Set(2*n, 2*k+1, -imag(x))
			a.Set(2*n+1, 2*k, imag(x))
			a.Set(2*n+1, 2*k+1, real(x))
		}
		b.SetVec(2*n, root*float64(real(heard[n])))
		b.SetVec(2*n+1, root*float64(imag(heard[n])))
	}
	for k := range 2 * taps {
		a.Set(2*len(heard)+k, k, math.Sqrt(ridge))
	}
	var solution mat.VecDense
	if err := solution.SolveVec(a, b); err != nil {
		t.Fatal(err)
	}
	h := make([]complex128, taps)
	for k := range h {
		h[k] = complex(solution.AtVec(2*k), solution.AtVec(2*k+1))
	}
	return h
}

func missDB(got, want []complex128) float64 {
	miss := 0.0
	for k := range want {
		miss += linalg.Power(got[k] - want[k])
	}
	return Decibels(miss / linalg.Energy(want))
}

// bare is the thesis's canceller: that many taps from delay 0 on, and nothing else.
func bare(algorithm Algorithm, taps int, tuning Tuning) Config {
	return Config{Refs: 1, Antennas: 1, Order: 1, Algorithm: algorithm, Taps: taps, Precursor: new(0), Delay: new(0), Tuning: tuning}
}

func TestRLSEqualsWeightedLeastSquares(t *testing.T) {
	const taps, forgetting, regularization = 6, 0.99, 0.01
	sent := echoOf(noise(1, 3072, 1), 0, []complex64{1, 0.8i, 0.3})
	heard := sum(echoOf(sent, 0, randomTaps(2, taps, 10)), noise(3, len(sent), 1))
	direct := func(count int) []complex128 {
		age := func(n int) float64 { return math.Pow(forgetting, float64(count-1-n)) }
		return directSolve(t, heard[:count], sent, taps, age, regularization*age(taps-2))
	}
	filter, x := NewRLS(make([]complex128, taps), forgetting, regularization), make([]complex128, taps)
	for n := taps - 1; n < len(sent); n++ {
		for k := range x {
			x[k] = complex128(sent[n-k])
		}
		if filter.Update(x, complex128(heard[n])); n == 8 || n == 100 || n == len(sent)-1 {
			got := linalg.Matrix{Rows: 1, Cols: taps, Data: filter.Weights}.Adjoint().Data
			atMost(t, "the filter's distance from the direct solve, dB", missDB(got, direct(n+1)), -200)
		}
	}
	got := cancel(bare(SampleRLS, taps, Tuning{Forgetting: forgetting}), heard, sent).Paths()[0][0].Taps
	atMost(t, "the canceller's distance from the direct solve, dB", missDB(got, direct(len(sent))), -120)
}

// The block fit weights blocks by their noise and has a prior, so it may differ by a little of the fit's own error.
func TestBlockRLSIsNearlyLeastSquares(t *testing.T) {
	const taps = 6
	sent, truth := noise(1, 16384, 1), randomTaps(2, taps, 30)
	heard := sum(echoOf(sent, 0, truth), noise(3, len(sent), 1))
	c := cancel(bare(BlockRLS, taps, Tuning{Forgetting: 1}), heard, sent)
	c.antennas[0].current.fit.(*blockFit).solve()
	direct := directSolve(t, heard, sent, taps, func(int) float64 { return 1 }, 0)
	atMost(t, "distance from the direct solve, over that one's error, dB", missDB(c.Paths()[0][0].Taps, direct)-missDB(direct, linalg.Widen(truth)), -15)
}

// The excess errors are from Sayed, "Fundamentals of Adaptive Filtering", for a
// white reference of unit power. The thesis's case is 3 taps, 30 dB of echo and 20 dB of wanted signal.
func TestFiltersSettleAtTheirTheory(t *testing.T) {
	const count, settling = 1 << 17, 1 << 13
	for _, taps := range []int{3, 16} {
		size := float64(taps)
		sent, rest := qpsk(1, count, 1), sum(qpsk(2, count, 100), noise(3, count, 1))
		heard := sum(echoOf(sent, 0, randomTaps(4, taps, 30)), rest)
		for _, c := range []struct {
			algorithm Algorithm
			tuning    Tuning
			excess    float64
		}{
			{SampleRLS, Tuning{Forgetting: 0.999}, size * 0.001 / 1.999},
			{SampleRLS, Tuning{Forgetting: 0.99}, size * 0.01 / 1.99},
			{BlockRLS, Tuning{Forgetting: 0.999}, size * 0.001 / 1.999},
			{SampleLMS, Tuning{Step: 0.01}, size * 0.01 / (2 - size*0.01)},
			{SampleNLMS, Tuning{Step: 0.2}, 0.2 / 1.8},
		} {
			left := sum(cancel(bare(c.algorithm, taps, c.tuning), heard, sent).out, scaled(rest, -1))
			gap := levelOf(left[settling:]) - Decibels(101*c.excess)
			if t.Logf("%s %+v, %d taps: %.2f dB from theory", c.algorithm, c.tuning, taps, gap); !(math.Abs(gap) < 1) {
				t.Error("that is more than 1 dB")
			}
		}
	}
}

func TestFiltersIgnoreWhatIsNotANumber(t *testing.T) {
	weights := []complex128{1, 2i}
	for _, filter := range []Filter{NewRLS(weights, 0.99, 0.01), &LMS{Weights: weights, Step: 0.1}} {
		filter.Update([]complex128{1, cmplx.NaN()}, 1)
		filter.Update([]complex128{1, 1}, cmplx.Inf())
		if weights[0] != 1 || weights[1] != 2i {
			t.Errorf("%T changed the weights to %v", filter, weights)
		}
	}
}

func TestNormalEquationsEqualTheirDefinition(t *testing.T) {
	ref, heard := newTape(2), newTape(1)
	ref.record(noise(1, 2*1024, 0.5))
	heard.record(noise(2, 1024, 1))
	e := measureEnvelope(ref.lanes[0], 5)
	m := newModel(layout{[]int{3, -2}, extent{2, 4}, extent{1, 1}}, []envelope{e, e}, 5, true)
	equations, size := newNormalEquations(m), len(m.weights)
	want, regressor := linalg.New(size, size), make([]complex128, size)
	for i, run := range []span{{0, 256}, {37, 101}, {200, 256}} {
		m.load(ref, heard, 100+i*blockLength)
		equations.fade(0.9)
		fade(want.Data, 0.9)
		equations.add(run, float64(1+i))
		for n := run.start; n < run.end; n++ {
			m.regressor(regressor, n)
			for j := range want.Data {
				want.Data[j] += linalg.Scale(regressor[j/size]*cmplx.Conj(regressor[j%size]), float64(1+i))
			}
		}
	}
	got := equations.expand()
	for i := range size {
		if miss := missDB(got.Row(i)[:i+1], want.Row(i)[:i+1]); miss > -120 {
			t.Fatalf("row %d is off by %.1f dB", i, miss)
		}
	}
}

func TestAmplifierFollowsItsFormulas(t *testing.T) {
	for _, p := range []float64{0.5, 1, 2, 3.5, 100} {
		for _, size := range []float64{0, 0.01, 1.9, 2, 30} {
			samples := []complex64{complex64(cmplx.Rect(size, 1))}
			Amplifier{Gain: 3, Saturation: 2, Smoothness: p, IQGain: 1}.Apply(samples, samples)
			if want := cmplx.Rect(3*size/math.Pow(1+math.Pow(size/2, 2*p), 0.5/p), 1); !(cmplx.Abs(complex128(samples[0])-want) < 1e-5) {
				t.Errorf("p = %g, amplitude %g: got %v, want %v", p, size, samples[0], want)
			}
		}
	}
	// The textbook's image rejection for 1 dB and 5 degrees is 22.83 dB.
	samples := tone(1.0/8, 8)
	Amplifier{Gain: 1, Saturation: 1e6, Smoothness: 2, IQGain: math.Pow(10, 1.0/20), IQPhase: 5 * math.Pi / 180}.Apply(samples, samples)
	var direct, image complex128
	for i, carrier := range linalg.Widen(tone(1.0/8, 8)) {
		direct += complex128(samples[i]) * cmplx.Conj(carrier)
		image += complex128(samples[i]) * carrier
	}
	atMost(t, "error in the image rejection, dB", math.Abs(Decibels(linalg.Power(direct/image))-22.83), 0.01)
}
