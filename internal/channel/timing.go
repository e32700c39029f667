package channel

import (
	"math"
	"slices"
	"sync"
)

// The interpolator is a sinc under a Kaiser window. Its error is under -75 dB up
// to 0.42 cycles per sample; nearer the edge of the band no short filter will do.
const (
	sincTaps   = 32
	sincPhases = 256
	kaiserBeta = 8
	// lookAhead is how many items past its instant an interpolated one needs.
	lookAhead = sincTaps / 2
)

var sincTable = sync.OnceValue(func() *[sincPhases + 2][sincTaps]float32 {
	table := new([sincPhases + 2][sincTaps]float32)
	for phase := range table {
		for tap := range sincTaps {
			t := float64(tap-lookAhead+1) - float64(phase)/sincPhases
			weight := besselI0(kaiserBeta*math.Sqrt(max(1-t*t/(lookAhead*lookAhead), 0))) / besselI0(kaiserBeta)
			if t != 0 {
				weight *= math.Sin(math.Pi*t) / (math.Pi * t)
			}
			table[phase][tap] = float32(weight)
		}
	}
	return table
})

func besselI0(x float64) float64 {
	sum, term := 1.0, 1.0
	for k := 1.0; term > 1e-16*sum; k++ {
		term *= x * x / (4 * k * k)
		sum += term
	}
	return sum
}

// ray is one copy of the signal, with the filter for the fraction that it last needed.
type ray struct {
	delay    float64
	gain     complex64
	fraction float64
	taps     [sincTaps]float32
}

// timing delays a signal, adds its echo and samples the sum with a wrong clock.
// Output item n is the input at the instant (n - delay) / (1 + clockError).
type timing struct {
	rays       []ray // the earliest first
	clockError float64
	width      int
	ahead      int64

	history       []complex64
	oldest        int64 // the index of the first item in history
	read, written int64
}

func newTiming(rays []ray, clockError float64, width int) *timing {
	t := &timing{rays: rays, clockError: clockError, width: width}
	for _, r := range rays {
		if clockError != 0 || r.delay != math.Floor(r.delay) {
			t.ahead = lookAhead
		}
	}
	t.oldest = t.firstNeeded()
	t.history = make([]complex64, -t.oldest*int64(width))
	return t
}

// instant places the next output in the input. Only the small lag is a float, so precision lasts.
func (t *timing) instant(delay float64) (whole int64, fraction float64) {
	lag := delay + (float64(t.written)-delay)*(t.clockError/(1+t.clockError))
	ceiling := math.Ceil(lag)
	return t.written - int64(ceiling), ceiling - lag
}

func (t *timing) firstNeeded() int64 {
	whole, _ := t.instant(t.rays[len(t.rays)-1].delay)
	return whole - t.ahead
}

func (t *timing) outputIndex(input int64) float64 {
	return float64(input) + float64(input)*t.clockError + t.rays[0].delay
}

func (t *timing) process(dst, src []complex64) []complex64 {
	t.history = append(t.history, src...)
	t.read += int64(len(src) / t.width)
	return t.emit(dst, math.MaxInt64)
}

// flush emits the items up to where the input's end falls.
func (t *timing) flush(dst []complex64) []complex64 {
	if t.read == 0 {
		return dst
	}
	t.history = append(t.history, make([]complex64, int(t.ahead)*t.width)...)
	return t.emit(dst, int64(math.Ceil(t.outputIndex(t.read))))
}

func (t *timing) emit(dst []complex64, end int64) []complex64 {
	available := t.oldest + int64(len(t.history)/t.width)
	for ; t.written < end; t.written++ {
		whole, fraction := t.instant(t.rays[0].delay)
		if whole+t.ahead >= available {
			break
		}
		dst = append(dst, make([]complex64, t.width)...)
		for i := range t.rays {
			if i > 0 {
				whole, fraction = t.instant(t.rays[i].delay)
			}
			t.rays[i].addTo(dst[len(dst)-t.width:], t.history, int(whole-t.oldest), fraction)
		}
	}
	// Moving a long history for every few items would be quadratic.
	if spent := int(min(t.firstNeeded(), available)-t.oldest) * t.width; spent > len(t.history)/2 {
		t.history = slices.Delete(t.history, 0, spent)
		t.oldest += int64(spent / t.width)
	}
	return dst
}

func (r *ray) addTo(item, history []complex64, whole int, fraction float64) {
	width := len(item)
	if fraction != 0 && fraction != r.fraction {
		r.setFraction(fraction)
	}
	for antenna := range item {
		value := history[whole*width+antenna]
		if fraction != 0 {
			value = r.interpolate(history[(whole-lookAhead+1)*width+antenna:], width)
		}
		item[antenna] += times(value, r.gain)
	}
}

func (r *ray) setFraction(fraction float64) {
	phase := int(fraction * sincPhases)
	share, table := float32(fraction*sincPhases-float64(phase)), sincTable()
	before, after := &table[phase], &table[phase+1]
	for i := range r.taps {
		r.taps[i] = before[i] + share*(after[i]-before[i])
	}
	r.fraction = fraction
}

func (r *ray) interpolate(samples []complex64, stride int) complex64 {
	var even, odd complex64
	for i := 0; i < sincTaps; i += 2 {
		even += scaled(samples[i*stride], r.taps[i])
		odd += scaled(samples[(i+1)*stride], r.taps[i+1])
	}
	return even + odd
}
