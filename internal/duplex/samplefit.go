package duplex

import (
	"cmp"
	"math/cmplx"

	"github.com/gr-undertone/undertone/internal/simd"
)

// Filter adapts weights w, one sample at a time, so that wᴴx predicts y.
type Filter interface {
	// Update returns the error of the weights as they were, then adapts them.
	// A sample that is not finite changes nothing.
	Update(x []complex128, y complex128) complex128
}

// sampleFit runs one of the per-sample filters on a model. It hands them the
// conjugates of the signals, which makes their weights the channel itself.
type sampleFit struct {
	config    *Config
	model     *model
	refPower  float64 // of the scaled references
	rls       *RLS
	lms       LMS
	regressor []complex128
}

// The thesis's settings, which suit up to thesisWeights weights. Larger models get
// a longer memory or a smaller step, for the same excess error.
const (
	thesisMemory         = 1000
	thesisStep           = 0.01
	thesisWeights        = 10
	thesisRegularization = 0.01
)

func newSampleFit(config *Config, m *model, refPower float64) *sampleFit {
	f := &sampleFit{config: config, model: m, refPower: refPower, regressor: make([]complex128, len(m.weights))}
	if config.Algorithm == SampleRLS {
		f.rls = NewRLS(m.weights, 1, thesisRegularization*refPower)
	}
	f.lms = LMS{Weights: m.weights, Normalized: config.Algorithm == SampleNLMS, Floor: thesisRegularization * refPower}
	return f
}

func (f *sampleFit) trust(float64)           {}
func (f *sampleFit) currentGain() complex128 { return 1 }

// tuned returns the filter, under the present settings.
func (f *sampleFit) tuned() Filter {
	size := max(float64(len(f.regressor))/thesisWeights, 1)
	switch {
	case f.rls != nil:
		f.rls.Forgetting = cmp.Or(f.config.Forgetting, 1-1/(thesisMemory*size))
		return f.rls
	case f.lms.Normalized:
		f.lms.Step = cmp.Or(f.config.Step, thesisStep*thesisWeights)
	default:
		f.lms.Step = cmp.Or(f.config.Step, thesisStep/size) / f.refPower
	}
	return &f.lms
}

func (f *sampleFit) cancel(heard, clean simd.Planar, frozen bool) {
	m, filter := f.model, f.tuned()
	for n := range blockLength {
		m.regressor(f.regressor, n)
		miss := cmplx.Conj(heard.At(n))
		if frozen || m.unusable[n] != 0 {
			miss -= simd.DotConj128(m.weights, f.regressor)
		} else {
			miss = filter.Update(f.regressor, miss)
		}
		clean.Re[n], clean.Im[n] = float32(real(miss)), float32(-imag(miss))
	}
	m.commit()
}
