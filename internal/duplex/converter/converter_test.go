package converter

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/linalg"
)

func gaussian(count int) []complex64 {
	samples := make([]complex64, count)
	channel.NewRandom(1, "input").AddNoise(samples, 1)
	return samples
}

func tone(amplitude float64) []complex64 {
	samples := make([]complex64, 8000)
	for n := range samples {
		fade := min(1, float64(min(n, len(samples)-1-n))/200) // a step would overshoot the full scale
		samples[n] = complex64(cmplx.Rect(amplitude*fade, 0.2345678*float64(n)))
	}
	return samples
}

// errorDB is the power of what the converter adds.
func errorDB(t *testing.T, config Config, in []complex64) float64 {
	c := New(config)
	out := c.Flush(c.Process(nil, in))
	if len(out) != len(in) {
		t.Fatalf("%d items became %d", len(in), len(out))
	}
	total := 0.0
	for n := range in {
		total += linalg.Power(complex128(out[n] - in[n]))
	}
	return 10 * math.Log10(total/float64(len(in)))
}

func TestMidRiseMatchesTheTableOfMax(t *testing.T) {
	for i, want := range []struct{ step, distortion float64 }{{1.596, 0.3634}, {0.9957, 0.1188}, {0.5860, 0.03744}, {0.3352, 0.01154}, {0.1881, 0.00349}} {
		bits := i + 1
		if step := math.Ldexp(2*gaussianLoading(bits), -bits); math.Abs(step/want.step-1) > 0.003 {
			t.Errorf("%d bits: the step is %g, want %g", bits, step, want.step)
		}
		if got := errorDB(t, Config{Architecture: MidRise, Bits: bits, Oversampling: 1}, gaussian(200000)); math.Abs(got-10*math.Log10(want.distortion)) > 0.2 {
			t.Errorf("%d bits: the distortion is %.2f dB, want %g", bits, got, want.distortion)
		}
	}
}

func TestNoiseFollowsTheClosedForms(t *testing.T) {
	const bits = 10
	floor := 10 * math.Log10(2*math.Pow(math.Ldexp(2, -bits), 2)/12)
	shaped := func(order, ratio float64) float64 {
		return 10 * math.Log10(math.Pow(math.Pi, 2*order)/(2*order+1)/math.Pow(ratio, 2*order+1))
	}
	for _, c := range []struct {
		config Config
		gain   float64
	}{
		{Config{Architecture: MidRise, Oversampling: 1}, 0},
		{Config{Architecture: SAR, Oversampling: 1}, 0},
		{Config{Architecture: Pipeline, Oversampling: 1}, 0},
		{Config{Architecture: MidRise, Oversampling: 5}, shaped(0, 5)},
		{Config{Architecture: SigmaDelta, Oversampling: 8, Order: 1}, shaped(1, 8)},
		{Config{Architecture: SigmaDelta, Oversampling: 8, Order: 2}, shaped(2, 8)},
	} {
		c.config.Bits, c.config.FullScale = bits, 1
		// The closed forms take a brick wall; the filter's edge is softer, which shaped noise notices.
		if got := errorDB(t, c.config, tone(0.9)); math.Abs(got-floor-c.gain) > 1 {
			t.Errorf("%+v: the noise is %.2f dB, want %.2f", c.config, got, floor+c.gain)
		}
	}
}

func TestMismatchCostsBits(t *testing.T) {
	for _, architecture := range []Architecture{SAR, Pipeline} {
		config := Config{Architecture: architecture, Bits: 14, Oversampling: 1, FullScale: 1}
		ideal := errorDB(t, config, tone(0.9))
		if config.Mismatch = 0.01; errorDB(t, config, tone(0.9)) < ideal+20 {
			t.Errorf("%s: a mismatch of 1%% costs under 20 dB", architecture)
		}
	}
}

func TestSigmaDeltaBeatsMidRiseAtEveryWidth(t *testing.T) {
	for _, bits := range []int{1, 2, 3, 4, 6, 12} {
		plain := errorDB(t, Config{Architecture: MidRise, Bits: bits, Oversampling: 8}, gaussian(4000))
		shaped := errorDB(t, Config{Architecture: SigmaDelta, Bits: bits, Oversampling: 8}, gaussian(4000))
		t.Logf("%d bits: %.1f dB, and %.1f shaped", bits, plain, shaped)
		if shaped > plain-3 {
			t.Errorf("%d bits: shaping gains under 3 dB", bits)
		}
	}
}

func TestSilenceAndBadSamplesStayFinite(t *testing.T) {
	for _, architecture := range Architectures {
		in := append(make([]complex64, 600), complex(float32(math.NaN()), 0), complex(math.MaxFloat32, 0), 1e29, 1)
		c := New(Config{Architecture: Architecture(architecture), Bits: 3, Oversampling: 4})
		out := c.Flush(c.Process(nil, in))
		if !linalg.IsFinite(linalg.Energy(linalg.Widen(out))) || out[100] != 0 || c.Unusable != 2 {
			t.Errorf("%s: %d unusable, silence became %v, and the end %v", architecture, c.Unusable, out[100], out[600:])
		}
	}
}
