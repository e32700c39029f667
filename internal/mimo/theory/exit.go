package theory

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// doubt is log2(1+e^-llr): what an LLR, signed to favour the true bit, leaves unknown of it.
func doubt(llr float64) float64 {
	return (max(-llr, 0) + math.Log1p(math.Exp(-math.Abs(llr)))) / math.Ln2
}

// GaussianInformation is what LLRs of that deviation, and a mean of half their variance, say of a bit (equation 5.43).
func GaussianInformation(deviation float64) float64 {
	const reach = 9
	return 1 - quad.Fixed(func(x float64) float64 {
		return math.Exp(-x*x/2) * doubt(deviation*(deviation/2+x))
	}, -reach, reach, 200, nil, 0)/math.Sqrt(2*math.Pi)
}

// GaussianDeviation is the inverse of GaussianInformation.
func GaussianDeviation(information float64) float64 {
	low, high := 0.0, 16.0
	for range 30 {
		if middle := (low + high) / 2; GaussianInformation(middle) < information {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// Information measures what LLRs say of each bit that was sent (equation 5.45).
func Information(llr []float32, bits []uint8) float64 {
	sum := 0.0
	for i, bit := range bits {
		sum += doubt(float64(llr[i]) * (1 - 2*float64(bit)))
	}
	return 1 - sum/float64(len(bits))
}
