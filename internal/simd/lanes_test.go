package simd

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

func gaussianRows(random *rand.Rand, count int, deviation float64) []ComplexRow {
	rows := make([]ComplexRow, count)
	for i := range rows {
		for lane := range Lanes {
			rows[i].Set(lane, complex(deviation*random.NormFloat64(), deviation*random.NormFloat64()))
		}
	}
	return rows
}

func gaussianSamples(random *rand.Rand, count int) []complex64 {
	samples := make([]complex64, count)
	for i := range samples {
		samples[i] = complex64(complex(random.NormFloat64(), random.NormFloat64()))
	}
	return samples
}

func signSequence(random *rand.Rand, q int) []float32 {
	sequence := make([]float32, q)
	for i := range sequence {
		sequence[i] = float32(1 - 2*random.IntN(2))
	}
	return sequence
}

func wantClose(t *testing.T, l Level, what string, got, want complex128, tolerance float64) {
	t.Helper()
	if !(cmplx.Abs(got-want) <= tolerance) {
		t.Fatalf("%v: %s is %v, want %v", l, what, got, want)
	}
}

func asComplex(value float32) complex128 { return complex(float64(value), 0) }

func turningRotor() (rotor Rotor) {
	for lane := range Lanes {
		rotor.Phase.Set(lane, cmplx.Rect(1, float64(lane)))
		rotor.Step.Set(lane, cmplx.Rect(1, 0.01*float64(lane)))
	}
	return rotor
}

func TestSpreadAndGatherFilterThenRotate(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	samples, weights := gaussianSamples(random, 400), gaussianRows(random, 6, 1)
	var planes Planar
	for _, sample := range samples {
		planes.Re, planes.Im = append(planes.Re, real(sample)), append(planes.Im, imag(sample))
	}
	laneTaps, taps, starts := make([]Row, 6), make([]float32, 5), make([]int32, 100)
	for i := range laneTaps {
		laneTaps[i] = weights[i].Re
	}
	copy(taps, weights[0].Im[:])
	for i := range starts {
		starts[i] = random.Int32N(300)
	}
	EachLevel(func(l Level) {
		spread, gathered := make([]ComplexRow, 40), make([]ComplexRow, 40)
		first, second := turningRotor(), turningRotor()
		Spread(spread[:15], samples, 2, laneTaps, &first)
		Spread(spread[15:], samples[30:], 2, laneTaps, &first)
		Gather(gathered, planes, starts, 299, 2, taps, &second)
		for n := range spread {
			for lane := range Lanes {
				var wantSpread, wantGathered complex128
				for i := range laneTaps {
					wantSpread += asComplex(laneTaps[i][lane]) * complex128(samples[2*n+i])
				}
				for i, tap := range taps {
					wantGathered += asComplex(tap) * complex128(samples[int(starts[2*n+i])+lane])
				}
				turn := cmplx.Rect(1, float64(lane)*(1+0.01*float64(n)))
				wantClose(t, l, "spread", spread[n].At(lane), wantSpread*turn, 1e-4)
				wantClose(t, l, "gathered", gathered[n].At(lane), wantGathered*turn, 1e-4)
			}
		}
	})
}

func TestSliderEqualsDirectCorrelation(t *testing.T) {
	for _, q := range []int{4, 16, 64, 256} {
		random := rand.New(rand.NewPCG(2, uint64(q)))
		deviation := math.Sqrt(Doubling / float64(q))
		sequence := signSequence(random, q)
		chips := append(make([]ComplexRow, q), gaussianRows(random, 2*q+24, deviation)...)
		EachLevel(func(l Level) {
			slider, peaks := NewSlider(sequence), NewPeakSlider(sequence)
			soft, peak := make([]Summary, len(chips)), make([]Summary, len(chips))
			slider.Slide(chips[q:q+20], chips, nil)
			slider.Slide(chips[q+20:], chips[20:], soft[5:])
			peaks.Slide(chips[q:], chips, peak)
			last := (2*q+24)/SlideStep - 1
			for lane := range Lanes {
				var largest, weights float64
				var mean complex128
				for shift := range q {
					var want complex128
					for n := q + 24; n < 2*q+24; n++ {
						want += chips[q+n].At(lane) * asComplex(sequence[(n-shift)&(q-1)])
					}
					wantClose(t, l, "a sum", slider.Sums[shift].At(lane), want, 0.1)
					weight := math.Exp2(real(want*cmplx.Conj(want)) / Doubling)
					largest, weights, mean = max(largest, cmplx.Abs(want)), weights+weight, mean+want*complex(weight, 0)
				}
				wantClose(t, l, "the peak", asComplex(peak[last].Score[lane]), complex(largest/PeakUnit, 0), 0.02)
				// The power of two is up to 6% high.
				wantClose(t, l, "the soft score", asComplex(soft[last].Score[lane]), complex(math.Log2(weights), 0), 0.1)
				wantClose(t, l, "the phasor", soft[last].Phasor.At(lane), mean/complex(weights, 0), 0.04*largest)
			}
		})
	}
}

func TestSoftStatisticStaysFiniteOutOfRange(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 1))
	for _, deviation := range []float64{0, 3e3, 1e4, 1e9} {
		chips := gaussianRows(random, 64, deviation)
		EachLevel(func(l Level) {
			out := make([]Summary, 16)
			NewSlider(signSequence(random, 64)).Slide(chips, make([]ComplexRow, 64), out)
			for _, summary := range out {
				for lane := range Lanes {
					wantClose(t, l, "the score", asComplex(summary.Score[lane]), 0, maxScore)
					wantClose(t, l, "the phasor", summary.Phasor.At(lane), 0, 2*maxPhasor)
				}
			}
		})
	}
}

func TestSoftStatisticFollowsAStrongPeak(t *testing.T) {
	sequence, chips := signSequence(rand.New(rand.NewPCG(3, 2)), 256), make([]ComplexRow, 256)
	doublings := func(lane int) float64 { return 30 * float64(lane+1) }
	for n := range chips {
		for lane := range Lanes {
			chips[n].Set(lane, cmplx.Rect(float64(sequence[n])*math.Sqrt(doublings(lane)*Doubling)/256, 1))
		}
	}
	EachLevel(func(l Level) {
		out := make([]Summary, 64)
		NewSlider(sequence).Slide(chips, make([]ComplexRow, 256), out)
		for lane := range Lanes {
			wantClose(t, l, "the score", asComplex(out[63].Score[lane]), complex(softKnee+softSlope*(doublings(lane)-softKnee), 0), 0.01)
			wantClose(t, l, "the phasor", out[63].Phasor.At(lane), cmplx.Rect(math.Sqrt(doublings(lane)*Doubling), 1), 1)
		}
	})
}

func gaussianSummaries(random *rand.Rand, count int) []Summary {
	summaries := make([]Summary, count)
	for i := range summaries {
		rows := gaussianRows(random, 2, 1)
		summaries[i] = Summary{rows[0].Re, rows[1]}
	}
	return summaries
}

func TestAccumulateScores(t *testing.T) {
	summaries := gaussianSummaries(rand.New(rand.NewPCG(4, 1)), 10)
	EachLevel(func(l Level) {
		totals := []Row{{-9}, {-9}, {-9}, {-9}, {-9}}
		var largest Row
		AccumulateScores(totals, summaries[:5], summaries[5:], &largest)
		for lane := range Lanes {
			top := float32(-100)
			for i := range totals {
				want := (Row{-9})[lane] + (summaries[i].Score[lane] - summaries[5+i].Score[lane])
				wantClose(t, l, "a total", asComplex(totals[i][lane]), asComplex(want), 0)
				top = max(top, want)
			}
			wantClose(t, l, "the largest", asComplex(largest[lane]), asComplex(top), 0)
		}
	})
}

func TestPhasorSpectrumIsAFourierTransform(t *testing.T) {
	ring, twiddles := gaussianSummaries(rand.New(rand.NewPCG(5, 1)), 44), make([]Twiddles, 10)
	for k := range twiddles {
		for f := range SpectrumWidth {
			sin, cos := math.Sincos(0.05 * float64(f*k))
			twiddles[k].Cos[f], twiddles[k].Sin[f] = float32(cos), float32(sin)
		}
	}
	EachLevel(func(l Level) {
		var power [2][SpectrumWidth]float32
		largest, top := PhasorSpectrum(&power, twiddles, ring, 29, 4, 11), float32(0)
		for mirror, sign := range []float64{1, -1} {
			for f := range SpectrumWidth {
				var sum complex128
				for k := range twiddles {
					sum += ring[(29+4*k)%44].Phasor.At(11) * cmplx.Rect(1, -sign*0.05*float64(f*k))
				}
				wantClose(t, l, "a power", asComplex(power[mirror][f]), sum*cmplx.Conj(sum), 1e-3)
				top = max(top, power[mirror][f])
			}
		}
		wantClose(t, l, "the largest", asComplex(largest), asComplex(top), 0)
	})
}

func TestPosteriorIsASoftMaximum(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 1))
	for _, gain := range []float64{2, 200} {
		sums, axis := gaussianRows(random, 64, 1), gaussianRows(random, 1, gain*Doubling)[0]
		EachLevel(func(l Level) {
			var p Posterior
			p.Weigh(sums, &axis)
			for lane := range Lanes {
				var weights float64
				var mean complex128
				for i := range sums {
					weight := math.Exp2((real(sums[i].At(lane)*cmplx.Conj(axis.At(lane))) - float64(p.Largest[lane])) / Doubling)
					weights, mean = weights+weight, mean+sums[i].At(lane)*complex(weight, 0)
				}
				wantClose(t, l, "the weight", asComplex(p.Weight[lane]), complex(1.03*weights, 0), 0.032*weights)
				wantClose(t, l, "the mean", p.Mean.At(lane), mean/complex(weights, 0), 0.06)
			}
		})
	}
}

func BenchmarkLanes(b *testing.B) {
	random := rand.New(rand.NewPCG(7, 1))
	chips, slider, out := gaussianRows(random, 64, 100), NewSlider(signSequence(random, 64)), gaussianSummaries(random, 61*16)
	samples, taps, rotor, twiddles := gaussianSamples(random, 1024), make([]Row, 6), turningRotor(), make([]Twiddles, 60)
	planes, starts, scratch := Planar{make([]float32, 256), make([]float32, 256)}, make([]int32, 256), make([]ComplexRow, 64)
	for i := range starts {
		starts[i] = random.Int32N(200)
	}
	bank := NewPolyphase(80, 1, func(int, int) float64 { return 1 })
	var power [2][SpectrumWidth]float32
	var posterior Posterior
	peaks := NewPeakSlider(signSequence(random, 64))
	kernels := []struct {
		name string
		run  func()
	}{
		{"filter", func() { bank.Filter(samples[896:], samples, 0, 4<<32) }},
		{"spread", func() { Spread(scratch, samples, 2, taps, &rotor) }},
		{"gather", func() { Gather(scratch, planes, starts, 200, 2, taps[0][:8], &rotor) }},
		{"slide", func() { slider.Slide(chips, chips, nil) }},
		{"peak", func() { peaks.Slide(chips, chips, out) }},
		{"soft", func() { slider.Slide(chips, chips, out) }},
		{"spectrum", func() { PhasorSpectrum(&power, twiddles, out, 0, 16, 0) }},
		{"posterior", func() { posterior.Weigh(chips, &chips[0]) }},
	}
	EachLevel(func(l Level) {
		for _, kernel := range kernels {
			b.Run(l.String()+"/"+kernel.name, func(b *testing.B) {
				for b.Loop() { // one symbol of 64 chips
					kernel.run()
				}
			})
		}
	})
}
