package theory

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/gr-undertone/undertone/internal/fec/conv"
	"github.com/gr-undertone/undertone/internal/mimo"
)

func near(t *testing.T, name string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*math.Abs(want)) {
		t.Errorf("%s is %.10g, want %.10g", name, got, want)
	}
}

func choose(n, k int) float64 { return float64(combin.Binomial(n, k)) }

func pow(x float64, n int) float64 { return math.Pow(x, float64(n)) }

func TestLargestEigenvalue(t *testing.T) {
	for kl, want := range map[[2]int]float64{{1, 0}: 2, {1, 1}: -2, {1, 2}: 2, {2, 0}: -1} {
		near(t, "a coefficient of 2 x 2", LargestEigenvalue(2, 2).Coefficient(kl[0], kl[1]), want, 1e-15)
	}
	near(t, "the mean of 2 x 2", LargestEigenvalue(2, 2).Mean(), 3.5, 1e-15)
	near(t, "the mean of 1 x 5", LargestEigenvalue(5, 1).Mean(), 5, 1e-15)
	for _, size := range [][2]int{{2, 4}, {4, 4}, {3, 7}, {8, 8}, {2, 24}} {
		hop := NewHop(size[0], size[1], 1, 0, 1)
		near(t, "the density's mean", quad.Fixed(func(x float64) float64 { return x * hop.Density(x) }, 0, 80, 100, nil, 0), hop.Mean(), 1e-9)
		// Near 0 the CDF rises with the power of the diversity, which only exact cancellation shows.
		near(t, "the diversity", math.Log2(hop.Outage(0.002)/hop.Outage(0.001)), float64(size[0]*size[1]), 1e-3)
	}
}

func TestTwoByTwoRelay(t *testing.T) {
	first, second := NewHop(2, 2, 10, math.Pow(10, 0.6), 1), NewHop(2, 2, 10, 0, 1)
	near(t, "the first outage", first.Outage(10), 0.5811, 1e-4)
	near(t, "the second outage", second.Outage(10), 0.03170, 2e-4)
	near(t, "the first error rate", first.SymbolErrors(4), 0.03663, 2e-4)
	near(t, "the second error rate", second.SymbolErrors(4), 3.943e-4, 2e-4)
	near(t, "the mean SINR", first.MeanSINR(), integrate(1000, 0.1, func(x float64) float64 { return x * first.Density(x) }), 1e-8)
	strong := NewHop(2, 2, 100, 0, 1)
	near(t, "the capacity of a hop at 20 dB", integrate(1e4, 0.1, func(x float64) float64 { return math.Log2(1+x) * strong.Density(x) }), 8.26, 6e-4)
}

// The thesis's equations 3.22, 3.29 and 3.44, as printed.
func TestHopMatchesTheThesisSums(t *testing.T) {
	const m, n, threshold, g = 2, 4, 3, 0.5
	hop := NewHop(m, n, 4, 8, 0.95)
	alpha, beta := hop.Signal, hop.Interference
	tricomi := func(a, b, z float64) float64 {
		return integrate(100/z, 0.1, func(x float64) float64 { return math.Exp(-z*x) * math.Pow(x, a-1) * math.Pow(1+x, b-a-1) }) / math.Gamma(a)
	}
	var total, outage, errors, errorsAlone float64
	for k := 1; k <= m; k++ {
		for l := n - m; l <= (n+m-2*k)*k; l++ {
			c, q, big := hop.Coefficient(k, l), float64(k)*threshold/alpha, g*alpha/float64(k)
			total, outage, errors, errorsAlone = total+c, outage+c, errors+c, errorsAlone+c
			for r := range l + 1 {
				errorsAlone -= c * math.Sqrt(big/(1+big)) * choose(2*r, r) / pow(4+4*big, r)
				for s := range r + 1 {
					ways, excess := choose(r, s)*math.Gamma(float64(s+1)), float64(s-r)
					outage -= c * math.Exp(-q) * ways / math.Gamma(float64(r+1)) * pow(q, r) * pow(beta/(1+q*beta), s+1) / beta
					errors -= c * math.Sqrt(big) / beta * choose(2*r, r) * ways / pow(4, r) * math.Pow(1+big, excess+0.5) * tricomi(float64(s+1), excess+1.5, (1+big)/beta)
				}
			}
		}
	}
	near(t, "the coefficients' sum", total, 1, 1e-12)
	near(t, "the outage", hop.Outage(threshold), outage, 1e-10)
	near(t, "the error rate", hop.SymbolErrors(4), errors, 1e-8)
	hop.Interference = 0
	near(t, "the error rate with no interferer", hop.SymbolErrors(4), errorsAlone, 1e-8)
}

// Proakis's error rates for one Rayleigh branch.
func TestExactErrorsOfOneAntenna(t *testing.T) {
	hop, mu := NewHop(1, 1, 10, 0, 1), math.Sqrt(5./6)
	near(t, "BPSK", ExactSymbolErrors(2, hop), (1-math.Sqrt(10./11))/2, 1e-9)
	near(t, "the thesis's BPSK", hop.SymbolErrors(2), ExactSymbolErrors(2, hop), 1e-9)
	near(t, "QPSK", ExactSymbolErrors(4, hop), 0.75-mu*(0.5+math.Atan(mu)/math.Pi), 1e-9)
	near(t, "8-PSK with nothing known", ExactSymbolErrors(8, NewHop(2, 2, 10, 1, 0)), 7./8, 1e-9)
	near(t, "8-PSK after that, over a good hop", ExactSymbolErrors(8, NewHop(2, 2, 10, 1, 0), hop), 7./8, 1e-9)
	near(t, "BPSK over two hops", ExactSymbolErrors(2, hop, hop), EitherError(hop.SymbolErrors(2), hop.SymbolErrors(2)), 1e-9)
}

// Equation 4.39 holds once its exponent is m1+m2-1 and I_k begins with "1 -".
func TestPairwiseError(t *testing.T) {
	const m1, m2, snr1, snr2 = 3, 2, 1., 2.
	partial := func(k int, snr float64) (sum float64) {
		for n := range k + 1 {
			sum += choose(2*n, n) / pow(4+4*snr, n)
		}
		return 1 - math.Sqrt(snr/(1+snr))*sum
	}
	weights, sum := [m2]float64{-(m1 + m2 - 2), m1 + m2 - 1}, 0.0 // A_k
	for n, weight := range weights {
		weight /= choose(m1+m2-1, n)
		sum += pow(snr2/snr1-1, n) * weight * partial(n, snr2)
		for k := n; k < m1; k++ {
			sum -= snr1 / snr2 * pow(1-snr1/snr2, k) * choose(k, n) * weight * partial(k, snr1)
		}
	}
	near(t, "the closed form", pow(snr1/snr2, m2-1)/(2*pow(1-snr1/snr2, m1+m2-1))*sum, 2.146585e-3, 1e-6)
	near(t, "the integral", PairwiseError(m1, m2, snr2), 2.146585e-3, 1e-6)
}

func TestMMSEOutage(t *testing.T) {
	near(t, "2 x 4", MMSEOutage(2, 4, 1, 2), 0.2632, 2e-4)
	const streams, antennas, snr, sinr = 4, 5, 3., 2.5
	printed := 1.0
	for n := 1; n <= antennas; n++ {
		a := 0.0
		for i := range min(antennas-n, streams-1) + 1 {
			a += choose(streams-1, i) * pow(sinr, i) / pow(1+sinr, streams-1)
		}
		printed -= math.Exp(-sinr/snr) * a * pow(sinr/snr, n-1) / math.Gamma(float64(n))
	}
	near(t, "equation 5.22", MMSEOutage(streams, antennas, snr, sinr), printed, 1e-12)
}

func TestBoundsAgreeWhereEveryWrongBitFadesAlone(t *testing.T) {
	terms := []conv.Term{{Event: conv.Event{BitErrors: 2, Singles: 5}, Count: 10}, {Event: conv.Event{BitErrors: 3, Singles: 6}, Count: 20}}
	near(t, "the MIMO bound", MIMOBound(5, []float64{2, 6}, mimo.QPSK, 1, 3, 1.5), SIMOBound(terms, 10, 3, 1.5), 1e-8)
}

func TestGaussianInformation(t *testing.T) {
	for deviation, want := range map[float64]float64{1: 0.1607, 2: 0.4859, 3: 0.7600} {
		near(t, "the information", GaussianInformation(deviation), want, 4e-4)
		near(t, "the deviation", GaussianDeviation(want), deviation, 4e-4)
	}
}
