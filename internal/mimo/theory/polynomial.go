package theory

import (
	"math/big"
	"slices"
)

// polynomial holds whole coefficients by power. Most are zero, which is nil; the last is not.
type polynomial []*big.Int

// powers returns those that have a coefficient.
func (p polynomial) powers() (present []int) {
	for power, coefficient := range p {
		if coefficient != nil {
			present = append(present, power)
		}
	}
	return present
}

// addScaled adds scale·other, of which those powers are present.
func (p polynomial) addScaled(scale *big.Int, other polynomial, powers []int) {
	var product big.Int
	for _, power := range powers {
		if p[power] == nil {
			p[power] = new(big.Int)
		}
		if p[power].Add(p[power], product.Mul(scale, other[power])).Sign() == 0 {
			p[power] = nil
		}
	}
}

// crossDifference returns a·b - c².
func crossDifference(a, b, c polynomial) polynomial {
	result := make(polynomial, max(len(a)+len(b), 2*len(c)))
	ofB, ofC := b.powers(), c.powers()
	for _, power := range a.powers() {
		result[power:].addScaled(a[power], b, ofB)
	}
	for _, power := range ofC {
		result[power:].addScaled(new(big.Int).Neg(c[power]), c, ofC)
	}
	return result[:slices.Max(result.powers())+1]
}

// over divides by a factor of p, and uses p up.
func (p polynomial) over(factor polynomial) polynomial {
	top, powers := len(factor)-1, factor.powers()
	quotient := make(polynomial, len(p)-top)
	for power := len(quotient) - 1; power >= 0; power-- {
		if leading := p[power+top]; leading != nil {
			quotient[power] = new(big.Int).Quo(leading, factor[top])
			p[power:].addScaled(new(big.Int).Neg(quotient[power]), factor, powers)
		}
	}
	return quotient
}
