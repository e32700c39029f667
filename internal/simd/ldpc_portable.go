package simd

import "math"

const signBit = 1 << 31

// These give 2^f as 1 + f*(a + f*(b + f*c)) and log2(1+f) as f*(a + f*(b + f*(c + f*d))), for f from 0 to 1.
// Both are exact at the ends, and within 2e-4 between.
var (
	ldpcExp2 = [3]float32{0.695502, 0.226270, 0.078228}
	ldpcLog2 = [4]float32{1.438072, -0.674767, 0.317000, -0.080305}
)

// oddsAgainst returns exp(-|llr|).
func oddsAgainst(llr float32) float32 {
	magnitude := min(math.Float32bits(llr)&^signBit, math.Float32bits(SumProductLimit))
	fixed := int32(math.Float32frombits(magnitude) * (-math.Log2E * Doubling))
	f := float32(fixed&(Doubling-1)) * (1.0 / Doubling)
	power := 1 + f*(ldpcExp2[0]+f*(ldpcExp2[1]+f*ldpcExp2[2]))
	return math.Float32frombits(math.Float32bits(power) + uint32(fixed&^(Doubling-1)))
}

// logOdds returns the natural logarithm of a positive number.
func logOdds(odds float32) float32 {
	fixed := int32(math.Float32bits(odds) - math.Float32bits(1))
	f := float32(fixed&(Doubling-1)) * (1.0 / Doubling)
	return math.Ln2 * (float32(fixed>>23) + f*(ldpcLog2[0]+f*(ldpcLog2[1]+f*(ldpcLog2[2]+f*ldpcLog2[3]))))
}

// gather puts what each bit tells each check in the scratch, check by check, and returns it.
func (l *Layers) gather(edges []ldpcEdge, replies []float32) []float32 {
	told := l.scratch[:l.size*len(edges)]
	for j, edge := range edges {
		for i, belief := range l.Beliefs[edge.read/4:][:l.size] {
			told[i*len(edges)+j] = belief - replies[i*len(edges)+j]
		}
	}
	return told
}

// scatter adds the new replies to what the bits told, and writes the columns.
func (l *Layers) scatter(edges []ldpcEdge, told, replies []float32) {
	for j, edge := range edges {
		column := l.Beliefs[edge.write/4:][:l.size]
		for i := range column {
			column[i] = told[i*len(edges)+j] + replies[i*len(edges)+j]
		}
		copy(l.Beliefs[int(edge.write/4)+l.size:], column)
	}
}

func withSign(magnitude float32, sign uint32) float32 {
	return math.Float32frombits(math.Float32bits(magnitude) ^ sign&signBit)
}

// sumProductPortable sums, for the bits before and after each one, the odds of
// an even and of an odd number of wrong signs. Every term is positive, so unlike
// a product of tanh this keeps its precision when the bits are nearly certain.
func (l *Layers) sumProductPortable(edges []ldpcEdge, replies []float32) {
	degree := len(edges)
	told := l.gather(edges, replies)
	work := l.scratch[len(told):]
	against, evenBefore, oddBefore := work[:degree], work[degree:][:degree], work[2*degree:][:degree]
	for i := range l.size {
		in, out := told[i*degree:][:degree], replies[i*degree:][:degree]
		var signs uint32
		var even, odd float32 = 1, 0
		for j, llr := range in {
			signs ^= math.Float32bits(llr)
			odds := oddsAgainst(llr)
			against[j], evenBefore[j], oddBefore[j] = odds, even, odd
			even, odd = even+odds*odd, odd+odds*even
		}
		even, odd = 1, 0
		for j := degree - 1; j >= 0; j-- {
			// The conversions forbid fusing, so that an erasure gives a ratio of exactly 1.
			ratio := (float32(even*evenBefore[j]) + float32(odd*oddBefore[j])) /
				(float32(even*oddBefore[j]) + float32(odd*evenBefore[j]))
			out[j] = withSign(logOdds(ratio), signs^math.Float32bits(in[j]))
			even, odd = even+against[j]*odd, odd+against[j]*even
		}
	}
	l.scatter(edges, told, replies)
}

func (l *Layers) minSumPortable(edges []ldpcEdge, replies []float32, scale, offset float32) {
	degree := len(edges)
	told := l.gather(edges, replies)
	for i := range l.size {
		in, out := told[i*degree:][:degree], replies[i*degree:][:degree]
		// Magnitudes are ordered as their bits are.
		signs, least, second := uint32(0), math.Float32bits(minSumLimit), math.Float32bits(minSumLimit)
		for _, llr := range in {
			signs ^= math.Float32bits(llr)
			magnitude := math.Float32bits(llr) &^ signBit
			least, second = min(least, magnitude), min(second, max(least, magnitude))
		}
		for j, llr := range in {
			others := least ^ second ^ min(math.Float32bits(llr)&^signBit, second)
			out[j] = withSign(max(0, scale*math.Float32frombits(others)-offset), signs^math.Float32bits(llr))
		}
	}
	l.scatter(edges, told, replies)
}

func (l *Layers) unsatisfiedPortable(edges []ldpcEdge) (count int) {
	for i := range l.size {
		var signs uint32
		for _, edge := range edges {
			signs ^= math.Float32bits(l.Beliefs[int(edge.rest/4)+i])
		}
		count += int(signs >> 31)
	}
	return count
}
