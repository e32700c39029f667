package ofdm

import (
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

// DelaySearch finds how late a known stretch of signal comes on a tape.
type DelaySearch struct {
	maxDelay      int
	sent, heard   simd.Planar
	samples, sums []complex64
}

// NewDelaySearch prepares to look that far either way, for a stretch of at most that length.
func NewDelaySearch(length, maxDelay int) *DelaySearch {
	length -= length % simd.PlanarStep
	lags := (2*maxDelay/simd.LagStep + 1) * simd.LagStep
	return &DelaySearch{
		maxDelay: maxDelay, sent: simd.NewPlanar(length), heard: simd.NewPlanar(length + lags),
		samples: make([]complex64, length+lags), sums: make([]complex64, lags),
	}
}

// Find returns the likeliest delay of the samples that were sent from that index on.
func (s *DelaySearch) Find(sent []complex64, heard *Tape, index int64) (delay int) {
	heard.Read(s.samples, index-int64(s.maxDelay))
	simd.SplitPlanar(s.sent, sent[:len(s.sent.Re)], 1)
	simd.SplitPlanar(s.heard, s.samples, 1)
	simd.CorrelatePlanar(s.sums, s.sent, s.heard)
	peak := 0.0
	for lag, sum := range s.sums[:2*s.maxDelay+1] {
		if power := linalg.Power(complex128(sum)); power > peak {
			delay, peak = lag-s.maxDelay, power
		}
	}
	return delay
}
