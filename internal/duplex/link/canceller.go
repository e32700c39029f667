package link

import (
	"math"

	"github.com/gr-undertone/undertone/internal/duplex"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
	"github.com/gr-undertone/undertone/internal/window"
)

const (
	// segmentSymbols is the least length of a segment, which also has segmentPerTap samples for each tap.
	segmentSymbols, segmentPerTap = 256, 16
	// leastShare of the input must be echo. Less could be the other radio's sync word, where both have the same.
	leastShare = 0.1
	// longestWait is in segments, between searches that find nothing new.
	longestWait = 128
)

// canceller finds the echo's delay and removes it, a segment at a time. Delays count the tapes' samples.
type canceller struct {
	heard, sent *tape
	fit         *echoFit
	residual    window.Buffer[complex128]
	length      int
	// fixed is the delay, if it is not to be searched for within maxDelay.
	fixed    *int
	maxDelay int
	onFound  func(delay int)

	// limit is where the stream has ended, and the padding begins.
	limit  int64
	locked bool
	delay  int
	// A search is due after wait segments, or when the input's energy doubles that of the last search.
	wait, nextWait int
	searchedEnergy float64
	// searching says that the next segment is fitted, and waits for enough of the reference to search it.
	searching bool
}

// reach is how far from a sample the reference that it needs may lie.
func (c *canceller) reach() int {
	if c.fixed != nil {
		return max(*c.fixed, -*c.fixed) + ownSpans*c.fit.taps
	}
	return c.maxDelay + ownSpans*c.fit.taps
}

// restart begins a stream, and keeps that many samples of the past.
func (c *canceller) restart(history int) {
	c.heard.restart(history)
	c.sent.restart(history + c.reach())
	c.residual.Reset(0)
	c.limit = math.MaxInt64
	c.locked, c.delay, c.searching = c.fixed != nil, 0, false
	if c.locked {
		c.delay = *c.fixed
	}
	c.fit.place(c.delay)
	c.wait, c.nextWait, c.searchedEnergy = 0, 1, 0
}

// reference is nil while no echo is known.
func (c *canceller) reference() *tape {
	if c.locked {
		return c.sent
	}
	return nil
}

// step adds a segment to the residual, if the inputs have reached far enough.
func (c *canceller) step() bool {
	start := c.residual.End()
	end := start + int64(c.length)
	if c.heard.End() < end || c.sent.End() < end-int64(c.fit.first) {
		return false
	}
	heard := c.heard.Slice(start, max(min(end, c.limit), start))
	if !c.searching && len(heard) >= c.length/4 {
		c.fit.learn(heard, c.reference(), start)
		c.searching = c.searchIsDue(heard, start)
	}
	if c.searching {
		if c.sent.End() < end+int64(c.maxDelay+c.fit.taps) {
			return false
		}
		c.search(heard, start)
	}
	c.cancel(c.residual.Grow(c.length), start)
	return true
}

// cancel sets dst to what was heard from start on, without the echo.
func (c *canceller) cancel(dst []complex128, start int64) {
	copy(dst, c.heard.run(start, len(dst)))
	c.fit.subtract(dst, c.reference(), start)
	if start+int64(len(dst)) > c.limit {
		clear(dst[max(c.limit-start, 0):])
	}
}

func (c *canceller) searchIsDue(heard []complex128, start int64) bool {
	if c.fixed != nil {
		return false
	}
	energy := real(simd.DotConj128(heard, heard))
	// DC is no echo.
	varying := energy - linalg.Power(c.fit.segment.cross[c.fit.taps])/float64(len(heard))
	if c.locked && c.fit.misfit(energy) < varying/2 {
		c.wait, c.nextWait, c.searchedEnergy = 0, 1, 0
		return false
	}
	if c.wait--; c.wait > 0 && varying <= 2*c.searchedEnergy {
		return false
	}
	c.wait, c.nextWait = c.nextWait, min(2*c.nextWait, longestWait)
	c.searchedEnergy = max(varying, c.searchedEnergy/2)
	return true
}

func (c *canceller) search(heard []complex128, start int64) {
	c.searching = false
	sent := c.sent.run(start-int64(c.maxDelay), len(heard)+2*c.maxDelay)
	peak := duplex.FindPeak(linalg.Narrow(heard), 0, linalg.Narrow(sent), -c.maxDelay, c.maxDelay)
	covered := c.locked && peak.Delay >= c.fit.first && peak.Delay < c.fit.first+c.fit.taps
	if !peak.Found || peak.Share < leastShare || covered {
		return
	}
	c.locked, c.delay = true, peak.Delay
	c.fit.place(c.delay)
	c.fit.learn(heard, c.sent, start)
	c.onFound(c.delay)
}

// discard forgets what lies before that sample.
func (c *canceller) discard(before int64) {
	before = min(before, c.residual.End())
	c.heard.Discard(before)
	c.sent.Discard(before - int64(c.reach()))
	c.residual.Discard(before)
}
