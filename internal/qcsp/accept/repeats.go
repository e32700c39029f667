package accept

import (
	"bytes"
	"math"
	"slices"
)

// remembered is far more frames than can lie between two sightings of one.
const remembered = 128

// Repeats recognises a frame that was decoded before, from another candidate.
type Repeats struct{ recent []Frame }

// Seen reports whether the same payload began within an eighth of a frame of
// this one, and remembers it if not. The same payload sent again is a new frame.
func (r *Repeats) Seen(frame Frame, frameSamples float64) bool {
	if slices.ContainsFunc(r.recent, func(known Frame) bool {
		return math.Abs(known.Sample-frame.Sample) < frameSamples/8 && bytes.Equal(known.Payload, frame.Payload)
	}) {
		return true
	}
	r.recent = append(r.recent[max(len(r.recent)-remembered, 0):], frame)
	return false
}
