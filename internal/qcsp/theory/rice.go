package theory

import "math"

// Magnitudes are in deviations of one correlation's noise, on a grid of gridStep.
const (
	gridStep = 0.05
	// riceReach is how far from its centre a magnitude gets, but for a chance of 1e-35.
	riceReach = 9
)

// scaledBessel returns exp(-x) I0(x).
func scaledBessel(x float64) float64 {
	sum, term := 1.0, 1.0
	if x > 16 {
		for k := 1.0; k < 12; k++ {
			term *= (2*k - 1) * (2*k - 1) / (8 * k * x)
			sum += term
		}
		return sum / math.Sqrt(2*math.Pi*x)
	}
	for k := 1.0; term > 1e-16*sum; k++ {
		term *= x * x / (4 * k * k)
		sum += term
	}
	return sum * math.Exp(-x)
}

// riceDensity is that of the magnitude of a value in complex noise of unit variance (4.19).
func riceDensity(centre, x float64) float64 {
	return 2 * x * math.Exp(-(x-centre)*(x-centre)) * scaledBessel(2*x*centre)
}

// rice tabulates one magnitude, in the form in which a maximum of several adds up.
type rice struct {
	// logBelow is the log of the distribution, and hazard the density over the distribution.
	logBelow, hazard []float64
}

func newRice(centre float64, points int) *rice {
	r := &rice{make([]float64, points), make([]float64, points)}
	below, node := 0.0, gridStep/2*math.Sqrt(0.6) // of Gauss's three-point rule
	for i := range points {
		x := float64(i) * gridStep
		if x > centre+riceReach {
			break
		}
		if middle := x - gridStep/2; i > 0 && x > centre-riceReach {
			below += gridStep / 18 * (5*riceDensity(centre, middle-node) + 8*riceDensity(centre, middle) + 5*riceDensity(centre, middle+node))
		}
		if r.logBelow[i] = math.Log(min(below, 1)); below > 0 {
			r.hazard[i] = riceDensity(centre, x) / below
		}
	}
	return r
}

// SymbolErrorRate is that of deciding for the largest of q orthogonal correlations, whatever its phase.
func SymbolErrorRate(q int, snrDB float64) (rate float64) {
	centre := math.Sqrt(symbolEnergy(q, snrDB))
	for x := gridStep / 2; x < centre+riceReach; x += gridStep {
		rate -= gridStep * riceDensity(centre, x) * math.Expm1(float64(q-1)*math.Log1p(-math.Exp(-x*x)))
	}
	return rate
}

// PreambleMiss is the chance that one correlation with a known preamble of that
// many chips, at known time and carrier, stays under the threshold for falseAlarm.
func PreambleMiss(chips int, snrDB, falseAlarm float64) (miss float64) {
	const steps = 2000
	centre, step := math.Sqrt(symbolEnergy(chips, snrDB)), math.Sqrt(-math.Log(falseAlarm))/steps
	for i := range steps {
		miss += step * riceDensity(centre, (float64(i)+0.5)*step)
	}
	return miss
}
