package duplex

import (
	"fmt"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

// fit adapts a model's weights.
type fit interface {
	// cancel cleans the block that the model has loaded, each sample before it learns from it.
	cancel(heard, clean simd.Planar, frozen bool)
	// trust says that the weights are fitted already, and left that much residual power.
	trust(noise float64)
	// currentGain is a factor on the echo that the weights do not hold yet.
	currentGain() complex128
}

// estimate is a model, the fit that adapts it, and how well that is going.
type estimate struct {
	*model
	fit fit
	// latest is the last block that could be judged, and level the residual power that is usual.
	latest powers
	level  float64
}

// powers are those of a block's input, about its mean, and of its output.
type powers struct {
	position  int
	in, out   float64
	overdrive bool // the reference is much louder than the model was made for
}

// cancels reports whether the output is at least 1 dB below the input.
func (p powers) cancels() bool { return p.out < 0.8*p.in }

// antenna cancels the echo of every reference in one receive antenna.
type antenna struct {
	config     *Config
	lane       int
	ref, heard *tape
	current    *estimate // nil until an echo is found
	watch      watch
	// block holds the input that was loaded last, and clean what became of it.
	block, clean simd.Planar
}

func newAntenna(config *Config, lane int, ref, heard *tape) *antenna {
	a := &antenna{config: config, lane: lane, ref: ref, heard: heard, block: simd.NewPlanar(blockLength), clean: simd.NewPlanar(blockLength)}
	a.watch.suspect(0, blockLength)
	return a
}

func (a *antenna) logf(format string, args ...any) {
	if a.config.Antennas > 1 {
		format = fmt.Sprintf("antenna %d: %s", a.lane+1, format)
	}
	a.config.Logf(format, args...)
}

// lookAhead is how far past the block at a position the reference must be known.
func (a *antenna) lookAhead(position int) int {
	ahead := 0
	if a.current != nil {
		ahead = a.current.lookAhead()
	}
	if a.watch.isDue(position) || a.startsBlind() {
		ahead = max(ahead, a.config.longestLookAhead(a.current))
	}
	return ahead
}

// process cleans the block at a position. Everything that shapes a sample's
// output was decided from the input before that sample.
func (a *antenna) process(position int) {
	a.review(position)
	if a.current == nil {
		a.heard.read(a.block, a.lane, span{position, position + blockLength}, 1)
		a.clean.Copy(a.block)
		a.watchInput(position)
	} else if a.step(a.current, position, a.config.Frozen) {
		a.watchResidual(position)
	}
}

// load reads the block at a position into the antenna and the model.
func (a *antenna) load(m *model, position int) {
	a.heard.read(a.block, a.lane, span{position, position + blockLength}, 1)
	m.load(a.ref, a.heard, position)
}

// mostLimited is the number of a block's samples that may exceed envelopeLimit by chance.
const mostLimited = 8

// step runs an estimate on one block, and reports whether the block says how good it is.
func (a *antenna) step(e *estimate, position int, frozen bool) bool {
	a.load(e.model, position)
	e.fit.cancel(a.block, a.clean, frozen)
	var sum complex128
	var count, in, out float64
	for run := range e.usableRuns {
		runSum, heard := momentsOf(a.block, run)
		_, left := momentsOf(a.clean, run)
		sum, count, in, out = sum+runSum, count+float64(run.length()), in+heard, out+left
	}
	if e.silent || count < blockLength/4 {
		return false
	}
	e.latest = powers{position, (in - linalg.Power(sum)/count) / count, out / count, e.limited > mostLimited}
	e.level = followLevel(e.level, e.latest.out)
	return true
}

func momentsOf(block simd.Planar, run span) (sum complex128, energy float64) {
	return simd.MomentsPlanar(block.Slice(run.start, run.end))
}

// measureEnvelopes looks at the part of each reference that echoes in a span.
func (a *antenna) measureEnvelopes(delays []int, s span, order int) []envelope {
	envelopes := make([]envelope, len(delays))
	for lane, delay := range delays {
		envelopes[lane] = measureEnvelope(a.ref.view(lane, span{s.start - delay, s.end - delay}), order)
	}
	return envelopes
}

// newEstimate wraps a model in the configured algorithm. The powers set its scale.
func (a *antenna) newEstimate(m *model, inputPower, refPower float64) *estimate {
	if a.config.Algorithm == BlockRLS {
		return &estimate{model: m, fit: newBlockFit(a.config, m, max(inputPower, 1/largestPower))}
	}
	return &estimate{model: m, fit: newSampleFit(a.config, m, refPower)}
}

// resume carries on from weights that are fitted already, and that left that much residual power.
func (a *antenna) resume(m *model, level float64) *estimate {
	e := a.newEstimate(m, linalg.Energy(m.weights)+level, 1)
	e.fit.trust(level)
	e.level = level
	return e
}

// blank returns an estimate with no weights yet, scaled to the data of a span.
func (a *antenna) blank(l layout, s span) *estimate {
	m := newModel(l, a.measureEnvelopes(l.Delays, s, a.config.Order), a.config.Order, a.config.DC)
	refPower := 0.0
	for lane, delay := range l.Delays {
		scale := m.bases[lane].Scale
		refPower += meanPower(a.ref.view(lane, span{s.start - delay, s.end - delay})) * scale * scale / float64(len(l.Delays))
	}
	// Scaling makes the power about 1 where the reference is on, so much less means that it was mostly off.
	return a.newEstimate(m, meanPower(a.heard.view(a.lane, s)), max(refPower, 0.25))
}

// train returns a new estimate that has run over a span of the past.
func (a *antenna) train(l layout, s span) *estimate {
	e := a.blank(l, s)
	for position := s.start; position < s.end; position += blockLength {
		a.step(e, position, false)
	}
	return e
}

func meanPower(samples []complex64) float64 {
	energy := 0.0
	for _, sample := range samples {
		energy += linalg.Power(complex128(sample))
	}
	return energy / float64(max(len(samples), 1))
}
