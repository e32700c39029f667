// Package link is the full-duplex link on streams: it sends coded QPSK frames, and finds
// them again under the radio's own echo for the receivers of package joint.
// docs/duplex-link.md gives the frame and the method.
package link

import (
	"fmt"

	"github.com/gr-undertone/undertone/internal/duplex/joint"
	"github.com/gr-undertone/undertone/internal/fec/crc"
	"github.com/gr-undertone/undertone/internal/fec/nrldpc"
)

const (
	// MaxBytes and the CRC fill the largest block of base graph 2.
	MaxBytes = 478
	// MinSync is the shortest sync word that the longest channel, of MaxTaps, can be fitted on.
	MinSync, MaxTaps = 32, 16

	rollOff = 0.35
)

// Waveform is what the two ends of a link must agree on.
type Waveform struct {
	// ID picks the known symbols and the scrambling.
	ID int
	// Bytes is the length of a payload, and Rate that of the code, with the CRC counting as message.
	Bytes int
	Rate  float64
	// Sync and Pilots count the known symbols that start a frame.
	Sync, Pilots int
	// SamplesPerSymbol above 1 gives root-raised-cosine pulses.
	SamplesPerSymbol int
}

func (w Waveform) frame() (*nrldpc.Code, joint.Format, error) {
	code, err := joint.NewCode(8*w.Bytes, w.Rate, crc.CRC16)
	if err != nil {
		return nil, joint.Format{}, fmt.Errorf("%d bytes at a rate of %g: %w", w.Bytes, w.Rate, err)
	}
	return code, joint.NewFormat(w.ID, w.Sync+w.Pilots, code.CodedBits()), nil
}
