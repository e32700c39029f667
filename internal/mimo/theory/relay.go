package theory

import "math"

// Hop is maximum-ratio transmission and combining over Rayleigh fading, beside one Rayleigh
// interferer. Its SINR is Signal·λ/(1+x), where x is exponential with the mean Interference.
type Hop struct {
	*Eigenvalue
	Signal, Interference float64
}

// NewHop takes the SNR and the residual INR as ratios, and the correlation ρ between the
// channels and their estimates (equation 3.12; with an INR of 0, 3.38).
func NewHop(txAntennas, rxAntennas int, snr, inr, correlation float64) Hop {
	known := correlation * correlation
	noise := 1 + (1-known)*(snr+inr)
	return Hop{LargestEigenvalue(txAntennas, rxAntennas), known * snr / noise, known * inr / noise}
}

// Outage returns the chance that the SINR is below a threshold.
func (h Hop) Outage(threshold float64) float64 {
	outage, _ := h.ratio(threshold/h.Signal, h.Interference)
	return outage
}

// Density returns that of the SINR.
func (h Hop) Density(sinr float64) float64 {
	if h.Signal == 0 {
		return 0
	}
	_, density := h.ratio(sinr/h.Signal, h.Interference)
	return density / h.Signal
}

// MeanSINR returns the mean of the ratio.
func (h Hop) MeanSINR() float64 {
	return h.Signal * h.Mean() * integrate(40, 0.25, func(x float64) float64 { return math.Exp(-x) / (1 + h.Interference*x) })
}

// integrate sums a smooth function with one hump from 0 up to where it is negligible, in even
// steps of the logarithm. The trapezoid rule converges faster there than any power of the step.
func integrate(negligible, step float64, f func(x float64) float64) (sum float64) {
	for x := negligible; x > 1e-40; x *= math.Exp(-step) {
		term := step * x * f(x)
		if sum += term; term < 1e-13*sum || sum == 0 && x < 1e-3 {
			break
		}
	}
	return sum
}

// SymbolErrors returns the mean error rate of M-PSK from the thesis's a·Q(√(2gγ)) (equations 3.29 and 3.44).
// Above BPSK that counts some errors twice.
func (h Hop) SymbolErrors(order int) float64 {
	return h.errors(math.Pi/float64(order), func(float64) float64 { return float64(min(order/2, 2)) / 2 })
}

// turnedPast returns the chance that noise turns a symbol further than that angle, either way (Craig's integral).
func (h Hop) turnedPast(angle float64) float64 {
	return h.errors(angle, func(u float64) float64 { return math.Erfc(-u/math.Tan(angle)) / 2 })
}

// ExactSymbolErrors returns the mean error rate of M-PSK over one hop, or over two with a decision between them.
func ExactSymbolErrors(order int, hops ...Hop) float64 {
	sector := 2 * math.Pi / float64(order)
	first := hops[0].turnedPast(sector / 2)
	if len(hops) == 1 {
		return first
	}
	second := hops[1].turnedPast(sector / 2)
	errors := EitherOutage(first, second)
	// Two errors undo each other if they are of the same size and go opposite ways.
	for size := 1; size < order/2; size++ {
		edge := sector * (float64(size) + 0.5)
		firstBeyond, secondBeyond := hops[0].turnedPast(edge), hops[1].turnedPast(edge)
		errors -= (first - firstBeyond) * (second - secondBeyond) / 2
		first, second = firstBeyond, secondBeyond
	}
	return errors - first*second
}

// errors integrates the outage against the slope of the error rate, at u² = gγ. The
// thesis's sums of Tricomi functions are this integral, taken term by term.
func (h Hop) errors(angle float64, weight func(u float64) float64) float64 {
	g := math.Pow(math.Sin(angle), 2)
	step := min(0.1, 0.35/math.Sqrt(float64(h.diversity)))
	return integrate(7+1.5*math.Sqrt(float64(h.diversity)), step, func(u float64) float64 {
		return 2 / math.SqrtPi * math.Exp(-u*u) * weight(u) * h.Outage(u*u/g)
	})
}

// EitherOutage is the end-to-end outage of two hops. Equation 3.45 subtracts the product twice.
func EitherOutage(first, second float64) float64 { return first + second - first*second }

// EitherError is the end-to-end error rate of equation 3.46. It is exact only for BPSK, where any two errors cancel.
func EitherError(first, second float64) float64 { return first + second - 2*first*second }
