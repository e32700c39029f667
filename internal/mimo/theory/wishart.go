// Package theory holds the closed forms and bounds of Ahmed's thesis, "Self-interference
// Cancellation for Full-duplex MIMO Transceivers". Equation numbers are the thesis's.
package theory

import (
	"math"
	"math/big"
	"sync"
)

// MaxPaths bounds the product of a channel's two antenna counts, which sets the number of exact terms.
const MaxPaths = 256

// Eigenvalue is the distribution of the largest eigenvalue of HᴴH, for H of independent CN(0,1) entries.
// Its CDF is the sum of terms[k][r]·x^r·e^(-kx). The terms are huge and cancel, so they are summed in long floats.
type Eigenvalue struct {
	terms     [][]*big.Float
	diversity int
	precision uint
}

var eigenvalues sync.Map

// LargestEigenvalue derives the terms exactly, from Khatri's determinant of incomplete gamma functions.
func LargestEigenvalue(txAntennas, rxAntennas int) *Eigenvalue {
	m, n := min(txAntennas, rxAntennas), max(txAntennas, rxAntennas)
	once, _ := eigenvalues.LoadOrStore([2]int{m, n}, sync.OnceValue(func() *Eigenvalue { return derive(m, n) }))
	return once.(func() *Eigenvalue)()
}

func derive(m, n int) *Eigenvalue {
	// e^-x is written as x^stride, which is higher than any true power of x.
	stride := (m+n)*(m+n)/4 + 1
	// The matrix is Hankel, so Dodgson's condensation needs only one row of minors of each size.
	var smaller, minors []polynomial
	for order := n - m; order <= n+m-2; order++ {
		smaller, minors = append(smaller, polynomial{big.NewInt(1)}), append(minors, incompleteGamma(order, stride))
	}
	for len(minors) > 1 {
		larger := make([]polynomial, len(minors)-2)
		for i := range larger {
			larger[i] = crossDifference(minors[i], minors[i+2], minors[i+1]).over(smaller[i+2])
		}
		smaller, minors = minors, larger
	}
	e := &Eigenvalue{terms: make([][]*big.Float, m+1), diversity: m * n, precision: uint(min(256+32*m*n, 1400))}
	atInfinity := new(big.Float).SetInt(minors[0][0])
	for power, coefficient := range minors[0] {
		if k := power / stride; coefficient != nil {
			for len(e.terms[k]) < power%stride {
				e.terms[k] = append(e.terms[k], e.number(0))
			}
			e.terms[k] = append(e.terms[k], e.number(0).Quo(new(big.Float).SetInt(coefficient), atInfinity))
		}
	}
	return e
}

// incompleteGamma is the integral of t^order·e^-t from 0 to x.
func incompleteGamma(order, stride int) polynomial {
	p := make(polynomial, stride+order+1)
	p[0] = new(big.Int).MulRange(1, int64(order))
	for r := range order + 1 {
		p[stride+r] = new(big.Int).MulRange(int64(r+1), int64(order))
		p[stride+r].Neg(p[stride+r])
	}
	return p
}

func (e *Eigenvalue) number(value float64) *big.Float {
	return new(big.Float).SetPrec(e.precision).SetFloat64(value)
}

// decay returns e^-x, by a series at a small fraction of x and then squaring.
func (e *Eigenvalue) decay(x float64) *big.Float {
	halvings := max(math.Ilogb(x), 0) + 24
	step, term, sum := e.number(-math.Ldexp(x, -halvings)), e.number(1), e.number(1)
	for order := 1; order <= int(e.precision)/23+1; order++ {
		sum.Add(sum, term.Quo(term.Mul(term, step), big.NewFloat(float64(order))))
	}
	for range halvings {
		sum.Mul(sum, sum)
	}
	return sum
}

// Coefficient returns c_kl of equation 3.17: the weight of the gamma density of shape l+1 and rate k.
func (e *Eigenvalue) Coefficient(k, l int) float64 {
	sum := e.number(0)
	for r := l; r <= l+1 && r < len(e.terms[k]); r++ {
		// What survives of each gamma density is a tail sum of these, so c_kl is a difference of two.
		part := e.number(0).Mul(e.terms[k][r], factorialOver(r, k, e.precision))
		if r == l {
			part.Neg(part)
		}
		sum.Add(sum, part)
	}
	coefficient, _ := sum.Float64()
	return coefficient
}

// factorialOver returns r!/k^r.
func factorialOver(r, k int, precision uint) *big.Float {
	power := new(big.Int).Exp(big.NewInt(int64(k)), big.NewInt(int64(r)), nil)
	return new(big.Float).SetPrec(precision).Quo(new(big.Float).SetInt(new(big.Int).MulRange(1, int64(r))), new(big.Float).SetInt(power))
}

// Mean returns the mean gain of maximum-ratio transmission and combining.
func (e *Eigenvalue) Mean() float64 {
	sum := e.number(0)
	for k := 1; k < len(e.terms); k++ {
		for r, term := range e.terms[k] {
			part := factorialOver(r, k, e.precision)
			sum.Sub(sum, part.Quo(part.Mul(part, term), big.NewFloat(float64(k))))
		}
	}
	mean, _ := sum.Float64()
	return mean
}

// ratio returns the CDF at t of the eigenvalue over 1+x, where x is exponential
// with that mean, and its density there (equations 3.22 and 3.19; with a mean of 0, 3.40 and 3.39).
func (e *Eigenvalue) ratio(t, interference float64) (cdf, density float64) {
	// The eigenvalue is far below this, and e^-t would leave the range of a long float.
	if t > 1e5 {
		return 1, 0
	}
	below, slope, decay, decayed := e.number(1), e.number(0), e.decay(t), e.number(1)
	at, mean, part := big.NewFloat(t), big.NewFloat(interference), e.number(0)
	for k := 1; k < len(e.terms); k++ {
		// moment is t^r·E[(1+x)^r·e^(-kt(1+x))]. Integrating by parts gives each from the last.
		rate, share := big.NewFloat(float64(k)), e.number(0).Mul(at, mean)
		divisor := e.number(0).Mul(share, rate)
		divisor.Add(divisor, big.NewFloat(1))
		share.Quo(share, divisor)
		plain := e.number(0).Quo(decayed.Mul(decayed, decay), divisor)
		moment, next := e.number(0).Set(plain), e.number(0)
		for r, term := range e.terms[k] {
			next.Mul(next.Mul(moment, share), big.NewFloat(float64(r+1)))
			next.Add(next, plain.Mul(plain, at))
			below.Add(below, part.Mul(term, moment))
			slope.Add(slope, part.Mul(part, big.NewFloat(float64(r))))
			slope.Sub(slope, part.Mul(part.Mul(term, next), rate))
			moment, next = next, moment
		}
	}
	cdf, _ = below.Float64()
	density, _ = slope.Float64()
	// What rounding leaves of the cancellation is far below this.
	if cdf < math.Ldexp(1, 200-int(e.precision)) {
		return 0, 0
	}
	return min(cdf, 1), max(density/t, 0)
}
