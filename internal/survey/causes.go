package survey

import (
	"fmt"
	"math"
	"slices"

	"github.com/gr-undertone/undertone/internal/capture"
	"github.com/gr-undertone/undertone/internal/linalg"
)

// Evidence is what is known of an input.
type Evidence struct {
	capture.Description
	// Levels may cover only a part of the Samples.
	Levels  *Levels
	Samples int64
	// Excerpt is some of the samples as they were stored.
	Excerpt []byte
	// FrameSamples is the length of what is sought, or 0.
	FrameSamples float64
}

// heavyClipping is where clipping starts to cost more than a few tenths of a dB.
const heavyClipping = 0.05

// OtherFormat returns the format that the samples look like, where that is not the one that they were read in.
func (e Evidence) OtherFormat() (capture.Format, bool) {
	if e.Container == capture.WAV || e.Container == capture.NumPy || isText(e.Excerpt) {
		return e.Format, false // these headers are written with the samples, and do not lie
	}
	return GuessFormat(e.Excerpt, e.Format)
}

// Causes names what would keep any receiver from working, the likeliest first.
func (e Evidence) Causes() (causes []string) {
	levels := e.Levels
	other, mislabelled := e.OtherFormat()
	switch {
	case e.Container == capture.Raw && isText(e.Excerpt):
		return []string{"this is text, not binary samples"}
	case e.Samples == 0:
		return []string{"there are no samples"}
	case mislabelled:
		return []string{fmt.Sprintf("the samples look like %s labelled as %s; %s", words(other), words(e.Format), e.relabel(other))}
	case levels.Power() == 0 && slices.ContainsFunc(sizes(e.Excerpt, e.Format), func(size float64) bool { return !linalg.IsFinite(size) }):
		return []string{"the samples are all zeros, NaN or infinite; check what made them"}
	case levels.Power() == 0:
		return []string{"the samples are all zeros; check that the radio was running and connected to the recorder"}
	case levels.Variance() <= 1e-10*levels.Power() && levels.Samples > 1:
		return []string{"the samples are all the same; check that the radio was running and connected to the recorder"}
	}
	if share := levels.Clipped(e.Format.Step()); share >= heavyClipping {
		cause := fmt.Sprintf("the samples are clipped: %.0f%% of the values lie at their limits; lower the gain", 100*share)
		if share > 0.99 {
			cause += ", unless these are bare symbols without noise"
		}
		causes = append(causes, cause)
	}
	if float64(e.Samples) < e.FrameSamples {
		causes = append(causes, fmt.Sprintf("the %d samples are shorter than one frame, which has %.0f", e.Samples, e.FrameSamples))
	}
	if steps := math.Sqrt(levels.Variance()/2) / e.Format.Step(); steps < 0.6 {
		causes = append(causes, fmt.Sprintf("the level is only %.1f steps of the converter; raise the gain", steps))
	}
	if levels.IsReal() && e.Format.IsReal() {
		causes = append(causes, fmt.Sprintf("the samples are real; if they are I and Q in turn, %s", e.relabel(e.Format.Complex())))
	}
	return causes
}

func (e Evidence) relabel(format capture.Format) string {
	switch {
	case e.Container == Stream:
		return "make the sender's items complex floats"
	case e.Container == capture.SigMF || e.Container == capture.Archive:
		return "set core:datatype to " + format.Name
	case e.Container == capture.FileMeta && format != e.Format.Complex() && format.SampleBytes() > 2:
		return "check the File Meta Sink's type"
	}
	return "try --format " + format.Short()
}

func words(format capture.Format) string {
	kind, bits := "integers", 4*format.Complex().SampleBytes()
	if !format.IsInteger() {
		kind = "floats"
	}
	return fmt.Sprintf("%d-bit %s (%s)", bits, kind, format.Short())
}
