package duplex

import (
	"bytes"
	"math"
	"math/cmplx"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

const (
	// gainStep is the number of samples that are cancelled with one gain.
	gainStep = 32
	// The filters expect the gain's variance to grow by fastestDrift a step, by a tenth of that, and so on.
	gainFilters  = 10
	fastestDrift = 1e-4
	// scoreFading, per block, is how the filters' past errors lose their weight.
	scoreFading = 1 - 1.0/64
	// worstScore bounds what one step counts against a filter, so that a jump is forgotten.
	worstScore = 50
)

// gainTracker follows one complex gain on the predicted echo: drift and phase noise.
//
// It is a bank of Kalman filters for a random walk, from fast to still. The
// amplitude and the phase each take the average of the filters, weighted by the
// likelihood of their predictions. So it is as slow as the radio allows, which
// is what keeps it from eating a wanted signal.
type gainTracker struct {
	value   complex128
	noise   float64
	filters [gainFilters]gainFilter
}

type gainFilter struct {
	drift, variance float64
	// A filter is scored on the estimate that it had one step earlier. Otherwise a
	// narrow-band wanted signal, which is alike in neighbouring steps, would reward the fast ones.
	estimate, earlier complex128
	// The real parts are for the amplitude, the imaginary ones for the phase.
	score, share complex128
}

func newGainTracker() *gainTracker {
	t := &gainTracker{value: 1}
	for k := range t.filters {
		t.filters[k] = gainFilter{drift: fastestDrift * math.Pow(0.1, float64(k)), estimate: 1, earlier: 1}
	}
	t.filters[gainFilters-1].share = 1 + 1i
	return t
}

// cancel subtracts the echo and DC from a block, each step with the gain learned before it.
func (t *gainTracker) cancel(clean, heard, echo simd.Planar, m *model, leastNoise float64) {
	dc := complex64(m.dc())
	for start := 0; start < blockLength; start += gainStep {
		end := start + gainStep
		used := complex64(t.value)
		sums := simd.SubtractPlanar(clean.Slice(start, end), heard.From(start), echo.From(start), used, dc)
		if sums.Echo > 0 && sums.Echo+sums.Residual < math.MaxFloat32 && bytes.IndexByte(m.unusable[start:end], 1) < 0 {
			offset := linalg.Scale(sums.Cross, 1/sums.Echo)
			noise := max((sums.Residual-linalg.Power(offset)*sums.Echo)/(gainStep-1), sums.Residual*1e-8, leastNoise)
			t.noise += (noise - t.noise) / 8
			t.update(complex128(used)+offset, sums.Echo/max(noise, t.noise))
		}
	}
	t.weigh()
}

// update takes a measurement of the gain, whose variance is 1/precision.
func (t *gainTracker) update(measured complex128, precision float64) {
	var value complex128
	for k := range t.filters {
		f := &t.filters[k]
		miss := measured - f.earlier
		f.score += complex(capped(precision*real(miss)*real(miss)), capped(precision*imag(miss)*imag(miss)))
		f.variance += f.drift
		f.variance /= 1 + f.variance*precision
		f.earlier = f.estimate
		f.estimate += linalg.Scale(measured-f.estimate, f.variance*precision)
		value += complex(real(f.share)*real(f.estimate), imag(f.share)*imag(f.estimate))
	}
	t.value = value
}

// capped grows ever more slowly beyond worstScore, so that filters that all miss are still ranked.
func capped(score float64) float64 {
	if score < worstScore {
		return score
	}
	return worstScore * (1 + math.Log(score/worstScore))
}

// weigh turns the scores, which are negative log-likelihoods, into shares.
func (t *gainTracker) weigh() {
	bestAmplitude, bestPhase := math.Inf(1), math.Inf(1)
	for k := range t.filters {
		score := t.filters[k].score
		bestAmplitude, bestPhase = min(bestAmplitude, real(score)), min(bestPhase, imag(score))
	}
	var total complex128
	for k := range t.filters {
		f := &t.filters[k]
		f.share = complex(likelihood(real(f.score)-bestAmplitude), likelihood(imag(f.score)-bestPhase))
		f.score = linalg.Scale(f.score-complex(bestAmplitude, bestPhase), scoreFading)
		total += f.share
	}
	for k := range t.filters {
		f := &t.filters[k]
		f.share = complex(real(f.share)/real(total), imag(f.share)/imag(total))
	}
}

// likelihood is (1-x/8)^8, which is near exp(-x), cheaper, and zero for a filter that is far behind.
func likelihood(excess float64) float64 {
	root := max(1-excess/8, 0)
	root *= root
	root *= root
	return root * root
}

// rebase makes the present gain 1, once the weights have taken it over.
func (t *gainTracker) rebase() {
	// A gain near zero means that the echo has gone; dividing by it would blow the filters up.
	inverse := cmplx.Conj(t.value) / complex(max(linalg.Power(t.value), 0.25), 0)
	for k := range t.filters {
		f := &t.filters[k]
		f.estimate, f.earlier = 1+(f.estimate-t.value)*inverse, 1+(f.earlier-t.value)*inverse
	}
	t.value = 1
}
