// Package theory computes what a QCSP link can do, after Saied, "Quasi-Cyclic
// Short Packet (QCSP) Transmission for IoT". Numbers in brackets are its
// equations. Every SNR is per chip, so Es/N0 is q times as much.
package theory

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

const eulerGamma = 0.5772156649015329

// symbolEnergy returns Es/N0.
func symbolEnergy(q int, snrDB float64) float64 { return float64(q) * math.Pow(10, snrDB/10) }

// Capacity returns the capacity and the dispersion (6.2) of q orthogonal
// symbols of known phase, in symbols and symbols squared.
//
// Both are moments of ln W, where W is the sum of all likelihoods over the true
// one. Adding a Gumbel variable to each log-likelihood turns that sum into a
// maximum, whose distribution is a product. So no simulation is needed.
func Capacity(q int, snrDB float64) (capacity, dispersion float64) {
	variance := 2 * symbolEnergy(q, snrDB) // of each log-likelihood, and the mean of the true one
	if variance > 400 {
		return 1, 0
	}
	deviation, logQ := math.Sqrt(variance), math.Log(float64(q))
	const step, reach = 0.25, 8.0
	// The Gaussian's nodes are a whole fraction of step apart, so one table serves all sums.
	fine := int(math.Ceil(2 * step / deviation))
	spacing := step / float64(fine)
	half := int(reach * deviation / spacing)
	weights := make([]float64, 2*half+1)
	for i := range weights {
		weights[i] = distuv.Normal{Sigma: deviation}.Prob(float64(i-half)*spacing) * spacing
	}
	const first = -4.0
	count := int((logQ + reach*deviation + 30) / step)
	// othersBelow is the chance that all wrong symbols, each with its Gumbel, stay under a level.
	levels := map[int]float64{}
	othersBelow := func(node int) float64 {
		if _, known := levels[node]; !known {
			above := 0.0
			for i, weight := range weights {
				above -= weight * math.Expm1(-math.Exp(float64(i-half-node)*spacing-first-variance))
			}
			levels[node] = math.Exp(float64(q-1) * math.Log1p(-min(above, 1)))
		}
		return levels[node]
	}
	var mean, square float64
	for k := range count {
		t, overtaken := first+float64(k)*step, 0.0
		for i, weight := range weights {
			overtaken += weight * (1 - othersBelow(k*fine+i-half))
		}
		excess := math.Exp(-math.Exp(-t)) * overtaken * step
		mean, square = mean+excess, square+2*(t-eulerGamma)*excess
	}
	return max(1-mean/logQ, 0), max(square-mean*mean, 0) / (logQ * logQ)
}

// NormalApproximation returns about the least frame error rate of any code
// with k of n symbols, at known timing and phase (6.4). k need not be whole.
func NormalApproximation(q, n int, k, snrDB float64) float64 {
	capacity, dispersion := Capacity(q, snrDB)
	return distuv.UnitNormal.CDF((k/float64(n) - capacity) / math.Sqrt(max(dispersion, 1e-300)/float64(n)))
}

// NormalApproximationSNR returns the SNR in dB at which that rate is reached, or NaN.
func NormalApproximationSNR(q, n int, k, frameErrorRate float64) float64 {
	return snrAt(q, frameErrorRate, func(snrDB float64) float64 { return NormalApproximation(q, n, k, snrDB) })
}

// snrAt finds where a falling probability meets the target, for Es/N0 from -25 to 35 dB.
func snrAt(q int, target float64, probability func(snrDB float64) float64) float64 {
	chipDB := 10 * math.Log10(float64(q))
	return crossing(-25-chipDB, 35-chipDB, 1e-4, target, probability)
}

// crossing bisects for where a falling function meets the target, and returns NaN if it does not.
func crossing(low, high, tolerance, target float64, falling func(float64) float64) float64 {
	first, last := low, high
	for high-low > tolerance {
		if middle := (low + high) / 2; falling(middle) > target {
			low = middle
		} else {
			high = middle
		}
	}
	if low == first || high == last {
		return math.NaN()
	}
	return (low + high) / 2
}
