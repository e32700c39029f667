package channel

import (
	"math"
	"slices"
	"sync"

	"github.com/gr-undertone/undertone/internal/simd"
)

// The interpolator is a sinc under a Kaiser window. Its error is under -75 dB up
// to 0.42 cycles per sample; nearer the edge of the band no short filter will do.
const (
	sincTaps   = 32
	sincPhases = 256
	kaiserBeta = 8
	// sincReach is how many items an interpolated one may need on each side of its instant.
	sincReach = sincTaps/2 + 1

	// The filter's positions have 32 bits of fraction. They are worked out anew at
	// fixed outputs, so that rounding neither adds up nor depends on the cuts.
	oneItem     = 1 << 32
	onePhase    = oneItem / sincPhases
	anchorItems = 1024
)

var sincFilter = sync.OnceValue(func() *simd.Polyphase {
	return simd.NewPolyphase(sincTaps, sincPhases, func(tap, phase int) float64 {
		t := float64(tap-sincTaps/2+1) - float64(phase)/sincPhases
		if t == 0 {
			return 1
		}
		edge := t / (sincTaps / 2)
		return math.Sin(math.Pi*t) / (math.Pi * t) * besselI0(kaiserBeta*math.Sqrt(1-edge*edge)) / besselI0(kaiserBeta)
	})
})

func besselI0(x float64) float64 {
	sum, term := 1.0, 1.0
	for k := 1.0; term > 1e-16*sum; k++ {
		term *= x * x / (4 * k * k)
		sum += term
	}
	return sum
}

// ray is one copy of the signal.
type ray struct {
	delay float64
	gain  complex64
}

// timing delays a signal, adds its echo and samples the sum with a wrong clock.
// Output item n is the input at the instant (n - delay) / (1 + clockError).
type timing struct {
	rays       []ray // the earliest first
	clockError float64
	reach      int64 // 0 where every instant is whole

	histories     [][]complex64 // one for each antenna
	oldest        int64         // the index of their first item
	read, written int64
	early, late   [anchorItems]complex64
}

func newTiming(rays []ray, clockError float64, width int) *timing {
	t := &timing{rays: rays, clockError: clockError, histories: make([][]complex64, width)}
	if clockError != 0 || slices.ContainsFunc(rays, func(r ray) bool { return r.delay != math.Floor(r.delay) }) {
		t.reach = sincReach
	}
	t.oldest = t.firstNeeded()
	t.appendZeros(-t.oldest)
	return t
}

func (t *timing) appendZeros(items int64) {
	for antenna, history := range t.histories {
		t.histories[antenna] = append(history, make([]complex64, items)...)
	}
}

// instant places an output in the input. Only the small lag is a float, so precision lasts.
func (t *timing) instant(output int64, delay float64) (whole int64, fraction float64) {
	lag := delay + (float64(output)-delay)*(t.clockError/(1+t.clockError))
	ceiling := math.Ceil(lag)
	return output - int64(ceiling), ceiling - lag
}

func (t *timing) firstNeeded() int64 {
	whole, _ := t.instant(t.written, t.rays[len(t.rays)-1].delay)
	return whole - t.reach
}

// outputIndex returns where an input item arrives.
func (t *timing) outputIndex(input int64, round func(float64) float64) int64 {
	return input + int64(round(float64(input)*t.clockError+t.rays[0].delay))
}

func (t *timing) process(dst, src []complex64) []complex64 {
	width := len(t.histories)
	items := len(src) / width
	t.appendZeros(int64(items))
	for antenna, history := range t.histories {
		fresh := history[len(history)-items:]
		for i := range fresh {
			fresh[i] = src[i*width+antenna]
		}
	}
	t.read += int64(items)
	return t.emit(dst, t.read-t.reach)
}

func (t *timing) flush(dst []complex64) []complex64 {
	t.appendZeros(t.reach)
	return t.emit(dst, t.read)
}

// emit appends the outputs whose instants lie before that input. An empty stream stays empty.
func (t *timing) emit(dst []complex64, before int64) []complex64 {
	width := len(t.histories)
	for end := t.outputIndex(before, math.Ceil); t.written < end && t.read > 0; {
		count := min(end-t.written, anchorItems-t.written%anchorItems)
		dst = append(dst, make([]complex64, int(count)*width)...)
		items := dst[len(dst)-int(count)*width:]
		for antenna, history := range t.histories {
			for _, r := range t.rays {
				for i, sample := range t.delayed(history, r.delay, count) {
					items[i*width+antenna] += times(sample, r.gain)
				}
			}
		}
		t.written += count
	}
	// Moving a long history for every few items would be quadratic.
	if spent := int(t.firstNeeded() - t.oldest); spent > len(t.histories[0])/2 {
		for antenna, history := range t.histories {
			t.histories[antenna] = history[:copy(history, history[spent:])]
		}
		t.oldest += int64(spent)
	}
	return dst
}

// delayed returns a ray's next samples, each between the filter's two nearest phases.
func (t *timing) delayed(history []complex64, delay float64, count int64) []complex64 {
	past := t.written % anchorItems
	whole, fraction := t.instant(t.written-past, delay)
	if t.reach == 0 {
		return history[whole+past-t.oldest:][:count]
	}
	step := int64(math.Round(oneItem / (1 + t.clockError)))
	position := (whole-t.oldest-sincTaps/2+1)*oneItem + int64(fraction*oneItem) + past*step
	early, late := t.early[:count], t.late[:count]
	sincFilter().Filter(early, history, uint64(position), uint64(step))
	sincFilter().Filter(late, history, uint64(position+onePhase), uint64(step))
	for i := range early {
		early[i] += scaled(late[i]-early[i], float32(position&(onePhase-1))/onePhase)
		position += step
	}
	return early
}
