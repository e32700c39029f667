package mimo

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/linalg"
)

func rayleigh(random *channel.Random, rows, cols int) linalg.Matrix {
	m := linalg.New(rows, cols)
	channel.Draw(m.Data, random, nil)
	return m
}

// Equations 5.9 to 5.19, with a matrix inverted for each stream.
func TestCancelIsTheThesisFilter(t *testing.T) {
	random := channel.NewRandom(1, "test")
	for streams := 1; streams <= MaxStreams; streams++ {
		h, heard, mean := rayleigh(random, 8, streams), rayleigh(random, 8, 1), rayleigh(random, streams, 1)
		covariance := Covariance(8, 0.3, rayleigh(random, 8, 2))
		belief, got := Belief{mean.Data, make([]float64, streams)}, Evidence{make([]complex128, streams), make([]float64, streams)}
		for i := range belief.Variance {
			belief.Variance[i] = random.Uniform()
		}
		filter := MatchedFilter(h, covariance)
		Observation{streams, filter.Mul(heard).Data, filter.Mul(h).Data}.Cancel(got, belief)
		for stream := range streams {
			own, rest, total := h.Columns([]int{stream}), heard, covariance
			for other, variance := range belief.Variance {
				column := h.Columns([]int{other})
				if other == stream {
					variance = 1
				} else {
					rest = rest.Plus(-1, column.Mul(mean.RowRange(other, other+1)))
				}
				total = total.Plus(variance, column.MulAdjoint(column))
			}
			w := own.Adjoint().Divide(total)
			beta, y := real(w.Mul(own).Data[0]), w.Mul(rest).Data[0]
			if math.Abs(got.SINR[stream]-beta/(1-beta)) > 1e-8 || cmplx.Abs(got.Matched[stream]-linalg.Scale(y, 1/(1-beta))) > 1e-8 {
				t.Errorf("stream %d of %d: got %v at an SINR of %g, want %v and %g", stream, streams, got.Matched[stream], got.SINR[stream], linalg.Scale(y, 1/(1-beta)), beta/(1-beta))
			}
		}
	}
}

func TestConditionIsTheKalmanUpdate(t *testing.T) {
	random := channel.NewRandom(5, "test")
	h, heard, mean, covariance := rayleigh(random, 4, 3), rayleigh(random, 4, 1), rayleigh(random, 3, 1), Covariance(4, 0.3)
	prior := linalg.FromRows([][]complex128{{0.7, 0, 0}, {0, 0, 0}, {0, 0, 0.2}})
	gain := prior.MulAdjoint(h).Divide(covariance.Plus(1, h.Mul(prior).MulAdjoint(h)))
	wantMean, wantDoubt := mean.Plus(1, gain.Mul(heard.Plus(-1, h.Mul(mean)))), prior.Plus(-1, gain.Mul(h).Mul(prior))
	filter := MatchedFilter(h, covariance)
	doubt := Observation{3, filter.Mul(heard).Data, filter.Mul(h).Data}.Condition(Belief{mean.Data, []float64{0.7, 0, 0.2}})
	if !(linalg.Energy(mean.Plus(-1, wantMean).Data)+linalg.Energy(doubt.Plus(-1, wantDoubt).Data) < 1e-20) {
		t.Errorf("got %v and %v, want %v and %v", mean, doubt, wantMean, wantDoubt)
	}
}

func TestSoftOutputsMatchBruteForce(t *testing.T) {
	random := channel.NewRandom(2, "test")
	for _, modulation := range Modulations {
		for streams := 1; streams <= 2; streams++ {
			h, heard, bits := rayleigh(random, 3, streams), rayleigh(random, 3, 1), streams*modulation.Bits()
			sums, sent := make([][2]float64, bits), linalg.New(streams, 1)
			for labels := range 1 << bits {
				for stream := range streams {
					sent.Data[stream] = modulation.Point(labels >> (stream * modulation.Bits()) % (1 << modulation.Bits()))
				}
				for bit := range sums {
					sums[bit][labels>>bit&1] += math.Exp(-linalg.Energy(heard.Plus(-1, h.Mul(sent)).Data) / 0.5)
				}
			}
			covariance := Covariance(3, 0.5)
			detectors := []Detector{NewML(h, covariance, modulation)}
			if streams == 1 { // where a linear filter loses nothing
				detectors = append(detectors, NewLinear(MMSE(h, covariance), h, covariance, modulation), NewLinear(ZeroForcing(h), h, covariance, modulation))
			}
			for _, detector := range detectors {
				_, llr := detector.Detect(linalg.Narrow(heard.Data), true)
				for bit, sum := range sums {
					if want := math.Log(sum[0] / sum[1]); !(math.Abs(float64(llr[bit])-want) < 1e-4) {
						t.Errorf("%T, %d streams of %d bits: LLR %d is %g, want %g", detector, streams, modulation.Bits(), bit, llr[bit], want)
					}
				}
			}
		}
	}
}

func TestBeliefIsTheConstellationsMoments(t *testing.T) {
	for _, modulation := range Modulations {
		llr, got := []float32{0.3, -2, 1.5, -0.7}[:modulation.Bits()], Belief{make([]complex128, 1), make([]float64, 1)}
		(&Demapper{Modulation: modulation}).Believe(got, llr)
		mean, power := 0i, 0.0
		for label := range 1 << len(llr) {
			chance := 1.0
			for bit, value := range llr {
				chance /= 1 + math.Exp(float64(value)*float64(2*(label>>bit&1)-1))
			}
			mean, power = mean+linalg.Scale(modulation.Point(label), chance), power+chance*linalg.Power(modulation.Point(label))
		}
		if cmplx.Abs(got.Mean[0]-mean) > 1e-6 || math.Abs(got.Variance[0]-power+linalg.Power(mean)) > 1e-6 {
			t.Errorf("%d bits: got %v, want %v and %g", len(llr), got, mean, power-linalg.Power(mean))
		}
	}
	// 3GPP TS 36.211, table 7.1.3-1: the bits 1, 0, 0, 1.
	if got := QAM16.Point(0b1001); cmplx.Abs(linalg.Scale(got, math.Sqrt(10))-(-1+3i)) > 1e-12 {
		t.Errorf("the point is %v", got)
	}
}

// The thesis claims the first gain for a 2 x 2 hop behind a null, and its equation 3.5 gets the second.
func TestMeanGainOfTwoByTwoBeams(t *testing.T) {
	const trials = 10000
	random := channel.NewRandom(3, "test")
	var got [3]float64
	for range trials {
		h, loop := rayleigh(random, 2, 2), []linalg.Matrix{rayleigh(random, 2, 2)}
		bare := Beamform(h, 1, nil, nil)
		got[0] += bare.PowerGains()[0] / trials
		got[1] += linalg.Energy(NullSpaces(loop, 1).Receive.Mul(h).Mul(bare.Transmit).Data) / trials
		got[2] += Beamform(h, 1, nil, loop).PowerGains()[0] / trials
	}
	for i, want := range []float64{3.5, 1.75, 2} {
		if math.Abs(got[i]-want) > 0.05 {
			t.Errorf("the gains are %.3f, want %g in place %d", got, want, i)
		}
	}
}

func TestNullOfALoopOfLowRankCostsLess(t *testing.T) {
	random := channel.NewRandom(4, "test")
	loop := []linalg.Matrix{rayleigh(random, 4, 1).Mul(rayleigh(random, 1, 4))}
	if null := NullSpaces(loop, 1); null.Transmit.Cols+null.Receive.Rows != 7 || null.Leak(loop) > 1e-20 {
		t.Errorf("%d and %d dimensions are kept, and %g leaks", null.Transmit.Cols, null.Receive.Rows, null.Leak(loop))
	}
}

func TestRelayCannotRunAway(t *testing.T) {
	one := linalg.Identity(1)
	for _, fixed := range []bool{false, true} {
		var relay Relay
		relay.Use(DesignRelay(RelayConfig{Streams: 1, Amplify: true, Power: 1, Window: 100, FixedGain: fixed}, RelayChannels{Source: one, Destination: one}), 1)
		sent, energy := complex64(0), 0.0
		for range 10000 {
			sent = relay.Forward([]complex64{1 + 1000*sent}, 0)[0]
			energy += linalg.Power(complex128(sent))
		}
		if !(energy > 5000 && energy < 21000) {
			t.Errorf("with 60 dB round the loop, the mean power is %g", energy/10000)
		}
	}
}
