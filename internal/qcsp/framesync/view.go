package framesync

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/gr-undertone/undertone/internal/qcsp/correlate"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/simd"
)

const (
	// Eight taps at 64 timings per sample interpolate to better than -45 dB.
	interpolationTaps   = 8
	interpolationPhases = 64
	// viewMargin is the silence around a candidate's samples, in symbols.
	viewMargin = 4
)

// view correlates all the symbols of a frame at once, one to a lane, at any
// time and carrier. For that it holds a candidate's samples folded into a
// table with a column per symbol period.
type view struct {
	q, symbols, rate int
	rollOff          float64
	planes           simd.Planar
	columns          int
	starts           []int32 // of each row, which go on into the next columns
	taps             [interpolationPhases][]float32

	// One of each per 16 symbols.
	sliders []*simd.Slider
	chips   [][]simd.ComplexRow
	soft    []simd.Summary
	silence []simd.ComplexRow
	oneChip [2 * simd.SlideStep]simd.ComplexRow // a step in and a step out, padded with zeros

	// The last correlation was of chips from origin on, turned back by
	// derotation, and the window has slid by slid chips since.
	origin, derotation float64
	slid               int
}

func newView(p *profile.Profile) *view {
	v := &view{q: len(p.PN), symbols: p.Code.N, rollOff: p.RollOff, silence: make([]simd.ComplexRow, len(p.PN))}
	for first := 0; first < v.symbols; first += simd.Lanes {
		v.sliders = append(v.sliders, simd.NewSlider(p.PN))
		v.chips = append(v.chips, make([]simd.ComplexRow, 2*v.q))
		v.soft = append(v.soft, simd.Summary{})
	}
	return v
}

func (v *view) load(samples []complex64, rate int) {
	if rate != v.rate {
		v.rate, v.taps = rate, [interpolationPhases][]float32{}
	}
	rows := v.q * rate
	used := (len(samples) + rows - 1) / rows
	// An odd number of cache lines in a row spreads the rows over the cache.
	v.columns = (max(used, v.symbols)+2*viewMargin+2*simd.Lanes)/simd.Lanes*simd.Lanes | simd.Lanes
	size := rows * v.columns
	v.planes = simd.Planar{Re: slices.Grow(v.planes.Re[:0], size)[:size], Im: slices.Grow(v.planes.Im[:0], size)[:size]}
	for row := range rows {
		re, im := v.planes.Re[row*v.columns:][:v.columns], v.planes.Im[row*v.columns:][:v.columns]
		column := viewMargin
		for i := row; i < len(samples); i, column = i+rows, column+1 {
			re[column], im[column] = real(samples[i]), imag(samples[i])
		}
		for _, plane := range [2][]float32{re, im} {
			clear(plane[:viewMargin])
			clear(plane[column:])
		}
	}
	v.starts = v.starts[:0]
	for column := 0; len(v.starts) < 3*rows+interpolationTaps; column++ {
		for row := range rows {
			v.starts = append(v.starts, int32(row*v.columns+column))
		}
	}
}

// interpolator returns the first sample and the weights for a time in chips.
func (v *view) interpolator(time float64) (first int, taps []float32) {
	count, before, ticks := 1, 0, int(math.Round(time))*interpolationPhases
	if v.rate > 1 {
		count, before, ticks = interpolationTaps, interpolationTaps/2-1, int(math.Round(time*float64(v.rate)*interpolationPhases))
	}
	phase := ticks & (interpolationPhases - 1)
	if v.taps[phase] == nil {
		for _, weight := range correlate.Interpolator(count, v.rate, float64(before)+float64(phase)/interpolationPhases, v.rollOff) {
			v.taps[phase] = append(v.taps[phase], float32(weight*correlate.ChipScale(v.q)))
		}
	}
	return (ticks-phase)/interpolationPhases - before, v.taps[phase]
}

// correlate takes a frame that starts at that time, and spare chips more of each
// symbol for slide. Beyond the candidate's margins, it sees silence.
func (v *view) correlate(time, rotation float64, spare int) {
	v.origin, v.derotation, v.slid = time, rotation, 0
	first, taps := v.interpolator(time)
	rows := v.q * v.rate
	first += viewMargin * rows
	column := int(math.Floor(float64(first) / float64(rows)))
	starts := v.starts[first-column*rows:]
	step := cmplx.Rect(1, -rotation/float64(v.q))
	var rotor simd.Rotor
	for group, slider := range v.sliders {
		chips, at := v.chips[group][:v.q+spare], column+group*simd.Lanes
		if at < 0 || at+simd.Lanes+viewMargin > v.columns {
			clear(chips)
		} else {
			for lane := range simd.Lanes {
				rotor.Phase.Set(lane, 1)
				rotor.Step.Set(lane, step)
			}
			planes := simd.Planar{Re: v.planes.Re[at:], Im: v.planes.Im[at:]}
			simd.Gather(chips, planes, starts, (rows-1)*v.columns+viewMargin, v.rate, taps, &rotor)
		}
		slider.Reset()
		slider.Slide(chips[:v.q], v.silence, nil)
	}
}

// summarise sets the soft phasors and scores of the current correlations.
func (v *view) summarise() {
	for group, slider := range v.sliders {
		slider.Slide(v.silence[:simd.SlideStep], v.silence, v.soft[group:])
		slider.Rewind(simd.SlideStep)
	}
}

// slide moves the frame one chip later.
func (v *view) slide() {
	enter, leave := v.oneChip[:simd.SlideStep], v.oneChip[simd.SlideStep:]
	for group, slider := range v.sliders {
		enter[0], leave[0] = v.chips[group][v.q+v.slid], v.chips[group][v.slid]
		slider.Slide(enter, leave, nil)
		slider.Rewind(simd.SlideStep - 1)
	}
	v.slid++
}

// correlation returns that of one symbol with the sequence rotated right by shift.
func (v *view) correlation(symbol, shift int) complex128 {
	return v.sliders[symbol/simd.Lanes].Sums[(shift+v.slid)&(v.q-1)].At(symbol % simd.Lanes)
}

// softPhasor returns a symbol's soft phasor and score, as summarise left them.
func (v *view) softPhasor(symbol int) (phasor complex128, score float64) {
	summary := &v.soft[symbol/simd.Lanes]
	return summary.Phasor.At(symbol % simd.Lanes), float64(summary.Score[symbol%simd.Lanes])
}

// energies sets each symbol's energy, in the scale of the chips.
func (v *view) energies(dst []float64) {
	for group, chips := range v.chips {
		var sum simd.Row
		for i := range v.q {
			chip := &chips[v.slid+i]
			for lane := range simd.Lanes {
				sum[lane] += chip.Re[lane]*chip.Re[lane] + chip.Im[lane]*chip.Im[lane]
			}
		}
		for lane := range min(simd.Lanes, v.symbols-group*simd.Lanes) {
			dst[group*simd.Lanes+lane] = float64(sum[lane])
		}
	}
}

// alignment is a hypothesis about where a frame lies.
type alignment struct {
	// time is the start in chips, rotation is in radians per symbol, and phase is the carrier's in mid-frame.
	time, rotation, phase float64
	score                 float64
}

// moved returns the same carrier under a frame that starts that many chips later.
func (v *view) moved(a alignment, chips float64) alignment {
	a.time += chips
	a.phase += a.rotation * chips / float64(v.q)
	return a
}

// firstPhase returns the phase that an alignment predicts for the first symbol's correlation.
func (v *view) firstPhase(a alignment) float64 {
	return a.phase + a.rotation*((v.origin-a.time)/float64(v.q)-float64(v.symbols)/2) + (a.rotation-v.derotation)/2
}

// withFirstPhase is the inverse of firstPhase.
func (v *view) withFirstPhase(a alignment, phase float64) alignment {
	a.phase += phase - v.firstPhase(a)
	return a
}

// eachChip correlates at every whole chip within reach of an alignment, and visits each.
func (v *view) eachChip(around alignment, reach int, visit func(alignment)) {
	reach = min(max(reach, simd.SlideStep), v.q/2) // in short symbols too, as far as the detector's grid may be off
	v.correlate(around.time-float64(reach), around.rotation, 2*reach)
	for offset := -reach; offset <= reach; offset++ {
		if offset > -reach {
			v.slide()
		}
		visit(v.moved(around, float64(offset)))
	}
}
