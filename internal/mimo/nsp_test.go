package mimo

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/duplex"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
	"github.com/gr-undertone/undertone/internal/testenv"
)

// gaussian has independent entries of unit power.
func gaussian(seed uint64, rows, cols int) linalg.Matrix {
	entries := make([]complex64, rows*cols)
	channel.NewRandom(seed, "matrix").AddNoise(entries, 1)
	return linalg.Matrix{Rows: rows, Cols: cols, Data: linalg.Widen(entries)}
}

func flat(m linalg.Matrix) []linalg.Matrix { return []linalg.Matrix{m} }

func distance(a, b linalg.Matrix) float64 {
	difference := slices.Clone(a.Data)
	simd.AddScaled128(difference, -1, b.Data)
	return math.Sqrt(linalg.Energy(difference))
}

// Deleting p rows and q columns of a matrix leaves singular values no smaller than
// its own from the (p+q+1)th on. No filters can leak less than those do.
func TestLeakIsTheLeastPossibleAtEveryShapeAndRank(t *testing.T) {
	for shape := range 25 {
		rx, tx := 1+shape/5, 1+shape%5
		for rank := range min(rx, tx) + 1 {
			h := gaussian(uint64(shape), rx, rank).Mul(gaussian(uint64(100+shape), rank, tx))
			_, values, _ := linalg.SVD(h)
			for streams := range rx * tx {
				heard, sent := 1+streams/tx, 1+streams%tx
				p, least := Project(flat(h), sent, heard), 0.0
				for _, value := range values[min(rx-heard+tx-sent, len(values)):] {
					least += value * value
				}
				if got := p.Leak(flat(h)) * linalg.Energy(h.Data); !(math.Abs(got-least) < 1e-10) {
					t.Errorf("%d x %d of rank %d, %d sent, %d received: leak %g, want %g", rx, tx, rank, sent, heard, got, least)
				}
				if !(distance(p.Transmit.Adjoint().Mul(p.Transmit), linalg.Identity(sent))+distance(p.Receive.Mul(p.Receive.Adjoint()), linalg.Identity(heard)) < 1e-10) {
					t.Errorf("%d x %d of rank %d: the streams are not orthonormal", rx, tx, rank)
				}
			}
		}
	}
}

func TestTwoProgramsAgreeWhenSingularValuesRepeat(t *testing.T) {
	left, _, right := linalg.SVD(gaussian(1, 4, 4))
	for _, values := range [][]complex128{{1, 1, 1, 1}, {2, 1, 1, 0.5}, {1, 1, 1, 0}, {1, 0, 0, 0}} {
		diagonal := linalg.New(4, 4)
		for i, value := range values {
			diagonal.Set(i, i, value)
		}
		exact := left.Mul(diagonal).Mul(right.Adjoint())
		rounded := linalg.Matrix{Rows: 4, Cols: 4, Data: linalg.Widen(linalg.Narrow(exact.Data))}
		sender := Project(flat(exact), 2, 2)
		simd.EachLevel(func(level simd.Level) {
			receiver := Project(flat(rounded), 2, 2)
			leak := duplex.Decibels(Projection{sender.Transmit, receiver.Receive}.Leak(flat(exact)))
			if leak > -120 || distance(sender.Transmit, receiver.Transmit)+distance(sender.Receive, receiver.Receive) > 1e-5 {
				t.Errorf("values %v at %v: the two designs differ, and leak %.1f dB", values, level, leak)
			}
		})
	}
}

// With H = ρĤ + εΞ (Ahmed, equation 3.6), each pair of streams leaks ε² on average.
func TestLeakFollowsTheChannelError(t *testing.T) {
	const trials = 500
	for _, epsilon := range []float64{0.001, 0.03, 0.4} {
		passed := 0.0
		for trial := range uint64(trials) {
			estimate, actual := gaussian(trial, 4, 4), linalg.New(4, 4)
			simd.AddScaled128(actual.Data, complex(math.Sqrt(1-epsilon*epsilon), 0), estimate.Data)
			simd.AddScaled128(actual.Data, complex(epsilon, 0), gaussian(trials+trial, 4, 4).Data)
			passed += Project(flat(estimate), 2, 2).Leak(flat(actual)) * linalg.Energy(actual.Data)
		}
		if excess := duplex.Decibels(passed / trials / (4 * epsilon * epsilon)); math.Abs(excess) > 0.3 {
			t.Errorf("ε = %g: the leak is %.2f dB from theory", epsilon, excess)
		}
	}
}

func TestMultipathDesignBeatsThatOfOneTap(t *testing.T) {
	taps := []linalg.Matrix{gaussian(1, 4, 4), gaussian(2, 4, 4), linalg.New(4, 4), gaussian(3, 4, 4)}
	joint := Project(taps, 2, 2).Leak(taps)
	for i := range taps {
		if single := Project(taps[i:i+1], 2, 2).Leak(taps); joint > 0.8*single {
			t.Errorf("the joint design leaks %g, and that of tap %d only %g", joint, i, single)
		}
	}
	if leak := duplex.Decibels(Project(taps, 1, 1).Leak(taps)); leak > -100 {
		t.Errorf("four antennas can null three taps of one stream, but %.1f dB leaks", leak)
	}
}

// burstThrough returns a burst and its late echo, with DC and noise at -40 dB.
func burstThrough(h, sent linalg.Matrix, delay int) (Burst, Burst) {
	interleave := func(m linalg.Matrix) []complex64 {
		samples := linalg.Narrow(m.Adjoint().Data)
		for i, sample := range samples {
			samples[i] = complex64(cmplx.Conj(complex128(sample)))
		}
		return samples
	}
	heard := append(make([]complex64, delay*h.Rows), interleave(h.Mul(sent))...)
	for i := range heard {
		heard[i] += 0.5
	}
	channel.NewRandom(1, "noise").AddNoise(heard, 1e-4)
	return Burst{h.Cols, interleave(sent)}, Burst{h.Rows, heard}
}

func TestTrainingReachesTheLeastSquaresBound(t *testing.T) {
	h := gaussian(1, 6, 4)
	for _, c := range []struct{ items, delay int }{{16, 0}, {400, 0}, {2000, 1234}} {
		sent, heard := burstThrough(h, gaussian(2, 4, c.items), c.delay)
		got, err := Learn(sent, heard, 10000)
		if err != nil || got.Delay != c.delay {
			t.Fatalf("%+v: delay %d, error %v", c, got.Delay, err)
		}
		if miss, bound := distance(got.Channel, h), math.Sqrt(24*1e-4/float64(c.items-5)); miss > 1.5*bound {
			t.Errorf("%+v: the channel is off by %g, where %g is expected", c, miss, bound)
		}
	}
}

func TestTrainingNamesWhatIsWrong(t *testing.T) {
	h := gaussian(1, 4, 4)
	sent, heard := burstThrough(h, gaussian(2, 4, 500), 0)
	other, _ := burstThrough(h, gaussian(3, 4, 500), 0)
	twoSent, twoHeard := burstThrough(h, gaussian(4, 4, 2).Mul(gaussian(5, 2, 500)), 0)
	broken := Burst{4, slices.Clone(heard.Samples)}
	broken.Samples[7] = complex64(cmplx.NaN())
	for want, bursts := range map[string][2]Burst{
		"no echo": {other, heard}, "2 independent signals": {twoSent, twoHeard}, "NaN": {sent, broken}, "has 0 items": {sent, {Antennas: 4}},
	} {
		if _, err := Learn(bursts[0], bursts[1], 100); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// BenchmarkProjection times each filter of a 4 x 4 loop.
func BenchmarkProjection(b *testing.B) {
	const items = 1 << 13
	p := Project(flat(gaussian(1, 4, 4)), 2, 2)
	for side, filter := range []linalg.Matrix{p.Transmit, p.Receive} {
		b.Run([]string{"tx", "rx"}[side], func(b *testing.B) {
			mixer, in := NewMixer(filter), linalg.Narrow(gaussian(2, items, filter.Cols).Data)
			start := testenv.ProcessorTime()
			for b.Loop() {
				mixer.Apply(in)
			}
			b.ReportMetric(float64(b.N)*items/(testenv.ProcessorTime()-start).Seconds()/1e6, "Mitems/s")
		})
	}
}
