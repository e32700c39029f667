package framesync

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"github.com/gr-undertone/undertone/internal/linalg"
)

// findPhase searches within reach of the alignment's rotation, by the direct method (5.28) or the parametric one.
func (t *thesis) findPhase(a alignment, method Method, reach float64) alignment {
	t.decide()
	if method == PM {
		phase, rotation := t.fitPhaseLine(a.rotation, reach)
		a.rotation = rotation
		return t.withFirstPhase(a, phase)
	}
	peaks := make([]complex128, t.symbols)
	for k, d := range t.decisions {
		peaks[k] = d.peak
	}
	rotation, sum := t.strongestTone(peaks, a.rotation, reach)
	a.rotation = rotation
	return t.withFirstPhase(a, cmplx.Phase(sum))
}

// fitPhaseLine maximises (5.29): over the tones of the trusted symbols, and
// then by a greedy search over the first and the last symbol's phase.
func (t *thesis) fitPhaseLine(guess, reach float64) (phase, rotation float64) {
	if t.errors == nil {
		t.errors = newErrorModel(t.q)
	}
	wrong, last := t.errorProbabilities(), float64(t.symbols-1)
	phases, trusted := make([]float64, t.symbols), make([]complex128, t.symbols)
	for k, d := range t.decisions {
		phases[k] = cmplx.Phase(d.peak * complex(float64(t.profile.Overmod[k]), 0))
		trusted[k] = cmplx.Rect(1-wrong[k], cmplx.Phase(d.peak))
	}
	likelihood := func(ends [2]float64) (sum float64) {
		for k, d := range t.decisions {
			deviation := t.errors.deviation[t.errors.bin(d.reliability)]
			miss := math.Remainder(phases[k]-ends[0]-(ends[1]-ends[0])*float64(k)/last, 2*math.Pi) / deviation
			sum += math.Log((1-wrong[k])*math.Exp(-miss*miss/2)/(deviation*math.Sqrt(2*math.Pi)) + wrong[k]/(2*math.Pi)) // (5.27)
		}
		return sum
	}
	var ends [2]float64
	top := math.Inf(-1)
	t.eachTone(trusted, guess, reach, func(rotation, phase float64) {
		line := [2]float64{phase, phase + rotation*last}
		if score := likelihood(line); score > top {
			top, ends = score, line
		}
	})
	for step := math.Pi / 8; step > math.Pi/200; {
		from := ends
		for _, move := range [][2]float64{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
			next := [2]float64{from[0] + step*move[0], from[1] + step*move[1]}
			if score := likelihood(next); score > top {
				top, ends = score, next
			}
		}
		if ends == from {
			step /= 2
		}
	}
	return ends[0], (ends[1] - ends[0]) / last
}

// errorProbabilities combines each decision's reliability with what its checks
// say. This is Bayes' rule behind (5.30) to (5.34), for any degree.
func (t *thesis) errorProbabilities() []float64 {
	own := func(k int) float64 { return t.errors.wrong[t.errors.bin(t.decisions[k].reliability)] }
	// odds[k][v] is the weight of value v, where one that nothing points to has 1.
	odds := make([]map[uint8]float64, t.symbols)
	vote := func(k int, value uint8, wrong float64) {
		if _, voted := odds[k][value]; !voted {
			odds[k][value] = 1
		}
		odds[k][value] *= (1 - wrong) * float64(t.q-1) / wrong
	}
	for k, d := range t.decisions {
		odds[k] = map[uint8]float64{}
		vote(k, d.values[0], own(k))
	}
	t.eachMessage(func(row, column int, message uint8) {
		right := 1.0
		for _, edge := range t.profile.Code.Rows[row] {
			if edge.Column != column {
				right *= 1 - own(edge.Column)
			}
		}
		vote(column, message, min(max(1-right, 1e-6), 1-1/float64(t.q)))
	})
	wrong := make([]float64, t.symbols)
	for k, d := range t.decisions {
		others := float64(t.q - len(odds[k]))
		for value := range t.q {
			if uint8(value) != d.values[0] {
				others += odds[k][uint8(value)]
			}
		}
		wrong[k] = max(others/(others+odds[k][d.values[0]]), 1e-9)
	}
	return wrong
}

const reliabilityBins = 16

// errorModel gives, by reliability, the probability that a decision is wrong
// and the phase deviation of a right one. The thesis has them only as a figure,
// so they are simulated for orthogonal symbols at its SNR (-10 dB for q = 64).
type errorModel struct{ wrong, deviation [reliabilityBins]float64 }

func (*errorModel) bin(reliability float64) int {
	return min(max(int(reliability/0.7*reliabilityBins), 0), reliabilityBins-1)
}

func newErrorModel(q int) *errorModel {
	model, random := &errorModel{}, rand.New(rand.NewPCG(1, 2))
	amplitude := math.Sqrt(6.4 * math.Log(float64(q)) / math.Log(64))
	var wrong, right, squares [reliabilityBins]float64
	for range 50000 {
		sent := complex(amplitude+random.NormFloat64()/math.Sqrt2, random.NormFloat64()/math.Sqrt2)
		// The two largest of q-1 exponential powers, from the order statistics of uniforms.
		firstQuantile := math.Pow(random.Float64(), 1/float64(q-1))
		first := -math.Log1p(-firstQuantile)
		second := -math.Log1p(-firstQuantile * math.Pow(random.Float64(), 1/float64(q-2)))
		if power := linalg.Power(sent); power > first {
			bin := model.bin(1 - math.Sqrt(first/power))
			right[bin]++
			squares[bin] += cmplx.Phase(sent) * cmplx.Phase(sent)
		} else {
			wrong[model.bin(1-math.Sqrt(max(power, second)/first))]++
		}
	}
	for bin := range reliabilityBins {
		model.wrong[bin] = (wrong[bin] + 0.01) / (wrong[bin] + right[bin] + 1)
		model.deviation[bin] = math.Sqrt((squares[bin] + 0.04) / (right[bin] + 1))
	}
	return model
}
