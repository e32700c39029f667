package duplex

import (
	"slices"

	"github.com/gr-undertone/undertone/internal/simd"
)

// blockLength is the number of samples that are cancelled with one set of weights.
const blockLength = 256

// constantTerm is the DC offset, which belongs to no reference.
const constantTerm termKind = -1

// term is a run of the model's weights. Weight first+k multiplies signal[n+k]
// at the block's sample n, so the longest delay comes first.
type term struct {
	kind        termKind
	ref         int
	first, taps int
	signal      simd.Planar
}

// model predicts one antenna's echo as a weighted sum of delayed terms, a block at a time.
type model struct {
	layout
	order   int
	bases   []*basis
	terms   []term
	weights []complex128
	// echoWeights counts the weights before DC, which is last if it is fitted.
	echoWeights int
	rounded     []complex64

	// These describe the block that was loaded last.
	unusable [blockLength]byte // 1 where the input, or a reference under the taps, is flawed
	silent   bool
	limited  int
}

func newModel(l layout, envelopes []envelope, order int, dc bool) *model {
	m := &model{layout: l, order: order}
	for ref, e := range envelopes {
		b := newBasis(e, l, order)
		m.bases = append(m.bases, b)
		for _, kind := range termKinds(order) {
			window, signal := l.window(kind), b.signals[kind]
			if kind != linearTerm {
				signal = signal.From(l.Nonlinear.After - window.After)
			}
			m.terms = append(m.terms, term{kind, ref, m.echoWeights, window.taps(), signal})
			m.echoWeights += window.taps()
		}
	}
	m.weights, m.rounded = make([]complex128, m.echoWeights), make([]complex64, m.echoWeights)
	if dc {
		m.terms = append(m.terms, term{constantTerm, 0, m.echoWeights, 1, onesPlanar(blockLength + simd.LagStep)})
		m.weights = append(m.weights, 0)
	}
	return m
}

func (m *model) hasDC() bool { return len(m.weights) > m.echoWeights }

func (m *model) dc() complex128 {
	if m.hasDC() {
		return m.weights[m.echoWeights]
	}
	return 0
}

func (m *model) envelopes() []envelope {
	var envelopes []envelope
	for _, b := range m.bases {
		envelopes = append(envelopes, b.envelope)
	}
	return envelopes
}

// shifted returns a copy whose echo comes that many samples later.
func (m *model) shifted(shift int) *model {
	l := m.layout
	l.Delays = slices.Clone(l.Delays)
	for ref := range l.Delays {
		l.Delays[ref] += shift
	}
	moved := newModel(l, m.envelopes(), m.order, m.hasDC())
	copy(moved.weights, m.weights)
	moved.commit()
	return moved
}

// commit makes changed weights take effect.
func (m *model) commit() {
	for i := range m.rounded {
		m.rounded[i] = complex64(m.weights[i])
	}
}

// reach is the window of the reference that one sample's prediction reads.
func (m *model) reach() extent {
	if m.order == 1 {
		return m.Linear
	}
	return m.Linear.union(extent{m.Nonlinear.Before + basisMargin, m.Nonlinear.After + basisMargin})
}

// lookAhead is how far past an input sample the reference must be known.
func (m *model) lookAhead() int { return m.reach().Before - slices.Min(m.Delays) }

// load computes the terms for the block at a position.
func (m *model) load(ref, heard *tape, position int) {
	m.unusable, m.silent, m.limited = [blockLength]byte{}, true, 0
	heard.spoil(m.unusable[:], position, 0, 0)
	for lane, b := range m.bases {
		delay := m.Delays[lane]
		energy, limited := b.load(ref, lane, position-delay, m.layout)
		m.silent, m.limited = m.silent && energy == 0, m.limited+limited
		ref.spoil(m.unusable[:], position, delay+m.reach().After, delay-m.reach().Before)
	}
}

// shortestRun is the fewest samples in a row that are worth the fixed cost of fitting them.
const shortestRun = 16

// usableRuns yields the parts of the loaded block that can be fitted.
func (m *model) usableRuns(yield func(span) bool) {
	for run := range runsOf(0, m.unusable[:]) {
		if run.length() >= shortestRun && !yield(run) {
			return
		}
	}
}

// predict writes the loaded block's echo, without DC.
func (m *model) predict(echo simd.Planar) { m.predictTerms(echo, linearTerm) }

// predictTerms is predict for the kinds of term from one on.
func (m *model) predictTerms(echo simd.Planar, from termKind) {
	echo.Clear()
	for _, t := range m.terms {
		if t.kind >= from && !m.silent {
			simd.FilterPlanar(echo, t.signal, m.rounded[t.first:t.first+t.taps])
		}
	}
}

// regressor stores the conjugates of what each weight multiplies at one sample of the loaded block.
func (m *model) regressor(dst []complex128, sample int) {
	for _, t := range m.terms {
		re, im := t.signal.Re[sample:][:t.taps], t.signal.Im[sample:][:t.taps]
		for k := range re {
			dst[t.first+k] = complex(float64(re[k]), -float64(im[k]))
		}
	}
}

// linearTaps returns one reference's impulse response, from the shortest delay on.
func (m *model) linearTaps(ref int) []complex128 {
	t := m.terms[ref*len(termKinds(m.order))]
	taps := slices.Clone(m.weights[t.first : t.first+t.taps])
	slices.Reverse(taps)
	for k := range taps {
		taps[k] *= complex(m.bases[ref].Scale, 0)
	}
	return taps
}
