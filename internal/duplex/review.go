package duplex

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

// longestSearch is the most input that the delay is sought in: enough for an echo 25 dB under the rest.
const longestSearch = 1 << 13

// longestLookAhead is how far a review may read the reference past the input.
func (c *Config) longestLookAhead(current *estimate) int {
	before := max(probeWindow(history, c.Refs).Before+tapMargin, leastLinear.Before, c.Taps, c.NonlinearTaps)
	if c.Precursor != nil {
		before = max(*c.Precursor, c.NonlinearTaps)
		if !c.fixesWindow() {
			before = max(before, probeWindow(history, c.Refs).Before)
		}
	}
	earliest := -c.MaxDelay
	if c.Delay != nil {
		earliest = *c.Delay
	}
	if current != nil {
		// Loaded weights may lie beyond the search, and a shift keeps the references as far apart as they are.
		first, last := slices.Min(current.Delays), slices.Max(current.Delays)
		before, earliest = max(before, current.reach().Before), min(earliest-(last-first), first)
	}
	return before + basisMargin - earliest
}

// startsBlind reports whether an estimate can start without having seen any input.
func (a *antenna) startsBlind() bool {
	return a.current == nil && a.config.fixesWindow() && a.config.Algorithm != BlockRLS && !a.config.Frozen
}

// review does what the watch has scheduled for the block at a position.
func (a *antenna) review(position int) {
	w := &a.watch
	if a.startsBlind() {
		a.startBlind(position)
	}
	if w.checkIsDue(position) {
		recent := span{max(w.since, position-history), position}
		w.unchecked = false
		w.retry(position)
		if a.current != nil {
			a.check(recent)
		} else if !a.config.Frozen {
			a.acquire(recent)
		}
	}
	if w.refineIsDue(position) {
		a.refine(span{max(w.born, position-history), position})
	}
	if a.current != nil && w.auditAt > 0 && position >= w.auditAt {
		a.audit(position)
	}
}

func (a *antenna) startBlind(position int) {
	delays, block := a.fixedDelays(), span{position, position + blockLength}
	if !a.refIsSilent(span{block.start - delays[0], block.end - delays[0]}) {
		a.current = a.blank(a.config.layoutFor(delays, needs{}), block)
		a.watch.unchecked, a.watch.heardRef = false, true
		a.watch.settle()
	}
}

func (a *antenna) fixedDelays() []int { return slices.Repeat([]int{*a.config.Delay}, a.config.Refs) }

func (a *antenna) refIsSilent(s span) bool {
	for lane := range a.config.Refs {
		if slices.ContainsFunc(a.ref.view(lane, s), func(sample complex64) bool { return sample != 0 }) {
			return false
		}
	}
	return true
}

// findDelays returns each reference's delay. One that shows no echo of its own gets the strongest one's.
func (a *antenna) findDelays(s span) (delays []int, found bool) {
	c := a.config
	s.start = max(s.start, s.end-longestSearch)
	if c.Delay != nil {
		found = !a.refIsSilent(span{s.start - *c.Delay, s.end - *c.Delay})
		a.watch.heardRef = a.watch.heardRef || found
		return a.fixedDelays(), found
	}
	sent := a.ref.held(span{s.start - c.MaxDelay, s.end + c.MaxDelay})
	if a.refIsSilent(sent) {
		return nil, false
	}
	a.watch.heardRef = true
	var strongest Peak
	peaks := make([]Peak, c.Refs)
	for lane := range peaks {
		peaks[lane] = FindPeak(a.heard.view(a.lane, s), s.start, a.ref.view(lane, sent), sent.start, c.MaxDelay)
		if peaks[lane].Found && peaks[lane].Share > strongest.Share {
			strongest = peaks[lane]
		}
	}
	for _, p := range peaks {
		if !p.Found {
			p = strongest
		}
		delays = append(delays, p.Delay)
	}
	return delays, strongest.Found
}

// acquire looks for a first echo.
func (a *antenna) acquire(s span) {
	if delays, found := a.findDelays(s); found {
		a.restart(delays, s)
	} else if s.length() == history && a.watch.heardRef {
		a.complain()
	}
}

// restart begins a new estimate on the input of a span.
func (a *antenna) restart(delays []int, s span) {
	a.adopt(a.train(a.config.layoutFor(delays, a.measureNeeds(delays, s, nil)), s), s)
}

func (a *antenna) adopt(e *estimate, s span) {
	w := &a.watch
	switch {
	case a.current != nil:
		a.noteChange("the echo changed before item %d; it is fitted anew, at a delay of %d samples", s.start, e.Delays[0])
	case a.config.Delay == nil:
		a.noteChange("found the echo by item %d, at a delay of %d samples", s.end, e.Delays[0])
	}
	a.current = e
	w.born, w.need, w.calm, w.auditAt = s.start, needs{}, 0, s.end+6*blockLength
	w.patience = 0
	w.scheduleRefinement(s.end)
	w.settle()
}

// noteChange logs the first few changes, and then ever fewer.
func (a *antenna) noteChange(format string, args ...any) {
	a.watch.changes++
	if count := a.watch.changes; count <= 8 || count&(count-1) == 0 {
		a.logf(format, args...)
	}
}

// scheduleRefinement picks the next of the ages 1024, 4096 and 16384.
func (w *watch) scheduleRefinement(position int) {
	w.refineAt = 0
	for age := history; age >= 4*blockLength && w.born+age > position; age /= 4 {
		w.refineAt = w.born + age
	}
}

// refine fits again from the start, now that more data can place the taps better.
func (a *antenna) refine(s span) {
	w, e := &a.watch, a.current
	w.scheduleRefinement(s.end)
	if a.config.Frozen {
		w.refineAt = 0
	}
	if a.config.Frozen || w.unchecked {
		return
	}
	delays, found := a.findDelays(s)
	switch {
	case !found && !e.latest.cancels() && e.latest.position == s.end-blockLength && s.length() <= longestSearch && w.calm == 0:
		a.current, w.refineAt = nil, 0 // a chance match
		w.suspect(s.start, s.length()+blockLength)
		return
	case !found || e.covers(delays) && s.length() > 4*blockLength:
		delays = e.Delays
	case !slices.Equal(delays, e.Delays):
		w.need = needs{}
	}
	need := a.measureNeeds(delays, s, e)
	if a.config.Taps == 0 {
		// A burst from elsewhere hides weak taps, so what was needed once stays.
		need = needs{need.linear.union(w.need.linear), need.nonlinear.union(w.need.nonlinear)}
	}
	// A glitch in the past can spoil the new fit, so it must do about as well as the old one.
	if refined := a.train(a.config.layoutFor(delays, need), s); refined.latest.out <= 1.5*e.latest.out {
		w.need, a.current = need, refined
	}
}

// audit challenges the estimate at ever longer intervals.
func (a *antenna) audit(position int) {
	w := &a.watch
	w.auditAt = position + min(2*(position-w.born), slowestAudit)
	if a.config.Algorithm == BlockRLS && !w.unchecked && a.current.latest.position == position-blockLength {
		a.challenge(span{position - evidenceLength, position})
	}
}

// challenge fits only the input of a span, and adopts that fit if it beats the
// estimate clearly on the last block, which neither had seen.
func (a *antenna) challenge(s span) (won bool) {
	if a.config.Frozen {
		return false
	}
	rival, latest := a.train(a.current.layout, s), a.current.latest
	if won = rival.latest.position == latest.position && rival.latest.out < latest.out/2 && latest.out > roundingShare*latest.in || latest.overdrive; won {
		a.adopt(rival, s)
	}
	return won
}

// check finds out why the output is loud, or whether a gap has moved the echo.
func (a *antenna) check(s span) {
	w, e, c := &a.watch, a.current, a.config
	latest := e.latest
	if latest.position < s.start {
		return // the transmitter has been silent since
	}
	if !e.alarming(0) && latest.cancels() {
		w.settle()
		return
	}
	mayHaveMoved := c.Delay == nil && (w.afterGap || !latest.cancels())
	if mayHaveMoved && a.realign(s) {
		return
	}
	if mayHaveMoved && !c.Frozen {
		if delays, found := a.findDelays(s); found && !e.covers(delays) {
			a.restart(delays, s)
			return
		}
	}
	// The per-sample filters are left to follow a jump in their own way.
	if (c.Algorithm == BlockRLS || latest.overdrive) && a.challenge(s) {
		return
	}
	if w.falseAlarm(latest.out); latest.cancels() {
		w.settle()
	}
}

// realign keeps the weights if they still fit at another delay, and reports whether they do.
func (a *antenna) realign(s span) bool {
	e, c := a.current, a.config
	s.start = max(s.start, s.end-longestSearch)
	// Correlating with the predicted echo finds the shift exactly, however alike the paths are.
	first := e.Delays[0]
	around := span{s.start + first - c.MaxDelay, s.end + first + c.MaxDelay}
	predicted, echo := make([]complex64, roundUp(around.length(), blockLength)), simd.NewPlanar(blockLength)
	for done := 0; done < len(predicted); done += blockLength {
		e.load(a.ref, a.heard, around.start+done)
		e.predict(echo)
		simd.JoinPlanar(predicted[done:done+blockLength], echo)
	}
	p := FindPeak(a.heard.view(a.lane, s), s.start, predicted[:around.length()], around.start-first, c.MaxDelay)
	if !p.Found {
		return false
	}
	moved := e.shifted(p.Delay - first)
	gain, left := a.bestGain(moved, s)
	if !(left < 2*e.level || c.Frozen && p.Delay != first) {
		return false
	}
	a.watch.settle()
	if p.Delay == first && (c.Frozen || e.latest.out < 2*left) {
		return true
	}
	if c.Frozen {
		gain = e.fit.currentGain()
	}
	for i := range moved.echoWeights {
		moved.weights[i] *= gain
	}
	moved.commit()
	if p.Delay != first {
		a.noteChange("the delay moved from %d to %d samples before item %d; the weights are kept", first, p.Delay, s.start)
	}
	a.current, a.watch.refineAt = a.resume(moved, e.level), 0
	return true
}

// bestGain returns the factor on a model's echo that fits a span best, and the power that it leaves.
func (a *antenna) bestGain(m *model, s span) (gain complex128, left float64) {
	var total simd.Sums
	count, echo := 0, simd.NewPlanar(blockLength)
	for position := s.start; position < s.end; position += blockLength {
		a.load(m, position)
		m.predict(echo)
		for run := range m.usableRuns {
			for n := run.start; n < run.end; n++ {
				heard, predicted := a.block.At(n)-m.dc(), echo.At(n)
				total.Cross += heard * cmplx.Conj(predicted)
				total.Echo += linalg.Power(predicted)
				total.Residual += linalg.Power(heard)
			}
			count += run.length()
		}
	}
	if count < blockLength/4 || !(total.Echo > 0) {
		return 1, math.Inf(1)
	}
	gain = linalg.Scale(total.Cross, 1/total.Echo)
	return gain, (total.Residual - linalg.Power(gain)*total.Echo) / float64(count)
}

// complain says, once, why nothing is being cancelled.
func (a *antenna) complain() {
	switch w := &a.watch; {
	case w.complained:
	case a.config.Frozen:
		a.logf("nothing is cancelled: adaptation is frozen, without weights that fit")
	case a.heard.end() <= blockLength:
		a.logf("nothing is cancelled: the input has %d items, and finding the echo takes more than %d", a.heard.end(), blockLength)
	case !w.heardRef && a.config.Delay != nil:
		a.logf("nothing is cancelled: at a delay of %d samples the reference is silent or missing", *a.config.Delay)
	case !w.heardRef:
		a.logf("nothing is cancelled: the reference is silent or empty")
	case a.config.Delay != nil:
		a.logf("nothing is cancelled: the input holds no echo of the reference at a delay of %d samples; "+
			"the two are unrelated, or the delay is wrong", *a.config.Delay)
	default:
		a.logf("nothing is cancelled: the input holds no echo of the reference within %d samples either way; "+
			"the two are unrelated, or max-delay is too small", a.config.MaxDelay)
	}
	a.watch.complained = true
}
