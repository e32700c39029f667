package framesync

import (
	"math"
	"math/cmplx"

	"github.com/gr-undertone/undertone/internal/simd"
)

const (
	// toneReach bounds, in radians per symbol, how far off the fine search can leave the frequency.
	toneReach = 1.2
	// tonePadding is how many frequencies are tried in one main lobe's width.
	tonePadding = 8
)

// toneFinder fits a tone to one phasor for each symbol, under the over-modulation.
type toneFinder struct {
	overmod []float32
	// twiddles are made as the searches reach them.
	twiddles [][]simd.Twiddles
	phasors  []simd.Summary
	powers   []float32
}

func (t *toneFinder) toneStep() float64 { return 2 * math.Pi / float64(tonePadding*len(t.overmod)) }

// spectrum returns the powers of the phasors' sums, from bins steps below the guess to as many above.
func (t *toneFinder) spectrum(phasors []complex128, guess float64, bins int) []float32 {
	if t.phasors == nil {
		t.phasors = make([]simd.Summary, len(t.overmod))
	}
	turn, step := complex(1, 0), cmplx.Rect(1, -guess)
	for k, sign := range t.overmod {
		t.phasors[k].Phasor.Set(0, phasors[k]*turn*complex(float64(sign), 0))
		turn *= step
	}
	t.powers = append(t.powers[:0], make([]float32, 2*bins+1)...)
	var power [2][simd.SpectrumWidth]float32
	for first := 0; first <= bins; first += simd.SpectrumWidth {
		simd.PhasorSpectrum(&power, t.table(first/simd.SpectrumWidth), t.phasors, 0, 1, 0)
		for f := range min(simd.SpectrumWidth, bins+1-first) {
			t.powers[bins+first+f], t.powers[bins-first-f] = power[0][f], power[1][f]
		}
	}
	return t.powers
}

func (t *toneFinder) table(index int) []simd.Twiddles {
	if index == len(t.twiddles) {
		twiddles := make([]simd.Twiddles, len(t.overmod))
		for k := range twiddles {
			for f := range simd.SpectrumWidth {
				sin, cos := math.Sincos(t.toneStep() * float64((index*simd.SpectrumWidth+f)*k))
				twiddles[k].Cos[f], twiddles[k].Sin[f] = float32(cos), float32(sin)
			}
		}
		t.twiddles = append(t.twiddles, twiddles)
	}
	return t.twiddles[index]
}

// strongestTone returns the rotation, within reach of a guess, at which the
// phasors add up best, and their sum there (5.28).
func (t *toneFinder) strongestTone(phasors []complex128, guess, reach float64) (rotation float64, sum complex128) {
	middle := int(reach/t.toneStep()) + 1
	powers, top := t.spectrum(phasors, guess, middle), middle
	for bin := 1; bin < 2*middle; bin++ {
		if powers[bin] > powers[top] {
			top = bin
		}
	}
	between := float32(0)
	if bend := 2*powers[top] - powers[top-1] - powers[top+1]; bend > 0 {
		between = min(max((powers[top+1]-powers[top-1])/(2*bend), -1), 1)
	}
	rotation = guess + t.toneStep()*(float64(top-middle)+float64(between))
	turn, step := complex(1, 0), cmplx.Rect(1, -rotation)
	for k, sign := range t.overmod {
		sum += phasors[k] * turn * complex(float64(sign), 0)
		turn *= step
	}
	return rotation, sum
}

// eachTone visits the strongest tone in each main lobe's width within reach of a guess.
func (t *toneFinder) eachTone(phasors []complex128, guess, reach float64, visit func(rotation, phase float64)) {
	parts := max(math.Ceil(reach*float64(len(t.overmod))/math.Pi), 1)
	for part := range int(parts) {
		rotation, sum := t.strongestTone(phasors, guess+reach*((2*float64(part)+1)/parts-1), reach/parts)
		visit(rotation, cmplx.Phase(sum))
	}
}
