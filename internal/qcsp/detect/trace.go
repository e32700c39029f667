package detect

import (
	"math"

	"github.com/gr-undertone/undertone/internal/qcsp/frontend"
)

// Tracer follows the score for a plot. The detector drops a cell at the first
// test that it fails, so it has no score for most of the noise; this one drops none.
type Tracer struct{ open *Detector }

// NewTracer returns a tracer with the detector's settings, at the start of a stream.
func (d *Detector) NewTracer() *Tracer {
	open := *d.plan
	open.gate, open.linearGate, open.listing = -math.MaxFloat32, math.Inf(-1), -math.MaxFloat64
	return &Tracer{newDetector(&open)}
}

// Threshold returns the score above which a cell makes a candidate.
func (d *Detector) Threshold() float64 { return d.trigger }

// Scan reads as far as the samples go, and visits the best cells of each symbol period.
func (t *Tracer) Scan(samples *frontend.Samples, visit func(Cell)) {
	if end := t.open.periodsIn(samples); end > t.open.scanned {
		for _, cell := range t.open.scanTiles(samples, end) {
			visit(cell)
		}
		t.open.scanned = end
	}
}
