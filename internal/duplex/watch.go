package duplex

import "github.com/gr-undertone/undertone/internal/linalg"

const (
	// history is the most input that a review looks back on.
	history = 1 << 14
	// slowestRetry is the longest wait between searches for an echo that is not there.
	slowestRetry = 1 << 18
	slowestAudit = 1 << 22
	// alarmRatio is the rise in power that suggests that the echo has changed.
	alarmRatio = 4
	// evidenceLength is the input that it takes to tell a changed echo from a burst sent by someone else.
	evidenceLength = 3 * blockLength
	// roundingShare is the residual, beside the input, below which rounding is at work and changes mean nothing.
	roundingShare = 1e-8
	// calmFading, per block, lets the threshold that a false alarm raised fall by 10 dB in 2^23 samples.
	calmFading = 1 - 7e-5
	// A loud output that lasts is checked even under that threshold, after this many blocks.
	leastPatience, mostPatience = 16, 4096
)

// watch decides when an antenna looks at its past again.
type watch struct {
	// A check asks whether there is an echo, or another one, in the input from `since` on.
	// It is due at checkAt, unless that is 0.
	since, checkAt int
	unchecked      bool
	afterGap       bool
	// A refinement places the taps anew, from all the input since the estimate was born.
	born, refineAt int
	need           needs
	// An audit tries a fit of only the newest input, in case the estimate was spoiled from its birth on.
	auditAt int

	// calm is a power that has proved harmless; inputLevel is the usual one while there is no estimate.
	calm, inputLevel     float64
	loudBlocks, patience int
	// totals sums the powers of the blocks that an estimate was judged on, until one has proven itself.
	totals                       powers
	judged                       int
	proven, heardRef, complained bool
	changes                      int64
}

func (w *watch) checkIsDue(position int) bool  { return w.checkAt > 0 && position >= w.checkAt }
func (w *watch) refineIsDue(position int) bool { return w.refineAt > 0 && position >= w.refineAt }
func (w *watch) isDue(position int) bool       { return w.checkIsDue(position) || w.refineIsDue(position) }

// suspect schedules a check of the input from a position on.
func (w *watch) suspect(position, wait int) {
	w.since, w.checkAt, w.unchecked = position, position+wait, true
}

// retry schedules another check, with half as much data again; or sooner, while
// an echo with a long delay may be about to begin.
func (w *watch) retry(position int) {
	wait := slowestRetry
	if position < history {
		wait = 4 * blockLength
	}
	w.checkAt = position + min(roundUp((position-w.since)/2, blockLength), wait)
}

// hasCancelled reports whether there was ever an echo, down to 25 dB under the rest of the input.
func (w *watch) hasCancelled() bool { return w.proven || w.totals.out < 0.997*w.totals.in }

func (w *watch) settle() { w.checkAt, w.afterGap = 0, false }

// followLevel tracks the usual power: quickly down, slowly up, and never up to an alarm.
func followLevel(level, power float64) float64 {
	switch {
	case level == 0:
		return power
	case power < level:
		return level + (power-level)*0.75
	case power < alarmRatio*level:
		return level + (power-level)/16
	}
	return level
}

// watchInput restarts the search when the input gets louder: the transmitter may have come on.
func (a *antenna) watchInput(position int) {
	w := &a.watch
	sum, energy := momentsOf(a.block, span{0, blockLength})
	power := (energy - linalg.Power(sum)/blockLength) / blockLength
	if w.calm *= calmFading; position > 0 && !w.unchecked && power > max(alarmRatio*w.inputLevel, w.calm) {
		w.suspect(position, 2*blockLength)
		w.inputLevel, w.calm = power, alarmRatio*power
	}
	w.inputLevel = followLevel(w.inputLevel, power)
}

// watchResidual schedules a check when the output gets louder. The block that
// shows it is left out, since it may hold the old echo as well as the new.
func (a *antenna) watchResidual(position int) {
	w, latest := &a.watch, a.current.latest
	if !w.proven {
		w.totals.in, w.totals.out, w.judged = w.totals.in+latest.in, w.totals.out+latest.out, w.judged+1
		w.proven = latest.out < latest.in/4
		if w.judged == history/blockLength && !w.hasCancelled() {
			a.complain()
		}
	}
	if w.loudBlocks++; !a.current.alarming(0) {
		w.loudBlocks = 0
	}
	lasting := w.loudBlocks > 0 && w.loudBlocks%max(w.patience, leastPatience) == 0
	if w.calm *= calmFading; !w.unchecked && (lasting || a.current.alarming(w.calm)) {
		w.suspect(position+blockLength, evidenceLength)
	}
}

// falseAlarm learns how loud and how long other senders' bursts are, since a check costs time.
func (w *watch) falseAlarm(power float64) {
	w.calm, w.patience = max(w.calm, 2*power), min(max(w.patience, 2*w.loudBlocks), mostPatience)
}

func (e *estimate) alarming(calm float64) bool {
	return e.latest.out > max(alarmRatio*e.level, calm, e.latest.in*roundingShare) || e.latest.overdrive && e.latest.out > calm
}

// noteGap schedules a check after a break in the streams, which may have moved the delay.
func (a *antenna) noteGap(position int) {
	w := &a.watch
	w.afterGap, w.calm = true, 0
	if !w.unchecked || a.current == nil {
		w.suspect(roundUp(position, blockLength), evidenceLength)
	}
}
